/** Git LFS uploads its files from the pre-push hook. If no hook calls LFS, a push sends only pointers. */
import fs from "node:fs";
import type { HookName } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";

export const LFS_HOOKS: readonly HookName[] = [
  "pre-push",
  "post-checkout",
  "post-commit",
  "post-merge",
];

/** `usesLfs` in shell. The hook checks on each run, as a project may start to use LFS at any time. */
export const USES_LFS =
  '{ [ -d "$(git rev-parse --git-common-dir)/lfs" ] || git config lfs.storage; } >/dev/null && { command -v git-lfs || git config filter.lfs.clean; } >/dev/null';

export async function usesLfs(repo: Repository): Promise<boolean> {
  const keys = (await repo.configEntries()).map(([key]) => key);
  return (
    keys.includes("filter.lfs.clean") &&
    (fs.existsSync(`${repo.commonDir}/lfs`) || keys.includes("lfs.storage"))
  );
}

export const callsLfs = (script: string): boolean =>
  /^[^#\n]*\bgit[ -]lfs["']? +(pre-push|post-\w+|["$])/m.test(script);

/** Whether a script does nothing but call LFS, as the hooks of `git lfs install` do. */
export function isLfsHook(script: string): boolean {
  const isOfLfs = (line: string): boolean =>
    /^\s*(#.*|git lfs [a-z-]+( --stdin)?( "?\$[@*]"?)?|command -v git-lfs .*exit \d; \})?\s*$/.test(
      line,
    );
  return callsLfs(script) && script.split("\n").every(isOfLfs);
}
