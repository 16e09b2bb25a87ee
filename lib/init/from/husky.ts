/** husky and simple-git-hooks: a line or a script of shell for each hook. */
import { posix } from "node:path";
import { HOOK_NAMES, isHookName } from "../../config/hook-names.ts";
import { OLD_HUSKY_FILES, SIMPLE_GIT_HOOKS_FILES } from "../../install/managers.ts";
import { manifestFor } from "../assemble.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";
import type { ReadConfig } from "./read-config.ts";
import { addShellHook } from "./shell-hook.ts";

export interface ShellHooks {
  translations: Translation[];
  /** For each call of lint-staged: the config that it names, or "". */
  lintStagedCalls: string[];
}

export async function fromShellHooks(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
): Promise<ShellHooks> {
  const { prefix } = projectFiles;
  const manifest = await manifestFor(projectFiles, prefix);
  const own = (await projectFiles.readData(`${prefix}package.json`)) ?? {};
  const sources = new Map<string, Data | string | undefined>([
    [
      `${prefix}package.json`,
      asData(own["simple-git-hooks"]) ?? asData(asData(own.husky)?.hooks) ?? asData(own.gitHooks),
    ],
  ]);
  for (const hook of HOOK_NAMES.filter((name) => projectFiles.has(`${prefix}.husky/${name}`)))
    sources.set(`${prefix}.husky/${hook}`, {
      [hook]: await projectFiles.read(`${prefix}.husky/${hook}`),
    });
  for (const name of [...SIMPLE_GIT_HOOKS_FILES, ...OLD_HUSKY_FILES].filter((each) =>
    projectFiles.has(prefix + each),
  )) {
    const config = await readConfig(prefix + name);
    sources.set(
      prefix + name,
      typeof config === "string" ? config : (asData(config.hooks) ?? config),
    );
  }

  const result: ShellHooks = { translations: [], lintStagedCalls: [] };
  for (const [source, hooks] of sources) {
    if (!hooks) continue;
    const translation = new Translation(source);
    if (typeof hooks === "string")
      translation.leaveOut("all of it", hooks, "correct it, and run init again");
    for (const [hook, script] of Object.entries(asData(hooks) ?? {}))
      // Git starts a hook at the top, also if its script is in a package.
      if (isHookName(hook))
        result.lintStagedCalls.push(
          ...addShellHook(translation, asStrings(script).join("\n"), { hook, cwd: "" }, manifest),
        );
    result.translations.push(translation);
  }
  return result;
}

/** Whether there is a pre-commit hook, and neither it nor a script that it names mentions lint-staged. */
export async function leavesLintStagedIdle(
  projectFiles: ProjectFiles,
  { translations, lintStagedCalls }: ShellHooks,
): Promise<boolean> {
  const tasks = translations.flatMap((translation) => translation.tasks);
  if (lintStagedCalls.length > 0 || !tasks.some(({ hook }) => hook === "pre-commit")) return false;
  const words = tasks.flatMap((task) => task.words.join(" ").split(/[\s;&|"']+/));
  const scripts = words
    .map((word) => posix.normalize(word))
    .filter((path) => projectFiles.has(path));
  const texts = await Promise.all(scripts.map((path) => projectFiles.read(path)));
  const named = Object.values(
    asData((await manifestFor(projectFiles, projectFiles.prefix)).scripts) ?? {},
  );
  return ![...words, ...texts, ...named].some((text) => String(text).includes("lint-staged"));
}
