import type { Change, Side } from "../git/changes.ts";
import type { Index } from "../git/staged.ts";
import type { Tree } from "../git/tree.ts";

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
  /** The changes that decide whether such a tool with `include` runs. Default: `allChanges`. */
  triggers?: readonly Change[];
}

export function stagedScope(index: Index): Scope {
  const { tree, changes, parents } = index;
  return { side: "index", tree, changes, allChanges: changes, bases: parents };
}

/** The same scope, after something has changed the index. It gains the files that were staged since. */
export function restaged(scope: Scope, before: Index, after: Index): Scope {
  if (scope.side !== "index" || before === after) return scope;
  const known = new Set([...scope.changes, ...before.changes].map(({ path }) => path));
  const changes = [
    ...scope.changes.map((change) => ({ ...change, ...after.tree.entries.get(change.path) })),
    ...after.changes.filter(({ path }) => !known.has(path)),
  ];
  return { ...scope, tree: after.tree, changes, allChanges: scope.allChanges && changes };
}
