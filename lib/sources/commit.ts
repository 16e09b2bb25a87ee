/** The files that a commit has in another form than each of `bases`. With none, all are new. It cannot be written. */
import { workingCopyOf } from "../git/blobs.ts";
import { changesSince, commonChanges } from "../git/changes.ts";
import { Tree } from "../git/tree.ts";
import { readFromGit } from "../pipeline/read.ts";
import type { Source } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";

export async function commitSource(
  project: Project,
  commit: string,
  bases: readonly string[],
): Promise<Source> {
  const { repo, index, maxFileSize } = project;
  const side = { commit };
  const [tree, ...fromEach] = await Promise.all([
    Tree.ofCommit(repo, commit),
    ...(bases.length > 0 ? bases : [undefined]).map((base) => changesSince(repo, base, side)),
  ]);
  const changes = commonChanges(fromEach);
  return {
    side,
    index,
    tree,
    changes,
    allChanges: changes,
    bases,
    isCommitted: true,
    read: (entries) => readFromGit(project, tree, entries),
    peek: (entry) => workingCopyOf(repo, entry, maxFileSize),
  };
}
