/** The hooks of the JavaScript world, with lint-staged's commands at the place where a hook calls it. */
import { isDeepStrictEqual } from "node:util";
import { callsTidyhook } from "../../install/managers.ts";
import type { ConfiguredManager } from "../../install/old-managers.ts";
import { baseName } from "../../system/paths.ts";
import { asData, type ProjectFiles } from "../project-files.ts";
import { STAGED_PROGRAMS, type StagedProgram, type Task, type Translation } from "../task.ts";
import { joinGitAdds } from "./git-add.ts";
import { fromShellHooks } from "./husky.ts";
import { asIdle, hasPackage, onlyInUse } from "./in-use.ts";
import { fromLefthook } from "./lefthook.ts";
import { fromLintStaged } from "./lint-staged.ts";
import { fromNanoStaged } from "./nano-staged.ts";
import type { ReadConfig } from "./read-config.ts";
import { keepBuilds, keepDirenv } from "./real-directory.ts";

export interface OldHooks {
  translations: Translation[];
  /** Those of all translations, in the order in which they ran. */
  tasks: Task[];
}

const FROM_CONFIGS = { "lint-staged": fromLintStaged, "nano-staged": fromNanoStaged };

export async function fromJsHooks(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  managers: readonly ConfiguredManager[],
): Promise<OldHooks> {
  const found = [
    ...(await fromShellHooks(projectFiles, readConfig, managers)),
    ...(await fromLefthook(projectFiles)).map((translation) => ({
      manager: "lefthook",
      translation,
    })),
  ];
  const hooks = await onlyInUse(projectFiles, found, managers);
  const configs: Translation[] = [];
  const tasks: Task[] = [];
  for (const hook of hooks) {
    let done = 0;
    const ofOthers = [...configs];
    for (const call of hook.lintStagedCalls) {
      const called = await FROM_CONFIGS[call.program](projectFiles, readConfig, call);
      if (called.length === 0)
        hook.leaveOut(
          `its call of ${call.program}`,
          "no config was found for it",
          "add one, and run init again",
        );
      // Two managers may both call it.
      const fresh = called.filter(
        (each) => !ofOthers.some((other) => isDeepStrictEqual(other, each)),
      );
      configs.push(...fresh);
      tasks.push(...hook.tasks.slice(done, call.at), ...fresh.flatMap((each) => each.tasks));
      done = call.at;
    }
    tasks.push(...hook.tasks.slice(done));
  }

  const called = hooks.flatMap(({ lintStagedCalls }) =>
    lintStagedCalls.map(({ program }) => program),
  );
  for (const program of STAGED_PROGRAMS.filter((each) => !called.includes(each))) {
    const uncalled = await withNoCall(projectFiles, readConfig, hooks, program);
    configs.push(...uncalled);
    tasks.push(...uncalled.flatMap((each) => each.tasks));
  }

  const translations = [...configs, ...hooks];
  for (const task of tasks) await keepDirenv(projectFiles, task);
  await keepBuilds(projectFiles, translations);
  return { translations, tasks: await joinGitAdds(projectFiles, hooks, tasks) };
}

/** The configs of a program that no hook is seen to call. They count, unless it is plain that they did not run. */
async function withNoCall(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  hooks: readonly Translation[],
  program: StagedProgram,
): Promise<Translation[]> {
  const configs = await FROM_CONFIGS[program](projectFiles, readConfig, undefined);
  if (configs.length === 0) return [];
  const callers = await Promise.all(hooks.map((hook) => callerOf(projectFiles, hook, program)));
  for (const [i, caller] of callers.entries())
    if (caller)
      hooks[i]?.leaveOut(
        `how ${caller} calls ${program}`,
        `it is not followed, and ${program}'s commands now come after it`,
        "remove the call there, or they run twice",
      );
  if (callers.some(Boolean)) return configs;

  for (const { tasks, notes } of hooks) {
    const later = tasks.find(({ words }) =>
      words
        .join(" ")
        .split(/[\s;&|/]+/)
        .includes(program),
    );
    if (!later) continue;
    notes.push(`The ${later.hook} hook still calls ${program}, so keep it and its config.`);
    return [];
  }

  const others = STAGED_PROGRAMS.filter((each) => each !== program);
  const reason = (await areAllCommandsKnown(projectFiles, hooks))
    ? `no hook calls ${program}`
    : !(await hasPackage(projectFiles, [program])) &&
      (await hasPackage(projectFiles, others)) &&
      `${program} is neither installed nor a dependency, and ${others.join()} is`;
  const nearest = `have the hook call ${program}, and run init again`;
  return reason ? configs.map((config) => asIdle(config, program, reason, nearest)) : configs;
}

/** Whether the hooks show what a commit ran. With no hook in the project, each person may have their own. */
async function areAllCommandsKnown(
  projectFiles: ProjectFiles,
  hooks: readonly Translation[],
): Promise<boolean> {
  const runsOnCommit = ({ tasks, lintStagedCalls }: Translation): boolean =>
    lintStagedCalls.length > 0 || tasks.some(({ hook }) => hook === "pre-commit");
  if (hooks.some(runsOnCommit)) return true;
  // A team may put tidyhook in the place of the old call first, and run `init` then.
  for (const { source, hasLosses } of hooks)
    if (hasLosses || callsTidyhook(await projectFiles.read(source), "pre-commit")) return false;
  return hooks.length > 0;
}

/** The command or script by which a pre-commit hook may get to `program`. */
async function callerOf(
  projectFiles: ProjectFiles,
  { tasks }: Translation,
  program: StagedProgram,
): Promise<string | undefined> {
  const lines = tasks
    .filter(({ hook }) => hook === "pre-commit")
    .map(({ words }) => words.join(" "));
  if (lines.length === 0) return undefined;
  const names: string[] = [program];
  for (const path of projectFiles.paths.filter((each) => baseName(each) === "package.json"))
    for (const [name, line] of Object.entries(
      asData((await projectFiles.readData(path))?.scripts) ?? {},
    ))
      if (String(line).includes(program)) names.push(name);
  const wordsOf = (text: string): string[] => text.split(/[\s;&|"'()]+/);
  const calls = (text: string): boolean =>
    wordsOf(text.replace(/(^|\s)#.*/g, "")).some((word) => names.includes(baseName(word)));
  const paths = lines.flatMap(wordsOf).map((word) => word.replace(/^\.\//, ""));
  for (const path of paths.filter((each) => projectFiles.paths.includes(each)))
    if (calls(await projectFiles.read(path))) return path;
  const line = lines.find(calls);
  return line && `\`${line}\``;
}
