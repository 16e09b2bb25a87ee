/** Runs git's clean and smudge filters on many files at once. */
import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import { allDirectoriesAbove, directoryOf, onDisk, quotePath } from "../system/paths.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";
import { checkOutEntries, type Entry } from "./tree.ts";

/** The working form of each entry, by path. An entry that is over `maxSize` is left out. */
export async function smudge(
  repo: Repository,
  entries: readonly Entry[],
  maxSize: number,
  scratch: Scratch,
): Promise<Map<string, Stored>> {
  const contents = new Map<string, Stored>();
  if (entries.length === 0) return contents;
  const directory = scratch.newDirectory();
  await checkOutEntries(repo, entries, directory, scratch);
  for (const { path } of entries) {
    const bytes = readWorkingFile(directory, path, maxSize);
    if (typeof bytes !== "string") contents.set(path, scratch.store(bytes));
  }
  return contents;
}

/** The id of the blob that `git add` would store for each working file, by path. */
export async function clean(
  repo: Repository,
  files: readonly { path: string; content: Stored }[],
  scratch: Scratch,
  flags: ["-w"] | [],
): Promise<Map<string, string>> {
  if (files.length === 0) return new Map();
  // hash-object picks the filter by the path that it reads, so it gets a working tree of its own.
  const tree = scratch.newDirectory();
  for (const { path, content } of files) {
    fs.mkdirSync(onDisk(tree, directoryOf(path)), { recursive: true });
    fs.copyFileSync(content.file, onDisk(tree, path), fs.constants.COPYFILE_EXCL);
  }
  for (const directory of allDirectoriesAbove(files)) {
    const path = `${directory}.gitattributes`;
    attempt(() =>
      fs.copyFileSync(onDisk(repo.root, path), onDisk(tree, path), fs.constants.COPYFILE_EXCL),
    );
  }
  const args = [
    ...(await filtersInRealTree(repo)),
    "-c",
    "core.safecrlf=false",
    "hash-object",
    ...flags,
    "--stdin-paths",
  ];
  const output = await repo.git(args, {
    cwd: tree,
    env: { GIT_WORK_TREE: tree, TIDYHOOK_ROOT: repo.root },
    input: Buffer.from(files.map(({ path }) => `${quotePath(path)}\n`).join("")),
  });
  const oids = splitLines(output);
  return new Map(files.map(({ path }, i) => [path, present(oids[i], `the id of ${path}`)]));
}

/**
 * Flags for a git that works in another directory, with TIDYHOOK_ROOT set. With these flags, the filters
 * still run in the real working tree, where their scripts and keys are.
 */
export async function filtersInRealTree(repo: Repository): Promise<string[]> {
  const prelude = 'cd "$TIDYHOOK_ROOT" || exit; GIT_WORK_TREE=$TIDYHOOK_ROOT;';
  return [...(await repo.config())]
    .filter(([key, command]) => command && /^filter\..+\.(clean|smudge|process)$/.test(key))
    .flatMap(([key, command]) => ["-c", `${key}=${prelude} ${command}`]);
}
