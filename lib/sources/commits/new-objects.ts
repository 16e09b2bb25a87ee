/** Stores the tidy trees and commits of a branch. No ref leads to them yet. */
import { writeBlobs } from "../../git/blobs.ts";
import { commitBytes, editTrees, signCommit, type TreeEdit } from "../../git/objects.ts";
import type { Draft } from "../../pipeline/draft.ts";
import type { Project } from "../../project/project.ts";
import { SHORT_ID } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import type { Stored } from "../../system/scratch.ts";
import type { Finding } from "../../tool/finding.ts";
import { storeBlobs } from "../stage.ts";
import type { CommitRange } from "./range.ts";
import type { TidiedBranch } from "./results.ts";

const MAX_EDITS = 200_000;

export async function writeTrees(
  project: Project,
  branch: TidiedBranch,
): Promise<{ trees: Map<string, string>; refused: Finding[] }> {
  const drafts = new Set<Draft>();
  branch.walk((_, some) => some.forEach((draft) => drafts.add(draft)));
  const { oids, refused, stored } = await storeBlobs(project, [...drafts]);
  await stored;

  // A commit has all the files of those before it, so only some commits are in memory at a time.
  const trees = new Map<string, string>();
  const { commits } = branch.range;
  const step = Math.max(1, Math.floor(MAX_EDITS / drafts.size));
  for (let start = 0; start < commits.length; start += step) {
    const part = new Set(commits.slice(start, start + step));
    const edits: TreeEdit[] = [];
    branch.walk((commit, some) => {
      const blobs = part.has(commit)
        ? some.flatMap((draft) => {
            const oid = oids.get(draft);
            return oid ? [[draft.path, oid] as const] : [];
          })
        : undefined;
      if (blobs) edits.push({ tree: commit.tree, blobs: new Map(blobs) });
    });
    const ids = await editTrees(project.repo, project.scratch, edits);
    [...part].forEach(({ id, tree }, i) => trees.set(id, ids[i] ?? tree));
  }
  return { trees, refused };
}

/** `ids` has only the commits that change. One that is dropped has the id of its new parent. */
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
