/** The packages in subdirectories that install hooks for the whole repository, as `frontend/` does beside a backend. */
import path from "node:path";
import type { Repository } from "../git/repository.ts";
import { type ConfiguredManager, configuredManagers } from "../install/old-managers.ts";
import { readText } from "../system/optional-files.ts";
import { baseName, directoryOf } from "../system/paths.ts";

/** The prefixes of those below `prefix`, less those whose hooks are known from `prefix` anyway. */
export function packagesWithHooks(
  { root, hooksDir }: Pick<Repository, "root" | "hooksDir">,
  prefix: string,
  paths: readonly string[],
): string[] {
  const known = configuredManagers(root, prefix).flatMap(({ hookFiles }) => hookFiles);
  const inUse = `${path.relative(root, hooksDir)}/`;

  function installsHooks(directory: string, manager: ConfiguredManager): boolean {
    const { name, files, hookFiles, key, scripts } = manager;
    const own = files.filter((file) => file.startsWith(directory) && !known.includes(file));
    // A plain `husky` in a subdirectory finds no .git, so the script has to name the way from the top.
    if (own.some((file) => hookFiles.includes(file)))
      return inUse.startsWith(directory) || scripts.some(([, line]) => /\bcd +\.\./.test(line));
    if (!key && own.length === 0) return false;
    const manifest = readText(`${root}/${directory}package.json`) ?? "";
    // husky 4 installs its hooks without a script.
    return name === "husky"
      ? /"husky"\s*:\s*"[\^~]?[0-4]\./.test(manifest)
      : name === "simple-git-hooks" && scripts.length > 0;
  }

  return paths
    .filter((each) => baseName(each) === "package.json")
    .map(directoryOf)
    .filter((directory) => directory !== prefix)
    .filter((directory) =>
      configuredManagers(root, directory).some((manager) => installsHooks(directory, manager)),
    );
}

/** `prefix`, unless it has no hook manager and just one package below it has. */
export function ownerOfHooks(repo: Repository, prefix: string, paths: readonly string[]): string {
  if (configuredManagers(repo.root, prefix).length > 0) return prefix;
  const [only = prefix, ...others] = packagesWithHooks(repo, prefix, paths);
  return others.length > 0 ? prefix : only;
}
