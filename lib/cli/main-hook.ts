/** The entry point for `pre-commit`, `hook NAME ARGS` and the run in the background. It has no yargs, and no other command. */
import { runAndExit } from "./exit.ts";
import { runHook } from "./hook.ts";
import { setVerbosity } from "./progress.ts";
import { runAhead } from "./work-ahead.ts";

const [command = "", hook = command, ...args] = process.argv.slice(2);
setVerbosity({});
runAndExit(() => (command === "work-ahead" ? runAhead() : runHook(hook, args)));
