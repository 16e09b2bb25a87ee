/** husky, Vite+, simple-git-hooks and a directory of plain hooks: a line or a script of shell for each hook. */
import { isHookName } from "../../config/hook-names.ts";
import { OLD_HUSKY_FILES, SIMPLE_GIT_HOOKS_FILES } from "../../install/managers.ts";
import type { ConfiguredManager } from "../../install/old-managers.ts";
import { baseName } from "../../system/paths.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";
import { hooksAmongScripts } from "./husky-scripts.ts";
import type { ManagerConfig } from "./in-use.ts";
import type { ReadConfig } from "./read-config.ts";
import { addShellHook } from "./shell-hook.ts";

export const NO_SUCH_HOOK = ["tidyhook does not run this hook", "a hook file of your own"] as const;

export async function fromShellHooks(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  managers: readonly ConfiguredManager[],
): Promise<ManagerConfig[]> {
  const { prefix } = projectFiles;
  const own = (await projectFiles.readData(`${prefix}package.json`)) ?? {};
  const configs: [manager: string, source: string, hooks: Data | string | undefined][] = [
    ["simple-git-hooks", `${prefix}package.json`, asData(own["simple-git-hooks"])],
    ["husky", `${prefix}package.json`, asData(asData(own.husky)?.hooks)],
    ["yorkie", `${prefix}package.json`, asData(own.gitHooks)],
  ];
  const scripts = await hooksAmongScripts(projectFiles);
  if (scripts.length > 0) {
    const hooks = Object.fromEntries(scripts.map(({ hook, line }) => [hook, line]));
    configs.push(["husky", `${prefix}package.json`, hooks]);
  }
  for (const name of [...SIMPLE_GIT_HOOKS_FILES, ...OLD_HUSKY_FILES])
    if (projectFiles.has(prefix + name)) {
      const config = await readConfig(prefix + name);
      const manager = OLD_HUSKY_FILES.includes(name) ? "husky" : "simple-git-hooks";
      configs.push([manager, prefix + name, asData(asData(config)?.hooks) ?? config]);
    }

  const found: ManagerConfig[] = [];
  for (const [manager, source, hooks] of configs) {
    if (!hooks) continue;
    // The other two start a hook in their package.
    const cwd = manager === "simple-git-hooks" ? "" : prefix;
    const translation = new Translation(source);
    if (typeof hooks === "string")
      translation.leaveOut("all of it", hooks, "correct it, and run init again");
    for (const [hook, lines] of Object.entries(asData(hooks) ?? {}))
      if (isHookName(hook)) {
        const script = [...(cwd ? [`cd ${cwd}`] : []), ...asStrings(lines)].join("\n");
        await addShellHook(translation, projectFiles, {
          script,
          place: { hook, cwd: "" },
          stopsAtFailure: false,
        });
      } else if (hook !== "preserveUnused") translation.leaveOut(hook, ...NO_SUCH_HOOK);
    found.push({ manager, translation });
  }
  for (const { name, hookFiles, runsDirectly } of managers)
    for (const source of hookFiles)
      found.push({
        manager: name,
        translation: await fromHookFile(projectFiles, source, runsDirectly),
      });
  return found;
}

/** husky and Vite+ hand a hook to `sh -e`. Git starts it by its `#!` line. Both do so at the top. */
async function fromHookFile(
  projectFiles: ProjectFiles,
  source: string,
  runsDirectly: boolean,
): Promise<Translation> {
  const translation = new Translation(source);
  const hook = baseName(source);
  const script = await projectFiles.read(source);
  const shell = runsDirectly ? /^#!.*\b((ba|z|da|k)?sh)\b/.exec(script)?.[1] : "sh";
  if (!isHookName(hook)) translation.leaveOut(hook, ...NO_SUCH_HOOK);
  else if (runsDirectly && !(shell && /(lint|nano)-staged|tidyhook|\/hooks\b/.test(script))) {
    translation.add({ words: [source], hook, cwd: "", effect: "stage", name: hook });
  } else
    await addShellHook(translation, projectFiles, {
      script,
      place: { hook, cwd: "" },
      stopsAtFailure: !runsDirectly,
      shell,
    });
  return translation;
}
