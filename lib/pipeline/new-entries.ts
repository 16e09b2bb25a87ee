/** What commands have done to the commit as a whole, for the tools that look beyond their own files. */
import type { Change } from "../git/changes.ts";
import type { Repository } from "../git/repository.ts";
import type { Entry, Tree } from "../git/tree.ts";
import { differs, type Drafts, isRepeatable } from "./draft.ts";

/**
 * The index entries that commands have changed, by path. Undefined stands for a removed file. A formatter's
 * changes are left out.
 */
export function newEntriesOf(repo: Repository, drafts: Drafts): Map<string, Entry | undefined> {
  const entries = new Map<string, Entry | undefined>();
  for (const draft of drafts.values()) {
    const { path, state, original, onlyIn } = draft;
    const isFormatted = state !== "absent" && state.mode === original.mode && isRepeatable(draft);
    if (isFormatted || onlyIn === "disk" || !differs(draft)) continue;
    entries.set(
      path,
      state === "absent"
        ? undefined
        : { path, ...state, oid: repo.objectId("blob", state.content.read()) },
    );
  }
  return entries;
}

/** The changes of a commit whose `tree` gets these entries. */
export function changesWith(
  changes: readonly Change[],
  tree: Tree,
  entries: ReadonlyMap<string, Entry | undefined>,
): Change[] {
  const result = new Map(changes.map((change) => [change.path, change]));
  for (const [path, entry] of entries) {
    const before = result.has(path) ? result.get(path)?.before : tree.entries.get(path);
    if (entry) result.set(path, { ...entry, status: before ? "modified" : "added", before });
    else if (before)
      result.set(path, { ...before, path, mode: "000000", status: "deleted", before });
    else result.delete(path);
  }
  return [...result.values()];
}
