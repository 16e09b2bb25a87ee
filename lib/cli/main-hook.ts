/** The entry point for `pre-commit` and `hook NAME ARGS`. It has no yargs, and no other command. */
import { setManner } from "../report/screen.ts";
import { runAndExit } from "./exit.ts";
import { runHook } from "./hook.ts";

const [command = "", hook = command, ...args] = process.argv.slice(2);
setManner({});
runAndExit(() => runHook(hook, args));
