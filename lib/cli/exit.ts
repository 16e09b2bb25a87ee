/** The one place where errors become messages and exit codes. */
import { setOwnCommand } from "../report/own-command.ts";
import { EXIT } from "../report/report.ts";
import { printError } from "../report/text.ts";
import { activity } from "../system/activity.ts";
import { asUserError } from "../system/errors.ts";
import { findOwnCommand } from "./find-own-command.ts";
import { stderr, stdout } from "./screens.ts";

/** From cli/start.ts, which keeps the compiled code of each kind. */
declare const kindsOfWork: Set<string>;

/** A call that no earlier run has made is a sign of code that no earlier run has compiled. */
function kindOfCall([program = "", ...args]: readonly string[]): string {
  if (program === "git") return args.find((arg) => /^[a-z][a-z-]*$/.test(arg)) ?? program;
  return /^\([a-z]+\)$/.test(program) ? program : "program";
}

export function runAndExit(command: () => Promise<number>): void {
  activity.on("call", (words) => kindsOfWork.add(kindOfCall(words)));
  // Each write is one atomic step, so it is safe to exit between any two writes. Exiting stops the tools and
  // removes the snapshot.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.once(signal, () => {
      stderr.print(["tidyhook: interrupted"]);
      process.exit(EXIT.interrupted);
    });
  }
  process.once("uncaughtException", reportBug);
  setOwnCommand(() => findOwnCommand(process.cwd(), process.cwd(), process.env));

  command()
    .catch((error: unknown) => {
      printError(stderr, asUserError(error));
      return EXIT.setUp;
    })
    .then(exit, reportBug);
}

async function exit(code: number): Promise<never> {
  await Promise.all([stdout.flush(), stderr.flush()]);
  process.exit(code);
}

function reportBug(error: unknown): void {
  const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
  stderr.print([
    "tidyhook: this is a bug in tidyhook; please report it. NO_TIDYHOOK=1 commits without it.",
    trace,
  ]);
  void exit(EXIT.setUp);
}
