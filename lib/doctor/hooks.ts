/** Whether git would hand each hook that the settings need to tidyhook. */
import fs from "node:fs";
import { HOOK_NAMES, type HookName } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";
import { HookFile } from "../install/hook-file.ts";
import { isOutside } from "../install/install.ts";
import { callsTidyhook, commandFor, configHookFor, managerOf } from "../install/managers.ts";
import { pinnedFiles } from "../install/script.ts";
import { shellQuote } from "../system/text.ts";
import type { Check } from "./check.ts";

export async function checkHooks(repo: Repository, needed: readonly HookName[]): Promise<Check[]> {
  const inConfig = await Promise.all(needed.map((hook) => configHookFor(repo, hook)));
  const install = `Run \`tidyhook install${isOutside(repo) ? " --force" : ""}\`.`;
  const spare = HOOK_NAMES.filter(
    (hook) => !needed.includes(hook) && new HookFile(repo.hooksDir, hook).owner === "ours",
  );
  return [
    ...needed.map((hook, i) => ({
      subject: `${hook} hook`,
      ...(inConfig[i]
        ? { text: `installed in git's config, as hook.${inConfig[i]}` }
        : checkHook(repo, hook, install)),
    })),
    ...spare.map((hook) => ({
      subject: `${hook} hook`,
      text: "installed, though no tool uses it",
    })),
  ];
}

function checkHook(repo: Repository, hook: HookName, install: string): Omit<Check, "subject"> {
  const hookFile = new HookFile(repo.hooksDir, hook);
  const { owner, file, script } = hookFile;
  if (owner !== "none" && !((fs.statSync(file, { throwIfNoEntry: false })?.mode ?? 0) & 0o100))
    return {
      text: "not executable, so git skips it",
      fix: `Run \`chmod +x ${shellQuote(file)}\`.`,
    };
  if (owner === "ours") {
    if (!hookFile.isCurrent)
      return { text: "not current: edited, or from another version", fix: install };
    const lost = pinnedFiles(script).find((pinned) => !fs.existsSync(pinned));
    if (!lost) return { text: "installed" };
    return {
      text: `pinned to ${lost}, which is gone`,
      fix: install.replace("install", "install --absolute"),
    };
  }

  const manager = managerOf(repo, hook);
  if (owner !== "none" && (manager?.callsUs ?? callsTidyhook(script, hook)))
    return { text: `run by ${manager?.name ?? file}` };
  const isShadowed = new HookFile(`${repo.commonDir}/hooks`, hook).owner === "ours";
  const shadowed = isShadowed && `shadowed by core.hooksPath, which sends git to ${repo.hooksDir}`;
  if (manager) {
    const fix = `Add \`${commandFor(repo, hook)}\` to ${manager.file}.`;
    return { text: shadowed || `${manager.name} does not call tidyhook`, fix };
  }
  if (owner === "none") return { text: shadowed || "not installed", fix: install };
  const flag = owner === "other" ? "--chain" : "--force";
  return {
    text: shadowed || `${owner === "other" ? "another program" : owner}'s hook is in its place`,
    fix: `Run \`tidyhook install ${flag}\`.`,
  };
}
