/** The working files. Their results replace them, and nothing is staged. */
import type { Change } from "../git/changes.ts";
import { changedAmong } from "../pipeline/draft.ts";
import { readFromDisk } from "../pipeline/read.ts";
import type { WritableSource } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { mirror, prepareMirror } from "./mirror.ts";

export function diskSource(
  project: Project,
  changes: readonly Change[],
  bases: readonly string[] = [],
): WritableSource {
  const { index } = project;
  return {
    side: "working",
    index,
    tree: index.tree,
    changes,
    allChanges: changes,
    bases,
    remakesTargets: true,
    isAllOrNothing: false,
    read: (entries) => readFromDisk(project, index.tree, entries),
    async write(workspace, { drafts, assignments }) {
      project.repo.removeLeftovers();
      return mirror(project, await prepareMirror(workspace, assignments, changedAmong(drafts)));
    },
    reread() {
      return Promise.resolve(this);
    },
  };
}
