/** The working files. Their results replace them, and nothing is staged. */
import { type Change, changesOnDisk, withoutTouched } from "../git/changes.ts";
import { changedAmong } from "../pipeline/draft.ts";
import { readFromDisk, readFromGit } from "../pipeline/read.ts";
import type { WritableSource } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { toolSettingsAmong } from "../project/tool-settings.ts";
import { mirror } from "./mirror.ts";
import { planWorkingCopies } from "./working-copies.ts";

export async function diskSource(
  project: Project,
  changes: readonly Change[],
  bases: readonly string[] = [],
): Promise<WritableSource> {
  const { repo, index } = project;
  const edited = (await withoutTouched(repo, await changesOnDisk(repo))).map(({ path }) => path);
  const settings = (await toolSettingsAmong(project, edited)).flatMap(
    (path) => index.tree.entries.get(path) ?? [],
  );
  const { files: stagedSettings } = await readFromGit(project, index.tree, settings);
  for (const { path } of stagedSettings) index.tree.editedSettings.add(path);
  return {
    side: "working",
    index,
    tree: index.tree,
    changes,
    allChanges: changes,
    bases,
    stagedSettings,
    remakesTargets: true,
    isAllOrNothing: false,
    read: (entries) => readFromDisk(project, index.tree, entries),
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
