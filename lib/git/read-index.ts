import { stampOf } from "../system/stamp.ts";
import { type Change, changesSince, commonChanges } from "./changes.ts";
import { LIST_INDEX, Listing } from "./listing.ts";
import type { Repository } from "./repository.ts";
import { Tree } from "./tree.ts";

/** The index, as it was when the run began. */
export interface Index {
  tree: Tree;
  /** What differs from every parent of the commit to be made. */
  changes: Change[];
  /** What differs from HEAD. In a merge, this includes what comes in from the other side. */
  sinceHead: Change[];
  /** The parents of the commit to be made: none for the first commit, several for a merge. */
  parents: string[];
  /** Tracked paths that the tree leaves out: unmerged paths, and paths added with `git add -N`. */
  unmerged: string[];
  intended: string[];
  /** `stamp` and `listing` tell later whether someone else has changed the index. */
  stamp: string;
  listing: Buffer;
}

export function listIndex(repo: Repository, file: string): Promise<Buffer> {
  return repo.git(LIST_INDEX, { env: { GIT_INDEX_FILE: file } });
}

export async function readIndex(repo: Repository, mergeHeads = repo.mergeHeads()): Promise<Index> {
  const stamp = stampOf(repo.indexFile);
  const [listing, fromHead, ...fromOthers] = await Promise.all([
    listIndex(repo, repo.indexFile),
    changesSince(repo, repo.head, "index"),
    ...mergeHeads.map((parent) => changesSince(repo, parent, "index")),
  ]);
  const intended = await intentsToAdd(repo, fromHead);
  const sinceHead = fromHead.filter(({ path }) => !intended.has(path));
  const entries = new Listing(listing, intended);
  return {
    tree: new Tree(repo, entries),
    changes: commonChanges([sinceHead, ...fromOthers]),
    sinceHead,
    parents: repo.head ? [repo.head, ...mergeHeads] : [],
    unmerged: entries.unmerged(),
    intended: [...intended],
    stamp,
    listing,
  };
}

/** An entry from `git add -N` looks like an empty file, until git is told to hide it. */
async function intentsToAdd(repo: Repository, changes: Change[]): Promise<Set<string>> {
  const emptyBlob = repo.objectId("blob");
  const empty = new Set(changes.filter(({ oid }) => oid === emptyBlob).map(({ path }) => path));
  if (empty.size === 0) return empty;
  for (const change of await changesSince(repo, repo.head, "index", ["--ita-invisible-in-index"])) {
    if (change.status !== "deleted") empty.delete(change.path);
  }
  return empty;
}
