import { discardSnapshot } from "../directory/home.ts";
import { EXIT } from "../report/report.ts";
import { announce } from "../report/text.ts";
import { UserError } from "../system/errors.ts";
import { enterRepository } from "./enter-repository.ts";
import { stdout } from "./screens.ts";

export async function clean(): Promise<number> {
  const invocation = await enterRepository("clean");
  if (!(await discardSnapshot(invocation)))
    throw new UserError("another run is using the snapshot", "Wait for it to end, and try again.");
  announce(stdout, "discarded the snapshot and its caches; the next run makes a new one");
  return EXIT.fine;
}
