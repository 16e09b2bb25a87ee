/** The entry point for `pre-commit` and `hook NAME ARGS`. It has no yargs, and no other command. */
import { runAndExit } from "./exit.ts";
import { runHook } from "./hook.ts";
import { setVerbosity } from "./progress.ts";

const [command = "", hook = command, ...args] = process.argv.slice(2);
setVerbosity({});
runAndExit(() => runHook(hook, args));
