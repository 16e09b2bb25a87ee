/** Puts back the branches that `fix --commits` has moved, and the conflicts that `resolve` has settled. */
import { restoreConflicts } from "../git/conflicts.ts";
import { assertUnlocked } from "../git/edit-index.ts";
import { currentBranch } from "../git/history.ts";
import { operationIn } from "../git/operation.ts";
import { listRefs, moveRefs, type RefChange } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { readIndex } from "../git/read-index.ts";
import { branchesInOtherWorktrees } from "../git/worktrees.ts";
import type { Invocation } from "../invocation.ts";
import { UserError } from "../system/errors.ts";
import type { UndoRecord } from "./record.ts";

export type Refuse = (path: string | undefined, cause: string, saved?: string) => void;

/** Returns the refs that were moved. */
export async function restoreRefs(
  { repo, undo }: Invocation,
  { refs, head }: UndoRecord,
  refuse: Refuse,
): Promise<RefChange[]> {
  if (refs.length === 0) return [];
  const now = await listRefs(repo, ["refs/heads"]);
  const current = await currentBranch(repo);
  if (repo.head && current === undefined) now.set("HEAD", repo.head);
  const inUse = await branchesInOtherWorktrees(repo);
  // The record has the files of one commit only. Another branch would move without its files.
  const own = refs.find(({ ref }) => current !== undefined && ref === `refs/heads/${current}`);
  if (own && own.after === repo.head && own.before !== head)
    throw new UserError(
      `${current ?? ""} was only moved along, and its files cannot be put back`,
      "Switch to the branch that was rewritten, and try again.",
    );
  const isAtRest = !(await operationIn(repo));
  const moves = refs.flatMap(({ ref, before, after }): RefChange[] => {
    if (now.get(ref) === before) return [];
    if (now.get(ref) === after && isAtRest && !inUse.has(ref))
      return [{ ref, before: after, after: before }];
    const cause = !isAtRest || inUse.has(ref) ? "is in use" : "has moved since";
    refuse(undefined, `${ref.replace("refs/heads/", "")} ${cause}. It was at ${before}`);
    return [];
  });
  if (moves.length > 0) await assertUnlocked(repo);
  undo.add({ refs: moves });
  await moveRefs(repo, moves, "tidyhook undo");
  return moves;
}

/** Returns the paths that are unmerged again, and the paths that must stay as they are. */
export async function restoreUnmerged(
  repo: Repository,
  record: UndoRecord,
  refuse: Refuse,
): Promise<{ restored: string[]; refused: Set<string> }> {
  const refused = new Set<string>();
  if (record.conflicts.length === 0) return { restored: [], refused };
  const index = await readIndex(repo);
  const conflicts = record.conflicts.filter(({ path, after }) => {
    if (repo.head === record.head && index.unmerged.includes(path)) return false;
    if (repo.head === record.head && index.tree.entries.get(path)?.oid === after) return true;
    refuse(
      path,
      repo.head === record.head
        ? "something else has been staged for it since"
        : "git has gone on since",
    );
    refused.add(path);
    return false;
  });
  if (conflicts.length > 0) await restoreConflicts(repo, index, conflicts);
  return { restored: conflicts.map(({ path }) => path), refused };
}
