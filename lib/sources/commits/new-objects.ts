/** Stores the tidy trees and commits of a branch. No ref leads to them yet. */
import { writeBlobs } from "../../git/blobs.ts";
import { editTrees, type NewBlobs, type TreeEdit, withNewBlobs } from "../../git/edit-trees.ts";
import { commitBytes, signCommit } from "../../git/objects.ts";
import type { Project } from "../../project/project.ts";
import { SHORT_ID } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import type { Stored } from "../../system/scratch.ts";
import type { Finding } from "../../tool/finding.ts";
import { storeBlobs } from "../stage.ts";
import { type BranchFile, lastChildren } from "./files.ts";
import type { CommitRange } from "./range.ts";
import type { TidiedBranch } from "./results.ts";

/** How many commits have their trees in memory at a time. */
const COMMITS_AT_ONCE = 500;

export async function writeTrees(
  project: Project,
  { history, draftOf, range }: TidiedBranch,
): Promise<{ trees: Map<string, string>; refused: Finding[] }> {
  const files = history.flatMap(({ updates }) => [...updates.values()]);
  const drafts = new Set(files.flatMap((file) => (file && draftOf(file)) ?? []));
  const { oids, refused, stored } = await storeBlobs(project, [...drafts]);
  await stored;
  const newBlobOf = (file: BranchFile | undefined): string | undefined => {
    const draft = file && draftOf(file);
    return draft && oids.get(draft);
  };

  const trees = new Map<string, string>();
  const lastChild = lastChildren(range.commits);
  const blobsOf = new Map<string, NewBlobs>();
  for (let start = 0; start < history.length; start += COMMITS_AT_ONCE) {
    const part = history.slice(start, start + COMMITS_AT_ONCE);
    const edits = part.map(({ commit: { id, tree, parents }, updates }): TreeEdit => {
      const changes = Array.from(updates, ([path, file]) => [path, newBlobOf(file)] as const);
      const blobs = withNewBlobs(blobsOf.get(parents[0] ?? "") ?? new Map(), changes);
      blobsOf.set(id, blobs);
      for (const parent of parents) if (lastChild.get(parent) === id) blobsOf.delete(parent);
      return { tree, blobs };
    });
    const ids = await editTrees(project.repo, project.scratch, edits);
    part.forEach(({ commit: { id, tree } }, i) => trees.set(id, ids[i] ?? tree));
  }
  return { trees, refused };
}

/** `ids` has only the commits that change. A dropped commit maps to the id of its new parent. */
export async function writeCommits(
  { repo, scratch }: Project,
  { commits, byId }: CommitRange,
  trees: ReadonlyMap<string, string>,
  signs: boolean,
): Promise<{ ids: Map<string, string>; dropped: Set<string> }> {
  const [ids, dropped] = [new Map<string, string>(), new Set<string>()];
  const unsigned: Stored[] = [];
  for (const commit of commits) {
    const tree = trees.get(commit.id) ?? commit.tree;
    const parents = [...new Set(commit.parents.map((id) => ids.get(id) ?? id))];
    if (tree === commit.tree && !commit.parents.some((id) => ids.has(id))) continue;
    const [first, second] = commit.parents;
    const only = first && !second ? byId.get(first) : undefined;
    if (only && commit.tree !== only.tree && tree === (trees.get(only.id) ?? only.tree)) {
      ids.set(commit.id, parents[0] ?? only.id);
      dropped.add(commit.id);
      continue;
    }
    const bytes = commitBytes({ ...commit, tree, parents });
    const id = signs
      ? await signCommit(repo, { ...commit, tree, parents })
      : repo.objectId("commit", bytes);
    if (!id)
      throw new UserError(
        `git cannot sign ${commit.id.slice(0, SHORT_ID)} again and keep all its headers`,
        "Add --no-gpg-sign to go without signatures.",
      );
    if (!signs) unsigned.push(scratch.store(bytes));
    ids.set(commit.id, id);
  }
  await writeBlobs(repo, unsigned, "commit");
  return { ids, dropped };
}
