/** Reads versions from the side that a source shows: git, or the disk. */
import { MAX_OUTPUT } from "../../exec/environment.ts";
import type { Side } from "../../git/changes.ts";
import type { Entry, Tree } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import { readFromDisk } from "./from-disk.ts";
import { readFromGit } from "./from-git.ts";
import { withAttributes } from "./text-files.ts";
import { absentVersion, type FilesRead, type Reader, type Version } from "./version.ts";

interface TreeOnSide {
  side: Side;
  tree: Tree;
}

export function readInView(
  reader: Reader,
  { side, tree }: TreeOnSide,
  entries: readonly Entry[],
): Promise<FilesRead> {
  return (side === "working" ? readFromDisk : readFromGit)(reader, tree, entries);
}

/**
 * Reads the files that a command has edited, even binary files, large files, and files that do not exist yet.
 */
export async function readAnyKind(
  project: Project,
  view: TreeOnSide,
  paths: readonly string[],
): Promise<Map<string, Version>> {
  const { repo, scratch } = project;
  const { tree } = view;
  const reader = { repo, scratch, maxFileSize: MAX_OUTPUT, takesBinary: true };
  const entries = paths.flatMap((path) => tree.entries.get(path) ?? []);
  const { files } = await readInView(reader, view, entries);
  const added = paths.filter((path) => !tree.has(path)).map((path) => ({ path }));
  const absent = (added.length > 0 ? await withAttributes(repo, added) : [])
    .filter(({ conversion }) => !conversion.filter)
    .map((file) => absentVersion(reader, file));
  return new Map([...files, ...absent].map((file) => [file.path, file]));
}
