/** What a repository holds, as far as `init` needs to know. */
import fs from "node:fs";
import { untrackedFiles } from "../../git/attributes.ts";
import type { Repository } from "../../git/repository.ts";
import type { Staged } from "../../git/staged.ts";
import { decodeSettings } from "../../system/text.ts";
import { readWorkingFile } from "../../system/working-file.ts";

export interface ProjectFiles {
  /** The project's own files, without those that it only carries along. */
  paths: string[];
  read(path: string): Promise<string>;
}

const FOREIGN = /(^|\/)(node_modules|vendor|third_party|\.venv|(__)?fixtures(__)?|testdata)\//;
const MAX_READ = 1024 * 1024;

export async function projectFiles(
  repo: Repository,
  { tree, parents }: Staged,
): Promise<ProjectFiles> {
  // Settings at the top count before they are added, and so does all of a project that has just begun.
  const untracked =
    parents.length === 0
      ? await untrackedFiles(repo)
      : fs.readdirSync(repo.root).filter((name) => /rc\b|config|^biome\./.test(name));
  const paths = [...new Set([...tree.paths(), ...untracked])];
  return {
    paths: paths.filter((path) => !FOREIGN.test(path)),
    async read(path) {
      const bytes = readWorkingFile(repo.root, path, MAX_READ);
      if (typeof bytes !== "string") return decodeSettings(bytes);
      return (await tree.readSettings(path).catch(() => undefined)) ?? "";
    },
  };
}
