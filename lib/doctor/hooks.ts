/** Whether git would hand each hook that the settings need to tidyhook. */
import fs from "node:fs";
import { HOOK_NAMES, type HookName } from "../config/hook-names.ts";
import { configHooks } from "../git/config-hooks.ts";
import type { Repository } from "../git/repository.ts";
import { HookFile } from "../install/hook-file.ts";
import { isOutside } from "../install/install.ts";
import { callsLfs, usesLfs } from "../install/lfs.ts";
import { callsTidyhook, commandFor, configHookFor, managerOf } from "../install/managers.ts";
import { configuredManagers, hasLeftoverHooksPath, isLeftover } from "../install/old-managers.ts";
import { pinnedFiles } from "../install/script.ts";
import { readText } from "../system/optional-files.ts";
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
      ...(new HookFile(repo.hooksDir, hook).legacy
        ? checkHook(repo, hook, install)
        : { text: "installed, though no tool uses it" }),
    })),
    ...idleLegacyHooks(repo),
    ...((await usesLfs(repo)) ? [await checkLfs(repo, install)] : []),
  ];
}

function idleLegacyHooks(repo: Repository): Check[] {
  return HOOK_NAMES.map((hook) => new HookFile(repo.hooksDir, hook)).flatMap(
    ({ hook, file, owner, legacy }) =>
      legacy && owner === "none"
        ? {
            subject: `${hook} hook`,
            text: `nothing runs ${legacy}. To run it, rename it to ${file}.`,
            isWarning: true,
          }
        : [],
  );
}

async function checkLfs(repo: Repository, install: string): Promise<Check> {
  const subject = "Git LFS";
  const { owner, reachesLfs, file } = new HookFile(repo.hooksDir, "pre-push");
  const teamFile = managerOf(repo, "pre-push")?.file;
  const isCalled =
    reachesLfs ||
    (!!teamFile && callsLfs(readText(`${repo.root}/${teamFile}`) ?? "")) ||
    (await configHooks(repo)).some(({ command }) => callsLfs(command));
  if (isCalled) return { subject, text: "the pre-push hook uploads its files" };
  return {
    subject,
    text: "no pre-push hook calls it, so a push uploads none of its files",
    fix: owner === "other" ? `Add \`git lfs pre-push "$@"\` to ${teamFile ?? file}.` : install,
  };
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
    if (!lost)
      return { text: hookFile.legacy ? `installed; runs ${hook}.legacy too` : "installed" };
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
  const configured = configuredManagers(repo.root, "", repo.hooksDir);
  if (hasLeftoverHooksPath(repo) || (owner === "other" && isLeftover(script, configured)))
    return { text: "from the hook manager that the project had before", fix: install };
  if (manager) {
    const fix = `If the project has switched to tidyhook, run \`tidyhook install --force\`. Otherwise keep ${manager.name}. Add \`${commandFor(repo, hook)}\` to ${manager.file}.`;
    return { text: shadowed || `${manager.name} does not call tidyhook`, fix };
  }
  if (owner === "none" || owner === "lfs")
    return { text: shadowed || "not installed", fix: install };
  const flag = owner === "other" ? "--chain" : "--force";
  return {
    text: shadowed || `${owner === "other" ? "another program" : owner}'s hook is in its place`,
    fix: `Run \`tidyhook install ${flag}\`.`,
  };
}
