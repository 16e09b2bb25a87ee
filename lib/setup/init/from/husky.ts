/** husky and simple-git-hooks: a line or a script of shell for each hook. */
import { HOOK_NAMES, isHookName } from "../../../config/hook-names.ts";
import { OLD_HUSKY_FILES, SIMPLE_GIT_HOOKS_FILES } from "../../../hooks/old-managers.ts";
import { manifestFor } from "../assemble.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";
import type { ReadConfig } from "./read-config.ts";
import { addShellHook } from "./shell-hook.ts";

export interface ShellHooks {
  translations: Translation[];
  /** The configs that the hooks name for lint-staged. */
  lintStagedConfigs: string[];
}

export async function fromShellHooks(
  project: ProjectFiles,
  readConfig: ReadConfig,
): Promise<ShellHooks> {
  const { prefix } = project;
  const manifest = await manifestFor(project, prefix);
  const own = (await project.readData(`${prefix}package.json`)) ?? {};
  const sources = new Map<string, Data | string | undefined>([
    [
      `${prefix}package.json`,
      asData(own["simple-git-hooks"]) ?? asData(asData(own.husky)?.hooks) ?? asData(own.gitHooks),
    ],
  ]);
  for (const hook of HOOK_NAMES.filter((name) => project.has(`${prefix}.husky/${name}`)))
    sources.set(`${prefix}.husky/${hook}`, {
      [hook]: await project.read(`${prefix}.husky/${hook}`),
    });
  for (const name of [...SIMPLE_GIT_HOOKS_FILES, ...OLD_HUSKY_FILES].filter((each) =>
    project.has(prefix + each),
  )) {
    const config = await readConfig(prefix + name);
    sources.set(
      prefix + name,
      typeof config === "string" ? config : (asData(config.hooks) ?? config),
    );
  }

  const result: ShellHooks = { translations: [], lintStagedConfigs: [] };
  for (const [source, hooks] of sources) {
    if (!hooks) continue;
    const translation = new Translation(source);
    if (typeof hooks === "string")
      translation.leaveOut("all of it", hooks, "correct it, and run init again");
    for (const [hook, script] of Object.entries(asData(hooks) ?? {}))
      // Git starts a hook at the top, also if its script is in a package.
      if (isHookName(hook))
        result.lintStagedConfigs.push(
          ...addShellHook(translation, asStrings(script).join("\n"), { hook, cwd: "" }, manifest),
        );
    result.translations.push(translation);
  }
  return result;
}
