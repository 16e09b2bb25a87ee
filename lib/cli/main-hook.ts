/** The entry point for `pre-commit`, `hook NAME ARGS`, `fix --stdin` and the run in the background. It has no yargs, and no other command. */
import { runAndExit } from "./exit.ts";
import { runHook } from "./hook.ts";
import { setVerbosity } from "./progress.ts";
import { fixStdin } from "./stdin.ts";
import { runAhead } from "./work-ahead.ts";

const [command = "", hook = command, ...args] = process.argv.slice(2);
const words = process.argv.slice(3);
const has = (flag: string): boolean => command === "fix" && words.includes(flag);
setVerbosity({ quiet: has("--quiet") });
runAndExit(() => {
  if (command !== "fix") return command === "work-ahead" ? runAhead() : runHook(hook, args);
  const flags = { changed: has("--changed"), formatOnly: has("--format-only") };
  return fixStdin(words[words.indexOf("--stdin") + 1] ?? "", flags);
});
