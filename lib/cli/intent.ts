/** What each command and each hook wants of the layers below, which never look at the command's name. */
import type { Intent } from "../invocation.ts";
import { stderr } from "./screens.ts";

const USUAL: Omit<Intent, "name" | "mayStage" | "wantsColor"> = {
  packages: "all",
  isMergeStarting: false,
  isPush: false,
  heedsSkipDuring: true,
  inPlaceTools: "may-write",
  keepsSnapshot: true,
  prunesUndoRecords: true,
};

const DIFFERENCES: Record<string, Partial<Intent> | undefined> = {
  "pre-commit": { packages: "touched" },
  "pre-merge-commit": { packages: "touched", isMergeStarting: true },
  "prepare-commit-msg": { packages: "touched" },
  "commit-msg": { packages: "touched" },
  "pre-push": { isPush: true },
  check: { inPlaceTools: "may-only-read" },
  // `resolve` is typed during the very operations that `skip-during` names.
  resolve: { heedsSkipDuring: false },
  // The trial of `init` is to leave nothing behind.
  init: { keepsSnapshot: false },
  // An undo must not push out the records that a repeated undo needs.
  undo: { prunesUndoRecords: false },
};

export function intentOf(name: string, env: NodeJS.ProcessEnv): Intent {
  return {
    ...USUAL,
    name,
    // pre-commit and prek hold the unstaged edits as a patch against the index. If the index changed,
    // that patch might no longer apply, and the edits would be gone from the disk.
    mayStage: env.PRE_COMMIT !== "1",
    wantsColor: stderr.colors.isColorSupported,
    // After git's own work is done, changing the working tree is what a hook is for.
    ...(name.startsWith("post-") && { inPlaceTools: "unguarded" }),
    ...DIFFERENCES[name],
  };
}
