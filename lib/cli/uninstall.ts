import path from "node:path";
import { removeSnapshots } from "../directory/home.ts";
import { removeHooks, uninstallHooks } from "../install/install.ts";
import { EXIT } from "../report/report.ts";
import { announce } from "../report/text.ts";
import { turnOff } from "../workers/warm/control.ts";
import { enterRepository } from "./enter-repository.ts";
import { printHookChanges } from "./install.ts";
import { stdout } from "./screens.ts";

export async function uninstall({ template }: { template?: string }): Promise<number> {
  const invocation = template === undefined ? await enterRepository("uninstall") : undefined;
  const changes = invocation
    ? await removeHooks(invocation)
    : uninstallHooks(path.resolve(template ?? "", "hooks"));
  if (invocation) {
    const { repo } = invocation;
    await turnOff(repo);
    removeSnapshots(repo);
  }
  if (changes.length === 0) announce(stdout, "no hook of tidyhook's is installed");
  printHookChanges(changes);
  return EXIT.fine;
}
