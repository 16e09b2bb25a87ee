/** The hooks of the JavaScript world, with lint-staged's commands at the place where a hook calls it. */
import { isDeepStrictEqual } from "node:util";
import type { ConfiguredManager } from "../../install/old-managers.ts";
import { baseName } from "../../system/paths.ts";
import { asData, type ProjectFiles } from "../project-files.ts";
import { type Task, Translation } from "../task.ts";
import { fromShellHooks } from "./husky.ts";
import { fromLefthook } from "./lefthook.ts";
import { fromLintStaged } from "./lint-staged.ts";
import type { ReadConfig } from "./read-config.ts";

export interface OldHooks {
  translations: Translation[];
  /** Those of all translations, in the order in which they ran. */
  tasks: Task[];
}

export async function fromJsHooks(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  managers: readonly ConfiguredManager[],
): Promise<OldHooks> {
  const hooks = [
    ...(await fromShellHooks(projectFiles, readConfig, managers)),
    ...(await fromLefthook(projectFiles)),
  ];
  const configs: Translation[] = [];
  const tasks: Task[] = [];
  for (const hook of hooks) {
    let done = 0;
    const ofOthers = [...configs];
    for (const call of hook.lintStagedCalls) {
      const found = await fromLintStaged(projectFiles, readConfig, call);
      if (found.length === 0)
        hook.leaveOut(
          "its call of lint-staged",
          "no config was found for it",
          "add one, and run init again",
        );
      // Two managers may both call it.
      const fresh = found.filter(
        (each) => !ofOthers.some((other) => isDeepStrictEqual(other, each)),
      );
      configs.push(...fresh);
      tasks.push(...hook.tasks.slice(done, call.at), ...fresh.flatMap((each) => each.tasks));
      done = call.at;
    }
    tasks.push(...hook.tasks.slice(done));
  }
  if (hooks.some(({ lintStagedCalls }) => lintStagedCalls.length > 0))
    return { translations: [...configs, ...hooks], tasks };

  const found = await fromLintStaged(projectFiles, readConfig, undefined);
  const callers = await Promise.all(hooks.map((hook) => callerOfLintStaged(projectFiles, hook)));
  for (const [i, caller] of callers.entries())
    if (caller && found.length > 0)
      hooks[i]?.leaveOut(
        `how ${caller} calls lint-staged`,
        "it is not followed, and lint-staged's commands now come after it",
        "remove the call there, or they run twice",
      );
  const isIdle = !callers.some(Boolean) && tasks.some(({ hook }) => hook === "pre-commit");
  const used = isIdle ? found.map(asIdle) : found;
  return {
    translations: [...used, ...hooks],
    tasks: [...tasks, ...used.flatMap((each) => each.tasks)],
  };
}

/** The command or script by which a pre-commit hook may get to lint-staged. */
async function callerOfLintStaged(
  projectFiles: ProjectFiles,
  { tasks }: Translation,
): Promise<string | undefined> {
  const lines = tasks
    .filter(({ hook }) => hook === "pre-commit")
    .map(({ words }) => words.join(" "));
  if (lines.length === 0) return undefined;
  const names = ["lint-staged"];
  for (const path of projectFiles.paths.filter((each) => baseName(each) === "package.json"))
    for (const [name, line] of Object.entries(
      asData((await projectFiles.readData(path))?.scripts) ?? {},
    ))
      if (String(line).includes("lint-staged")) names.push(name);
  const wordsOf = (text: string): string[] => text.split(/[\s;&|"'()]+/);
  const calls = (text: string): boolean =>
    wordsOf(text.replace(/(^|\s)#.*/g, "")).some((word) => names.includes(baseName(word)));
  const paths = lines.flatMap(wordsOf).map((word) => word.replace(/^\.\//, ""));
  for (const path of paths.filter((each) => projectFiles.paths.includes(each)))
    if (calls(await projectFiles.read(path))) return path;
  const line = lines.find(calls);
  return line && `\`${line}\``;
}

function asIdle({ source }: Translation): Translation {
  const translation = new Translation(source);
  const nearest = "have the hook call lint-staged, and run init again";
  translation.leaveOut("lint-staged's config", "no hook calls lint-staged", nearest);
  return translation;
}
