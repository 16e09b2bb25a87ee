/** The entry point for `pre-commit` and `hook NAME ARGS`. It has no yargs, and no other command. */
import { setVerbosity } from "../report/progress.ts";
import { runAndExit } from "./exit.ts";
import { runHook } from "./hook.ts";

const [command = "", hook = command, ...args] = process.argv.slice(2);
setVerbosity({});
runAndExit(() => runHook(hook, args));
