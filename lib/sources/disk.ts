/** The working files as a source. The results replace the files, and nothing is staged. */
import { changesOnDisk, withoutTouched } from "../git/changes.ts";
import { changedAmong } from "../pipeline/draft.ts";
import { readFromGit } from "../pipeline/read/from-git.ts";
import type { ChangeSet, WorkingSource } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { toolSettingsAmong } from "../project/tool-settings.ts";
import { mirror } from "./mirror.ts";
import { treeSource } from "./tree-source.ts";
import { planWorkingCopies } from "./working-copies.ts";

export async function diskSource(project: Project, change: ChangeSet): Promise<WorkingSource> {
  const { repo, index } = project;
  const edited = (await withoutTouched(repo, await changesOnDisk(repo))).map(({ path }) => path);
  const settings = (await toolSettingsAmong(project, edited)).flatMap(
    (path) => index.tree.entries.get(path) ?? [],
  );
  const { files: stagedSettings } = await readFromGit(project, index.tree, settings);
  for (const { path } of stagedSettings) index.tree.editedSettings.add(path);
  return {
    ...treeSource(project, { side: "working", tree: index.tree, index, stagedSettings }, change),
    async write(workspace, formatted) {
      project.repo.removeLeftovers();
      const drafts = changedAmong(formatted.drafts);
      return mirror(project, drafts, await planWorkingCopies(workspace, formatted, drafts));
    },
    reread() {
      return Promise.resolve(this);
    },
  };
}
