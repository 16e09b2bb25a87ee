/**
 * The files of each commit: the files that differ from every parent, and the files of the commit's parents in
 * the range. Without the parents' files, a child would put an untidy blob back.
 */
import { type Change, changesOfCommits, commonChanges } from "../../git/changes.ts";
import type { Commit } from "../../git/objects.ts";
import type { Repository } from "../../git/repository.ts";
import { type Entry, isFile } from "../../git/tree.ts";
import type { CommitRange } from "./range.ts";

export interface BranchFile extends Entry {
  /** What the file is outside the range, under the name that it has there. */
  bases: readonly Entry[];
  /** What the file was in a parent. */
  previous?: BranchFile | Entry;
}

export type BranchFiles = ReadonlyMap<string, BranchFile>;

/** How a commit's files differ from those of its first parent. Undefined stands for a file that is gone. */
export type FileUpdates = ReadonlyMap<string, BranchFile | undefined>;

export interface CommitFiles {
  commit: Commit;
  updates: FileUpdates;
  /** The files that differ from every parent. */
  own: BranchFile[];
}

interface Parent {
  /** Undefined for a parent outside the range. */
  files?: BranchFiles;
  /** The changes from this parent to the child. */
  changes: readonly Change[];
}

/** For a child with one parent. The time does not depend on how many files that parent has. */
export function updatesFrom({ files, changes }: Parent): FileUpdates {
  const updates = new Map<string, BranchFile | undefined>();
  for (const { before } of changes) if (before) updates.set(before.path, undefined);
  for (const { path, mode, oid, before } of changes.filter(isFile)) {
    const bases = before ? (files?.get(before.path)?.bases ?? [before]) : [];
    const previous = before && (files?.get(before.path) ?? before);
    updates.set(path, { path, mode, oid, bases, previous });
  }
  return updates;
}

function updatesOfMerge(parents: readonly Parent[]): FileUpdates {
  const views = parents.map(({ files, changes }) => ({
    files,
    changed: new Map(changes.map((change) => [change.path, change])),
  }));
  const entries = new Map<string, Entry>(
    ownChanges(parents).map((change) => [change.path, change]),
  );
  for (const { files, changed } of views) {
    const renamed = new Map([...changed.values()].map((change) => [change.before?.path, change]));
    for (const file of files?.values() ?? []) {
      const entry = renamed.get(file.path) ?? file;
      entries.set(entry.path, entry);
    }
  }

  const updates = new Map<string, BranchFile | undefined>();
  for (const path of parents[0]?.files?.keys() ?? []) updates.set(path, undefined);
  for (const entry of [...entries.values()].filter(isFile)) {
    const { path, mode, oid } = entry;
    const inParents = views.flatMap(({ files: theirs, changed }): (BranchFile | Entry)[] => {
      const before = changed.has(path) ? changed.get(path)?.before : { path, mode, oid };
      return before ? [theirs?.get(before.path) ?? before] : [];
    });
    const bases = inParents.flatMap((file) => (isOfBranch(file) ? file.bases : file));
    // What a merge brings in from outside the range is not the branch's work.
    const previous =
      inParents.find((file) => file.oid === oid) ??
      inParents.findLast((file) => !isOfBranch(file)) ??
      inParents[0];
    const distinct = new Map(bases.map((base) => [`${base.oid} ${base.path}`, base]));
    updates.set(path, { path, mode, oid, bases: [...distinct.values()], previous });
  }
  return updates;
}

export const isOfBranch = (file: BranchFile | Entry): file is BranchFile => "bases" in file;

const ownChanges = (parents: readonly Parent[]): Change[] =>
  commonChanges(parents.map(({ changes }) => [...changes]));

/** A file that is back to its base's blob is not the branch's work. */
export const isWork = ({ path, oid, bases }: BranchFile): boolean =>
  !bases.some((base) => base.oid === oid && base.path === path);

/** The last commit that needs each parent. */
export const lastChildren = (commits: readonly Commit[]): Map<string, string> =>
  new Map(commits.flatMap(({ id, parents }) => parents.map((parent) => [parent, id] as const)));

/** In `history`, parents come before their children. `tip` has the files of the last commit. */
export async function readBranchFiles(
  repo: Repository,
  { commits }: CommitRange,
): Promise<{ history: CommitFiles[]; tip: BranchFiles }> {
  const diffs = await changesOfCommits(
    repo,
    commits.flatMap(({ id, parents }) =>
      parents.length > 0 ? parents.map((parent) => `${id} ${parent}`) : id,
    ),
  );
  const lastChild = lastChildren(commits);
  const known = new Map<string, Map<string, BranchFile>>();
  let next = 0;
  let files = new Map<string, BranchFile>();
  const history = commits.map((commit): CommitFiles => {
    const [firstId = ""] = commit.parents;
    const parentOf = (id: string): Parent => ({
      files: known.get(id),
      changes: diffs[next++] ?? [],
    });
    const [first, others] = [parentOf(firstId), commit.parents.slice(1).map(parentOf)];
    const updates = others.length > 0 ? updatesOfMerge([first, ...others]) : updatesFrom(first);
    // The last child takes its parent's map over, so a straight history copies nothing.
    const inherited = known.get(firstId);
    files = inherited && lastChild.get(firstId) === commit.id ? inherited : new Map(inherited);
    for (const [path, file] of updates)
      if (file) files.set(path, file);
      else files.delete(path);
    known.set(commit.id, files);
    for (const id of commit.parents) if (lastChild.get(id) === commit.id) known.delete(id);
    const own = ownChanges([first, ...others]).flatMap(({ path }) => updates.get(path) ?? []);
    return { commit, updates, own };
  });
  return { history, tip: files };
}
