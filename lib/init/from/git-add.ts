/** A `git add` that comes after the command whose output it takes. A later tool does not see what an earlier one wrote outside the commit. */
import { isDeepStrictEqual } from "node:util";
import { shellQuote } from "../../system/text.ts";
import { namesFor } from "../as-own-tool.ts";
import { manifestFor } from "../assemble.ts";
import { kindOfCommand, noEmitConfigsIn } from "../known-commands.ts";
import type { ProjectFiles } from "../project-files.ts";
import type { Task, Translation } from "../task.ts";

const ONLY_ADDS = /^(cd \S+ && )?git (add|stage) [^;&|\n]*$/;
const ADDS = /(^|[;&|({\n]|\b(then|do|else|xargs) )\s*git (add|stage)( |$)/;

/** The tasks, with each `git add` in one shell with the commands whose output it may take. */
export async function joinGitAdds(
  projectFiles: ProjectFiles,
  translations: readonly Translation[],
  tasks: readonly Task[],
): Promise<Task[]> {
  const joined = [...tasks];
  for (const { tasks: own, notes } of translations) {
    const writers: Task[] = [];
    for (const task of own) {
      if (task.hook !== "pre-commit" || task.effect !== "stage" || takesFiles(task)) continue;
      if (!ADDS.test(lineOf(task))) {
        if (await mayWrite(projectFiles, task)) writers.push(task);
        continue;
      }
      const [first] = writers;
      if (!first || task.isParallel) {
        if (!ONLY_ADDS.test(lineOf(task))) writers.push(task);
        continue;
      }
      const start = joined.indexOf(first);
      const between = joined.slice(start, joined.indexOf(writers.at(-1) ?? first) + 1);
      const parts = [...between, task];
      if (parts.every((part) => canShareShell(part, first))) {
        const words = ["sh", "-c", parts.map(inChain).join(" && ")];
        const whole = { ...first, name: namesFor(first)[0], words };
        joined.splice(joined.indexOf(task), 1);
        joined.splice(start, between.length, whole);
        writers.splice(0, writers.length, whole);
      } else
        notes.push(
          `\`${lineOf(task)}\` no longer finds what earlier commands wrote outside the files of the commit. If it should, move it into the command that writes them.`,
        );
    }
  }
  return joined;
}

const takesFiles = ({ words }: Task): boolean => words.includes("{files}");

const lineOf = ({ words }: Task): string =>
  words.length === 3 && words[0] === "sh" && words[1] === "-c"
    ? (words[2] ?? "")
    : words.map(shellQuote).join(" ");

/** A line that could change the meaning of its neighbors keeps a shell of its own. */
function inChain(task: Task): string {
  const line = lineOf(task);
  return /[;|#\n]|(?<!&)&(?!&)|\b(cd|export|exit|exec) /.test(line)
    ? task.words.map(shellQuote).join(" ")
    : line;
}

async function mayWrite(projectFiles: ProjectFiles, { words, cwd }: Task): Promise<boolean> {
  const manifest = await manifestFor(projectFiles, cwd);
  const noEmitConfigs = await noEmitConfigsIn(projectFiles, cwd);
  return kindOfCommand(words, { manifest, noEmitConfigs }) !== "check";
}

function canShareShell(task: Task, other: Task): boolean {
  const settingsOf = ({ hook, cwd, include, exclude, env, options, inPlace }: Task): unknown => [
    [hook, cwd, env, inPlace],
    [include, exclude, options],
  ];
  return !takesFiles(task) && isDeepStrictEqual(settingsOf(task), settingsOf(other));
}
