import fs from "node:fs";
import path from "node:path";
import { HOOK_NAMES, type HookName } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { UserError } from "../system/errors.ts";
import { namesInDirectory } from "../system/optional-files.ts";
import type { Scratch } from "../system/scratch.ts";
import { HookFile } from "./hook-file.ts";
import { LFS_HOOKS, usesLfs } from "./lfs.ts";
import { configHookFor } from "./managers.ts";
import type { ScriptOptions } from "./script.ts";

export interface InstallOptions extends ScriptOptions {
  force: boolean;
  chain: boolean;
  /** Other repositories use the directory too, and may need hooks that this repository does not. */
  isShared: boolean;
  /** Whether a hook is from a manager that is gone. Such a hook is moved aside without a question. */
  isLeftover?: (script: string) => boolean;
}

/** One thing that was done to a hook file. */
export interface HookChange {
  verb:
    | "installed"
    | "installed Git LFS's"
    | "removed"
    | "restored"
    | "moved the old hook to"
    | "chained the old hook as";
  file: string;
}

/** pre-commit is always installed, because it warns when a changed config needs another hook. */
export function hooksNeeded(tools: readonly ConfiguredTool[]): HookName[] {
  const used = tools.filter(({ state }) => state !== "off").flatMap(({ options }) => options.hook);
  return HOOK_NAMES.filter((hook) => hook === "pre-commit" || used.includes(hook));
}

export function isOutside({ hooksDir, root, commonDir }: Repository): boolean {
  const mainRoot = path.basename(commonDir) === ".git" ? path.dirname(commonDir) : commonDir;
  return ![root, mainRoot].some((directory) => `${hooksDir}/`.startsWith(`${directory}/`));
}

/** Changes nothing unless every hook can be written. */
export function installHooks(
  directory: string,
  ofTools: readonly HookName[],
  options: InstallOptions,
): HookChange[] {
  const hookFiles = HOOK_NAMES.map((hook) => new HookFile(directory, hook));
  const leftovers = hookFiles.filter(
    ({ owner, script }) => owner === "other" && options.isLeftover?.(script),
  );
  // What the pre-commit framework ran as `NAME.legacy` keeps running when the framework's hook goes.
  const needed = hookFiles
    .filter(
      (each) =>
        ofTools.includes(each.hook) ||
        ((each.owner === "ours" || leftovers.includes(each)) && each.legacy),
    )
    .map(({ hook }) => hook);
  const inTheWay = hookFiles.filter(
    ({ hook, owner }) =>
      owner === "githook-perltidy" || (owner === "other" && needed.includes(hook)),
  );
  const ofLfs = hookFiles.filter(({ hook, owner }) => owner === "lfs" && needed.includes(hook));
  assertMayReplace(
    inTheWay.filter((hookFile) => !leftovers.includes(hookFile)),
    options,
  );

  const changes = [...new Set([...inTheWay, ...leftovers, ...ofLfs])].map(
    (hookFile): HookChange => {
      const isChained =
        options.chain && hookFile.owner === "other" && !leftovers.includes(hookFile);
      return {
        verb: isChained ? "chained the old hook as" : "moved the old hook to",
        file: hookFile.moveAside(isChained ? "chained" : "replaced"),
      };
    },
  );
  for (const hookFile of hookFiles) {
    if (needed.includes(hookFile.hook)) {
      hookFile.write(options);
      changes.push({ verb: "installed", file: hookFile.file });
      if (hookFile.legacy) changes.push({ verb: "chained the old hook as", file: hookFile.legacy });
    } else if (hookFile.owner === "ours" && !options.isShared)
      changes.push(...removeOurs(hookFile, false));
  }
  return changes;
}

/** Removes our hooks, and installs Git LFS's hooks under the names that are then free. */
export async function removeHooks({ repo, scratch }: Invocation): Promise<HookChange[]> {
  const changes = uninstallHooks(repo.hooksDir);
  const isOwn = changes.length > 0 && !isOutside(repo);
  return isOwn ? [...changes, ...(await addLfsHooks(repo, scratch))] : changes;
}

export function uninstallHooks(directory: string): HookChange[] {
  return HOOK_NAMES.flatMap((hook) => removeOurs(new HookFile(directory, hook), true));
}

function removeOurs(hookFile: HookFile, isUninstalling: boolean): HookChange[] {
  const changes: HookChange[] = [];
  if (hookFile.owner === "ours") {
    hookFile.remove();
    changes.push({ verb: "removed", file: hookFile.file });
  }
  return hookFile.restore(isUninstalling)
    ? [...changes, { verb: "restored", file: hookFile.file }]
    : changes;
}

function assertMayReplace(hookFiles: HookFile[], { force, chain }: InstallOptions): void {
  if (force || hookFiles.length === 0) return;
  const list = (some: HookFile[]): string => some.map(({ file }) => `\n${file}`).join("");
  const oldHooks = hookFiles.filter(({ owner }) => owner === "githook-perltidy");
  if (oldHooks.length > 0) {
    throw new UserError(
      `a hook of githook-perltidy already exists${list(oldHooks)}`,
      "To move over, run `tidyhook install --force`. It reads the same settings files, and `tidyhook uninstall` brings the old hooks back.",
    );
  }
  if (chain) return;
  throw new UserError(
    `another program's hook already exists${list(hookFiles)}`,
    "Use `tidyhook install --chain` to keep it running before tidyhook, or `--force` to move it aside. `tidyhook uninstall` restores it.",
  );
}

/** The hooks, other than pre-commit, that the settings need and that git would not hand to tidyhook. */
export async function hooksMissing(
  repo: Repository,
  tools: readonly ConfiguredTool[],
): Promise<HookName[]> {
  // Under husky or lefthook, the hook files belong to the manager, and do not show what the manager calls.
  const isManaged = new HookFile(repo.hooksDir, "pre-commit").owner === "other";
  const missing: HookName[] = [];
  for (const hook of hooksNeeded(tools).filter((name) => name !== "pre-commit")) {
    const { owner, script } = new HookFile(repo.hooksDir, hook);
    const hasFile = isManaged ? owner !== "none" && owner !== "lfs" : script.includes("tidyhook");
    if (!hasFile && !(await configHookFor(repo, hook))) missing.push(hook);
  }
  return missing;
}

/**
 * Installs each hook of LFS whose name is free. `git lfs update` stops at the first hook that is not LFS's
 * own, so the command writes to an empty directory here.
 */
export async function addLfsHooks(repo: Repository, scratch: Scratch): Promise<HookChange[]> {
  const present = namesInDirectory(repo.hooksDir);
  const absent = LFS_HOOKS.filter((hook) => !present.includes(hook));
  if (absent.length === 0 || !(await usesLfs(repo))) return [];
  const stock = scratch.newDirectory();
  const env = {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "core.hooksPath",
    GIT_CONFIG_VALUE_0: stock,
  };
  // Without git-lfs there is nothing to add, and `doctor` says so.
  await repo.run(["lfs", "update"], { env, accept: () => true });
  return absent
    .filter((hook) => fs.existsSync(`${stock}/${hook}`))
    .map((hook) => {
      fs.copyFileSync(`${stock}/${hook}`, `${repo.hooksDir}/${hook}`);
      return { verb: "installed Git LFS's", file: `${repo.hooksDir}/${hook}` };
    });
}
