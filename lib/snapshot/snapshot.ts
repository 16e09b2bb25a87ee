/** Lays files out at their paths, for a program to run among them. */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { changesOnDisk, type Side } from "../git/changes.ts";
import type { Repository } from "../git/repository.ts";
import { checkOutEntries, type Entry, SUBMODULE, type Tree } from "../git/tree.ts";
import { attempt, errorCode, UserError } from "../system/errors.ts";
import {
  allDirectoriesAbove,
  baseName,
  directoryOf,
  onDisk,
  portablePath,
} from "../system/paths.ts";
import type { Scratch } from "../system/scratch.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type { SnapshotRequest, SourceFile } from "../tools/tool.ts";

/** Dot files, and the names and formats in which programs keep their settings. */
const SETTINGS =
  /^\.|^_clang-|rc$|\.(toml|ya?ml|jsonc?|json5|cfg|ini|conf|neon|dist)$|\.config\.[cm]?[jt]s$|^(go\.(mod|work)|rust-toolchain|Gemfile(\.lock)?|cpanfile)$/;

const DEPENDENCIES = ["node_modules", ".venv", "local"];

interface Source {
  repo: Repository;
  scratch: Scratch;
  /** Where settings come from. */
  staged: Tree;
  side: Side;
  tree: Tree;
}

export class Snapshots {
  constructor(private readonly source: Source) {}

  /** `drafts` are all files of the run as they now are; a whole tree has those too. */
  checkOut(drafts: readonly SourceFile[], request: SnapshotRequest): Promise<string> {
    return checkOut(this.source, drafts, request);
  }
}

async function checkOut(
  source: Source,
  drafts: readonly SourceFile[],
  { files, also = [], whole, links }: SnapshotRequest,
): Promise<string> {
  const { repo, tree, side, scratch } = source;
  const top = scratch.newDirectory();
  if (whole) {
    await tree.checkOut(top, scratch);
    if (side === "working") await copyEdits(source, top);
  } else {
    await checkOutEntries(repo, await settingsFor(source, files, also), top, scratch);
  }
  // Many tools look upwards for their settings until they meet this.
  fs.mkdirSync(`${top}/.git`);
  overlay(source, top, whole ? drafts : files);
  if (links)
    await linkDependencies(source, top, whole ? [...tree.entries.values(), ...files] : files);
  return top;
}

async function settingsFor(
  { staged: tree }: Source,
  files: readonly SourceFile[],
  also: readonly string[],
): Promise<Entry[]> {
  const directories = allDirectoriesAbove(files);
  const settings = [...tree.entries.values()].filter(
    ({ path }) =>
      also.includes(path) || (directories.has(directoryOf(path)) && SETTINGS.test(baseName(path))),
  );
  const targets = await Promise.all(
    settings.map(({ path }) => tree.follow(path).catch(() => undefined)),
  );
  return [...settings, ...targets.filter((entry) => entry !== undefined)];
}

/** For `check` and `fix`, the tree has the unstaged edits too, save those to settings. */
async function copyEdits({ repo }: Source, top: string): Promise<void> {
  for (const { path } of await changesOnDisk(repo)) {
    if (SETTINGS.test(baseName(path)) || readWorkingFile(top, path, 0) === "special") continue;
    fs.rmSync(onDisk(top, path), { force: true });
    if (readWorkingFile(repo.root, path, 0) === "special") continue;
    attempt(() => fs.cpSync(`${repo.root}/${path}`, `${top}/${path}`));
  }
}

function overlay({ tree }: Source, top: string, files: readonly SourceFile[]): void {
  for (const { path } of files) {
    // A link among the staged settings must not lead a write out of the snapshot.
    if (readWorkingFile(top, directoryOf(path) + ".git", 0) === "special" && directoryOf(path)) {
      throw new UserError(
        "lies below something that is not a directory in the index",
        "Stage that change too.",
        { path },
      );
    }
    fs.rmSync(onDisk(top, path), { force: true });
  }
  for (const { path, content } of files) {
    const file = `${top}/${portablePath(path)}`;
    const mode = tree.entries.get(path)?.mode === "100755" ? 0o755 : 0o644;
    fs.mkdirSync(directoryOf(file), { recursive: true });
    try {
      fs.writeFileSync(file, content.read(), { flag: "wx", mode });
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
      throw new UserError(
        "has a name that this file system cannot tell from another's",
        "Rename one of them.",
        { path },
      );
    }
  }
}

async function linkDependencies(
  { repo, tree }: Source,
  top: string,
  files: readonly { path: string }[],
): Promise<void> {
  const present = [...allDirectoriesAbove(files)]
    .flatMap((directory) => DEPENDENCIES.map((name) => directory + name))
    .filter((path) => fs.existsSync(`${repo.root}/${path}`) && !fs.existsSync(`${top}/${path}`));
  // A directory named "local" that is not ignored may be source that someone forgot to add.
  const uncertain = present.filter((path) => baseName(path) === "local");
  const ignored = await ignoredAmong(repo, uncertain);
  // A submodule's files are not in the index, and a checkout leaves its directory empty.
  const submodules = files
    .map(({ path }) => path)
    .filter((path) => tree.entries.get(path)?.mode === SUBMODULE);
  for (const path of submodules) attempt(() => fs.rmdirSync(`${top}/${path}`));
  for (const path of [
    ...present.filter((path) => !uncertain.includes(path)),
    ...ignored,
    ...submodules,
  ]) {
    attempt(() => fs.symlinkSync(`${repo.root}/${path}`, `${top}/${path}`));
  }
}
