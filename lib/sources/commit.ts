/** The files that a commit has changed since `base`. With no base, all are new. It cannot be written. */
import { workingCopyOf } from "../git/blobs.ts";
import { changesSince } from "../git/changes.ts";
import { Tree } from "../git/tree.ts";
import { readFromGit } from "../pipeline/read.ts";
import type { Source } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";

export async function commitSource(
  project: Project,
  commit: string,
  base: string | undefined,
): Promise<Source> {
  const { repo, index, maxFileSize } = project;
  const side = { commit };
  const [tree, changes] = await Promise.all([
    Tree.ofCommit(repo, commit),
    changesSince(repo, base, side),
  ]);
  return {
    side,
    index,
    tree,
    changes,
    bases: base ? [base] : [],
    isCommitted: true,
    read: (entries) => readFromGit(project, tree, entries),
    peek: (entry) => workingCopyOf(repo, entry, maxFileSize),
  };
}
