/** Hooks of an old manager that do not belong in the project's config. */
import { ignoredAmong } from "../git/attributes.ts";
import type { Repository } from "../git/repository.ts";
import type { Tree } from "../git/tree.ts";
import type { ConfiguredManager } from "../install/old-managers.ts";
import { packagesWithHooks } from "./hook-packages.ts";
import { ownSettings, type ProjectFiles } from "./project-files.ts";
import { Translation } from "./task.ts";

/** Git has one set of hooks, so only the team knows whose hooks ran where several packages install theirs. */
export function hooksOfPackages(
  repo: Repository,
  projectFiles: ProjectFiles,
  managers: readonly ConfiguredManager[],
): Translation[] {
  const translated = managers.flatMap(({ hookFiles }) => hookFiles);
  return packagesWithHooks(repo, projectFiles.prefix, ownSettings(projectFiles))
    .filter((directory) => !translated.some((file) => file.startsWith(directory)))
    .map((directory) => {
      const translation = new Translation(`${directory}package.json`);
      translation.leaveOut(
        "the hooks that this package installs",
        "they are not the only hooks of the repository",
        `run \`tidyhook init\` in ${directory}, which prints the tools to add`,
      );
      return translation;
    });
}

/** A hook file that git ignores belongs to one user. Gives the managers without those files, and a note on each file. */
export async function splitPrivateHooks(
  repo: Repository,
  tree: Tree,
  managers: readonly ConfiguredManager[],
): Promise<[ConfiguredManager[], Translation[]]> {
  const untracked = managers
    .flatMap(({ hookFiles }) => hookFiles)
    .filter((file) => !tree.has(file));
  const ignored = await ignoredAmong(repo, untracked);
  const isShared = (file: string): boolean => !ignored.includes(file);
  return [
    managers.map((manager) => ({
      ...manager,
      files: manager.files.filter(isShared),
      hookFiles: manager.hookFiles.filter(isShared),
    })),
    ignored.map((file) => {
      const translation = new Translation(file);
      translation.isPrivate = true;
      translation.leaveOut(
        "all of it",
        "git ignores the file, so the hook is yours alone",
        "a tool in .tidyhook.local.yml",
      );
      return translation;
    }),
  ];
}
