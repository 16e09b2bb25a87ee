/** Removes what the tools of the last run have left in the snapshot. Output must not outlive its source. */
import fs from "node:fs";
import type { LeftOutput } from "../ecosystems/ecosystem.ts";
import { reusableOutput } from "../ecosystems/ecosystems.ts";
import { attempt } from "../system/errors.ts";
import { isCache, isCacheDirectory } from "../ecosystems/file-kinds.ts";
import { allDirectoriesAbove, decodePath, encodePath } from "../system/paths.ts";
import { removeAll } from "../system/scratch.ts";

export interface Leftovers extends Omit<LeftOutput, "files"> {
  /** Absolute paths. A directory stands for all that is in it. */
  untracked: readonly string[];
  /** The absolute paths of the links and of the copies of ignored files. */
  placed: readonly string[];
}

/** What the snapshot has besides the tracked and the placed files. A directory comes before its contents. */
export function findLeftovers({
  untracked,
  placed,
}: Pick<Leftovers, "untracked" | "placed">): Record<"caches" | "files" | "directories", string[]> {
  const found = { caches: [] as string[], files: [] as string[], directories: [] as string[] };
  const planned = new Set(placed);
  const parents = allDirectoriesAbove(placed.map((file) => ({ path: file })));
  const visit = (file: string): void => {
    if (!parents.has(`${file}/`)) {
      if (planned.has(file)) return;
      if (isCache(file) || isCacheDirectory(file)) return void found.caches.push(file);
      if (!attempt(() => fs.lstatSync(encodePath(file)))?.isDirectory())
        return void found.files.push(file);
      found.directories.push(file);
    }
    for (const name of attempt(() => fs.readdirSync(encodePath(file), "buffer")) ?? [])
      visit(`${file}/${decodePath(name)}`);
  };
  for (const file of untracked) visit(file);
  return found;
}

export function removeLeftovers(leftovers: Leftovers): void {
  const { files, directories } = findLeftovers(leftovers);
  const kept = new Set(reusableOutput({ ...leftovers, files }));
  for (const file of files) if (!kept.has(file)) removeAll(encodePath(file));
  for (const directory of directories.reverse()) attempt(() => fs.rmdirSync(encodePath(directory)));
}
