/**
 * The files of each commit: those that differ from every parent, and those of its parents in the range.
 * Without the second part, a child would put an untidy blob back.
 */
import { type Change, changesOfCommits, commonChanges } from "../../git/changes.ts";
import type { Commit } from "../../git/objects.ts";
import type { Repository } from "../../git/repository.ts";
import { type Entry, isFile } from "../../git/tree.ts";
import type { CommitRange } from "./range.ts";

export interface BranchFile extends Entry {
  /** What the file is outside the range, under the name that it has there. */
  bases: readonly Entry[];
}

export type BranchFiles = ReadonlyMap<string, BranchFile>;

/** The files of a child of these parents. `changes` lead from a parent to the child. */
export function filesOfChild(
  parents: readonly { files?: BranchFiles; changes: readonly Change[] }[],
): Map<string, BranchFile> {
  const views = parents.map(({ files, changes }) => ({
    files,
    changed: new Map(changes.map((change) => [change.path, change])),
  }));
  const entries = new Map<string, Entry>(
    commonChanges(parents.map(({ changes }) => [...changes])).map((change) => [
      change.path,
      change,
    ]),
  );
  for (const { files, changed } of views) {
    const renamed = new Map([...changed.values()].map((change) => [change.before?.path, change]));
    for (const file of files?.values() ?? []) {
      const entry = renamed.get(file.path) ?? file;
      entries.set(entry.path, entry);
    }
  }

  const files = new Map<string, BranchFile>();
  for (const entry of entries.values()) {
    const { path, mode, oid } = entry;
    const inherited =
      views.length === 1 && !views[0]?.changed.has(path) ? views[0]?.files?.get(path) : undefined;
    const bases = views.flatMap(({ files: theirs, changed }) => {
      const before = changed.has(path) ? changed.get(path)?.before : entry;
      return before ? (theirs?.get(before.path)?.bases ?? [before]) : [];
    });
    const distinct = new Map(bases.map((base) => [`${base.oid} ${base.path}`, base]));
    if (isFile(entry))
      files.set(path, inherited ?? { path, mode, oid, bases: [...distinct.values()] });
  }
  return files;
}

/** A blob that is the base's again is not the branch's work. */
export const isWork = ({ path, oid, bases }: BranchFile): boolean =>
  !bases.some((base) => base.oid === oid && base.path === path);

/** Calls `visit` for each commit, parents first, and returns the files of the last. `own` are the paths that it has changed. */
export async function walkFiles(
  repo: Repository,
  { commits }: CommitRange,
): Promise<
  (visit: (commit: Commit, files: BranchFiles, own: ReadonlySet<string>) => void) => BranchFiles
> {
  const diffs = await changesOfCommits(
    repo,
    commits.flatMap(({ id, parents }) =>
      parents.length > 0 ? parents.map((parent) => `${id} ${parent}`) : id,
    ),
  );
  const lastUse = new Map(
    commits.flatMap(({ id, parents }) => parents.map((parent) => [parent, id] as const)),
  );
  return (visit) => {
    const known = new Map<string, BranchFiles>();
    let next = 0;
    let files: BranchFiles = new Map();
    for (const commit of commits) {
      const parents = (commit.parents.length > 0 ? commit.parents : [""]).map((id) => ({
        files: known.get(id),
        changes: diffs[next++] ?? [],
      }));
      files = filesOfChild(parents);
      known.set(commit.id, files);
      for (const id of commit.parents) if (lastUse.get(id) === commit.id) known.delete(id);
      visit(
        commit,
        files,
        new Set(commonChanges(parents.map(({ changes }) => changes)).map(({ path }) => path)),
      );
    }
    return files;
  };
}
