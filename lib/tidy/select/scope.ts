import type { Change, Side } from "../../git/changes.ts";
import type { Staged } from "../../git/staged.ts";
import type { Tree } from "../../git/tree.ts";

/** The files that a run is about. */
export interface Scope {
  /** Where the contents come from. */
  side: Side;
  tree: Tree;
  changes: readonly Change[];
  /** The commits that `lines: changed` compares with. With none, every line is new. */
  bases: readonly string[];
  /** The changes for the tools that check a commit as a whole. Without it, those do not run. */
  allChanges?: readonly Change[];
}

export function stagedScope(staged: Staged): Scope {
  const { tree, changes, parents } = staged;
  return { side: "index", tree, changes, allChanges: changes, bases: parents };
}
