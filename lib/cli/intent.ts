/** What each command and each hook wants of the layers below, which never look at its name. */
import type { Intent } from "../invocation.ts";

const USUAL: Omit<Intent, "name"> = {
  packages: "all",
  isMergeStarting: false,
  isPush: false,
  heedsSkipDuring: true,
  inPlaceTools: "may-stage",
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

export function intentOf(name: string): Intent {
  return {
    ...USUAL,
    name,
    // After git's own work is done, changing the working tree is what a hook is for.
    ...(name.startsWith("post-") && { inPlaceTools: "unguarded" }),
    ...DIFFERENCES[name],
  };
}
