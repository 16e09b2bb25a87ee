import { configuredWords } from "../config/options.ts";
import { filesNamedIn } from "../exec/commands/named-files.ts";
import { readFromGit } from "../pipeline/read/from-git.ts";
import type { Version } from "../pipeline/read/version.ts";
import type { View } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { isFixer, type Step } from "../project/steps.ts";
import { toolSettingsAmong } from "../project/tool-settings.ts";

/**
 * The staged project, as the view for versions that come from elsewhere. An old version of a settings file or
 * of a script must not decide how the other files are formatted.
 */
export async function stagedView(
  project: Project,
  steps: readonly Step[],
  versions: readonly Version[],
): Promise<View> {
  const { index } = project;
  const { tree } = index;
  const paths = [...new Set(versions.map(({ path }) => path))];
  const named = steps
    .filter(isFixer)
    .flatMap(({ options }) => filesNamedIn(configuredWords(options), tree, options.cwd));
  const settings = new Set([
    ...(await toolSettingsAmong(project, paths)),
    ...paths.filter((path) => named.includes(path)),
  ]);
  const entries = [...settings].flatMap((path) => tree.entries.get(path) ?? []);
  const { files: stagedSettings } = await readFromGit(project, tree, entries);
  return { side: "index", tree, index, stagedSettings };
}
