/** A commit as a source. This source cannot be written. */
import { changesSince, commonChanges } from "../git/changes.ts";
import type { Repository } from "../git/repository.ts";
import { Tree } from "../git/tree.ts";
import { type ChangeSet, changeSetOf, type Source } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { treeSource } from "./tree-source.ts";

export async function commitSource(
  project: Project,
  commit: string,
  change: ChangeSet,
): Promise<Source> {
  const { repo, index } = project;
  const tree = await Tree.ofCommit(repo, commit);
  return treeSource(project, { side: { commit }, tree, index, stagedSettings: [] }, change);
}

/** The files in which a commit differs from each of `bases`. With no bases, all files are new. */
export async function changeOfCommit(
  repo: Repository,
  commit: string,
  bases: readonly string[],
): Promise<ChangeSet> {
  const fromEach = await Promise.all(
    (bases.length > 0 ? bases : [undefined]).map((base) => changesSince(repo, base, { commit })),
  );
  return { ...changeSetOf(commonChanges(fromEach), bases), isCommitted: true };
}
