/** Commands that would not do their work in a copy of the project. */
import { posix } from "node:path";
import ignore from "ignore";
import { directoriesAbove } from "../../system/paths.ts";
import type { ProjectFiles } from "../project-files.ts";
import type { Task, Translation } from "../task.ts";
import { textsOf } from "./command-texts.ts";
import { withShellLine } from "./shell-line.ts";

const DIRENV_EXEC = /\bdirenv exec +("?\$\{?PWD\}?"?|[\w.][\w./-]*)(?= )/g;
const BUILDS =
  /\b(build|compile|generate|codegen|tsup|rollup|webpack|esbuild)\b|\btsc\b(?![^&;]*--noEmit)|^make( all)?$/;
/** The hooks that follow pre-commit, and may count on what it has built. */
const LATER_HOOK = /^((prepare-)?commit-msg|post-commit|pre-push)$/;
/** Ignored too, but installed and not built. */
const INSTALLED = /(^|\/)(node_modules|\.?venv|vendor|\.yarn|\.husky|\.git)(\/|$)/;

/** direnv loads an .envrc only from the path where it was allowed, so it is given the real directory. */
export async function keepDirenv(projectFiles: ProjectFiles, task: Task): Promise<void> {
  // These run in the real directory anyway.
  if (task.hook !== "pre-commit" && !task.words.includes("{files}")) return;
  const line = task.words.join(" ");
  const real = (directory: string): string =>
    posix.join("/", task.cwd, directory.includes("$") ? "" : directory).replace(/\/$/, "");
  const texts = await textsOfTask(projectFiles, task);
  if (line.match(DIRENV_EXEC) && !/\bcd |direnv exec +\.\./.test(line))
    Object.assign(
      task,
      withShellLine(task, (code) =>
        code.replace(
          DIRENV_EXEC,
          (_, directory: string) => `direnv exec "$TIDYHOOK_ROOT${real(directory)}"`,
        ),
      ),
    );
  else if (texts.some((text) => /\bdirenv (exec|export)\b/.test(text)))
    task.inPlace ??= "direnv loads only the .envrc of the real directory";
}

/** What pre-commit builds in the snapshot stays there, and a later hook would not find it. */
export async function keepBuilds(
  projectFiles: ProjectFiles,
  translations: readonly Translation[],
): Promise<void> {
  const later = translations
    .flatMap(({ tasks }) => tasks)
    .filter(({ hook }) => LATER_HOOK.test(hook));
  if (later.length === 0) return;
  const needs = new Map<string, Task>();
  for (const task of later)
    for (const path of await ignoredPathsOf(projectFiles, task))
      if (!needs.has(path)) needs.set(path, task);

  for (const { tasks, notes } of translations)
    for (const task of tasks) {
      if (task.hook !== "pre-commit" || task.words.includes("{files}")) continue;
      const [line = "", script = ""] = await textsOfTask(projectFiles, task);
      const isBuild = BUILDS.test(line) || BUILDS.test(script);
      const named = await ignoredPathsOf(projectFiles, task);
      // A build seldom names its output, which is in its own settings.
      const [path, user] =
        [...needs].find(([each]) => named.includes(each)) ??
        (isBuild ? [...needs][0] : undefined) ??
        [];
      if (user) task.inPlace ??= `the ${user.hook} hook needs what it builds in ${path ?? ""}`;
      else if (isBuild)
        notes.push(
          `\`${line}\` now builds in a copy of the project. If a later hook needs its ignored output, give it \`in-place: true\`.`,
        );
    }
}

function textsOfTask(projectFiles: ProjectFiles, { words, cwd }: Task): Promise<string[]> {
  return textsOf(projectFiles, words.join(" ").replace(/^\w*sh -e?c /, ""), cwd);
}

/** The ignored directories and files that a command or its scripts name a path in. */
async function ignoredPathsOf(projectFiles: ProjectFiles, task: Task): Promise<string[]> {
  const words = (await textsOfTask(projectFiles, task)).flatMap(
    (text) => text.match(/[\w./-]*\/[\w./-]*/g) ?? [],
  );
  // A script may name a path from its own directory.
  const paths = words.map((word) => posix.join(task.cwd, word.replace(/^(\.*\/)+/, "")));
  const found: string[] = [];
  for (const path of new Set(paths))
    if (!INSTALLED.test(path) && !/^\.\.?(\/|$)/.test(path))
      found.push(...(await ignoredPartOf(projectFiles, path)));
  return found;
}

/** The shortest start of a path that a .gitignore covers, or nothing. */
async function ignoredPartOf(projectFiles: ProjectFiles, path: string): Promise<string[]> {
  for (const part of [...directoriesAbove(path).toReversed().slice(1), path])
    for (const above of directoriesAbove(part).filter((each) => each !== part)) {
      const file = `${above}.gitignore`;
      if (!projectFiles.has(file)) continue;
      const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(
        await projectFiles.read(file),
      );
      if (rules.ignores(part.slice(above.length))) return [part];
    }
  return [];
}
