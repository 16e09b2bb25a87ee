/** Installed packages, and whatever else the snapshot only links to. */
import fs from "node:fs";
import { stateFilesIn } from "../ecosystems/ecosystems.ts";
import { isCacheOrScratch } from "../ecosystems/file-kinds.ts";
import { sitesOf } from "../ecosystems/python.ts";
import { digest } from "../system/hash.ts";
import { childrenOf } from "../system/optional-files.ts";
import { ancestorsOf } from "../system/paths.ts";
import { stampOf } from "../system/stamp.ts";
import type { InputList } from "./input-list.ts";

/**
 * Looking at more files than this takes longer than a commit should, so a larger tree counts by its state
 * file.
 */
const MAX_WALKED = 5000;

/**
 * The installations and the other trees that hold these real paths. A package may need the other packages of
 * its installation.
 */
export function treesHolding(targets: Iterable<string>): string[] {
  const isInstallation = new Map<string, boolean>();
  const trees = new Set<string>();
  for (const target of targets) {
    const outermost = ancestorsOf(target)
      .slice(1)
      .findLast((above) => {
        if (!isInstallation.has(above))
          isInstallation.set(
            above,
            above.endsWith("/node_modules") || stateFilesIn(above).length > 0,
          );
        return isInstallation.get(above);
      });
    trees.add(outermost ?? target);
  }
  return [...trees].filter(
    (tree) =>
      !ancestorsOf(tree)
        .slice(1)
        .some((above) => trees.has(above)),
  );
}

export function addTree(inputs: InputList, tree: string): void {
  const stateFiles = stateFilesIn(tree);
  for (const file of stateFiles) inputs.addStamp(file);
  const [first] = stateFiles;
  const size =
    first && inputs.remember(`size of ${tree}`, first, () => (isLarge(tree) ? "large" : "small"));
  if (size === "large") addPackageNames(inputs, tree);
  else addFiles(inputs, tree);
}

function addFiles(inputs: InputList, tree: string): void {
  const children = inputsIn(tree);
  if (children.length === 0) inputs.addStamp(tree);
  for (const [file, type] of children) {
    const stamps = stampsBelow(inputs, file, type);
    if (stamps.length > 0) inputs.add(file, digest(stamps.join("\n")));
  }
}

function inputsIn(directory: string): [file: string, type: fs.Dirent][] {
  return childrenOf(directory)
    .map((child): [string, fs.Dirent] => [`${directory}/${child.name}`, child])
    .filter(([file]) => !isCacheOrScratch(file) && !file.endsWith("/.git"));
}

/** Directories have no stamp here, as a new cache in a directory changes nothing. */
function stampsBelow(inputs: InputList, file: string, type: fs.Dirent): string[] {
  if (inputs.isExcused(file)) return [];
  if (!type.isDirectory()) return [`${file} ${stampOf(file)}`];
  if (!file.endsWith("/node_modules") || stateFilesIn(file).length === 0)
    return inputsIn(file).flatMap(([child, its]) => stampsBelow(inputs, child, its));
  addTree(inputs, file);
  return [];
}

function isLarge(tree: string): boolean {
  const directories = [tree];
  let count = 0;
  for (const directory of directories) {
    const children = inputsIn(directory);
    if ((count += children.length) > MAX_WALKED) return true;
    for (const [file, type] of children) if (type.isDirectory()) directories.push(file);
  }
  return false;
}

/** pip and uv have no single state file. They write a `.dist-info` directory for each package. */
function addPackageNames(inputs: InputList, tree: string): void {
  for (const directory of [tree, ...sitesOf(tree)])
    for (const [file] of inputsIn(directory))
      inputs.add(file, /\.(dist-info|pth)$/.test(file) ? stampOf(file) : "there");
}
