/** Before version 4, husky ran a script such as `precommit` for a hook that its config did not have. */
import { HOOK_NAMES, type HookName } from "../../config/hook-names.ts";
import { scriptsOf } from "../manifest-edits.ts";
import { asData, type ProjectFiles } from "../project-files.ts";
import { majorVersion } from "./in-use.ts";

export interface HookScript {
  hook: HookName;
  name: string;
  line: string;
}

export async function hooksAmongScripts(projectFiles: ProjectFiles): Promise<HookScript[]> {
  if (((await majorVersion(projectFiles, "husky")) ?? Infinity) >= 4) return [];
  const manifest = await projectFiles.readData(`${projectFiles.prefix}package.json`);
  const scripts = scriptsOf(manifest);
  const configured = asData(asData(manifest?.husky)?.hooks);
  return HOOK_NAMES.flatMap((hook) => {
    const name = hook.replaceAll("-", "");
    const line = scripts.get(name);
    return line && !configured?.[hook] ? { hook, name, line } : [];
  });
}
