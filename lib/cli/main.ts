/** The entry point for what a person types. */
import { runCommandLine } from "./command-line.ts";
import { runAndExit } from "./exit.ts";

runAndExit(() => runCommandLine(process.argv.slice(2)));
