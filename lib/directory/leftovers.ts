/** Removes what the tools of the last run have left in the snapshot. Output must not outlive its source. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../system/errors.ts";
import { isCache } from "../ecosystems/file-kinds.ts";
import { readText } from "../system/optional-files.ts";
import { allDirectoriesAbove, baseName, decodePath, encodePath } from "../system/paths.ts";
import { removeAll } from "../system/scratch.ts";

const TSC_OUTPUT = /\.([cm]?jsx?|d\.[cm]?ts|json)(\.map)?$/;

export interface Leftovers {
  /** Absolute paths. A directory stands for all that is in it. */
  untracked: readonly string[];
  /** The absolute paths that hold copies of ignored files, or links. */
  placed: readonly string[];
  /** Whether any of those is new or gone. */
  hasPlacedChanged: boolean;
  /** When a tsconfig file was last written. */
  settingsTime: () => number;
}

/** What is there beside the tracked and the placed files. A directory comes before its contents. */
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
      if (isCache(file) || fs.existsSync(`${file}/CACHEDIR.TAG`))
        return void found.caches.push(file);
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
  const { hasPlacedChanged, settingsTime } = leftovers;
  const { files, directories } = findLeftovers(leftovers);
  const kept = new Set<string>();
  const outputs = files.filter((file) => TSC_OUTPUT.test(file));
  // A copy may just have replaced or removed output that the build info vouches for.
  for (const info of hasPlacedChanged ? [] : files.filter((file) => file.endsWith(".tsbuildinfo")))
    for (const file of reusable(info, outputs, settingsTime)) kept.add(file);
  for (const file of files) if (!kept.has(file)) removeAll(encodePath(file));
  for (const directory of directories.reverse()) attempt(() => fs.rmdirSync(encodePath(directory)));
}

/**
 * tsc does not write again what its build info lists, so that file and its output stay or go together.
 * They stay while every source is still there.
 */
function reusable(info: string, outputs: readonly string[], settingsTime: () => number): string[] {
  const text = readText(info) ?? "";
  if (text.includes('"outFile"')) return [];
  if (outputs.length === 0) return [info];
  const sources = Array.from(
    text.matchAll(/"(\.\.?\/[^"]+\.(?:[cm]?[jt]sx?|json))"/g),
    ([, name = ""]) => name,
  )
    .filter((name) => !name.includes("/node_modules/"))
    .map((name) => path.join(info, "..", name));
  // On a disk that ignores case, tsc writes the names in lower case.
  const stemOf = (file: string): string => baseName(file).replace(/\..*/s, "").toLowerCase();
  const stems = new Set(sources.map(stemOf));
  const own = outputs.filter((file) => stems.has(stemOf(file)));
  // Under `noEmit`, files with those names are another program's output.
  const isCurrent = (): boolean =>
    !text.includes('"affectedFilesPendingEmit"') &&
    sources.every((file) => fs.existsSync(file)) &&
    settingsTime() <= fs.statSync(info).mtimeMs;
  return own.length === 0 || isCurrent() ? [info, ...own] : [];
}
