/** Lays files out at their paths, for a program to run among them. */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { changesOnDisk } from "../git/changes.ts";
import { checkOutEntries, type Entry, SUBMODULE } from "../git/tree.ts";
import { attempt, errorCode, UserError } from "../system/errors.ts";
import {
  allDirectoriesAbove,
  baseName,
  directoryOf,
  onDisk,
  portablePath,
} from "../system/paths.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type { SnapshotRequest, SourceFile } from "../tools/tool.ts";
import type { Selection } from "./select.ts";

/** Dot files, and the names and formats in which programs keep their settings. */
const SETTINGS =
  /^\.|^_clang-|rc$|\.(toml|ya?ml|jsonc?|json5|cfg|ini|conf|neon|dist)$|\.config\.[cm]?[jt]s$|^(go\.(mod|work)|rust-toolchain|Gemfile(\.lock)?|cpanfile)$/;

const DEPENDENCIES = ["node_modules", ".venv", "local"];

/** `drafts` are all files of the run as they now are; a whole tree has those too. */
export async function checkOut(
  selection: Selection,
  drafts: readonly SourceFile[],
  { files, also = [], whole, links }: SnapshotRequest,
): Promise<string> {
  const { repo, scope, scratch } = selection;
  const top = scratch.newDirectory();
  if (whole) {
    await scope.tree.checkOut(top, scratch);
    if (scope.side === "working") await copyEdits(selection, top);
  } else {
    await checkOutEntries(repo, await settingsFor(selection, files, also), top, scratch);
  }
  // Many tools look upwards for their settings until they meet this.
  fs.mkdirSync(`${top}/.git`);
  overlay(selection, top, whole ? drafts : files);
  if (links)
    await linkDependencies(
      selection,
      top,
      whole ? [...scope.tree.entries.values(), ...files] : files,
    );
  return top;
}

async function settingsFor(
  { staged: { tree } }: Selection,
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
async function copyEdits({ repo }: Selection, top: string): Promise<void> {
  for (const { path } of await changesOnDisk(repo)) {
    if (SETTINGS.test(baseName(path)) || readWorkingFile(top, path, 0) === "special") continue;
    fs.rmSync(onDisk(top, path), { force: true });
    if (readWorkingFile(repo.root, path, 0) === "special") continue;
    attempt(() => fs.cpSync(`${repo.root}/${path}`, `${top}/${path}`));
  }
}

function overlay({ scope }: Selection, top: string, files: readonly SourceFile[]): void {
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
    const mode = scope.tree.entries.get(path)?.mode === "100755" ? 0o755 : 0o644;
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
  { repo, scope }: Selection,
  top: string,
  files: readonly { path: string }[],
): Promise<void> {
  const present = [...allDirectoriesAbove(files)]
    .flatMap((directory) => DEPENDENCIES.map((name) => directory + name))
    .filter((path) => fs.existsSync(`${repo.root}/${path}`) && !fs.existsSync(`${top}/${path}`));
  // A directory named "local" that is not ignored may be source that someone forgot to add.
  const doubtful = present.filter((path) => baseName(path) === "local");
  const ignored = await ignoredAmong(repo, doubtful);
  // A submodule's files are not in the index, and a checkout leaves its directory empty.
  const submodules = files
    .map(({ path }) => path)
    .filter((path) => scope.tree.entries.get(path)?.mode === SUBMODULE);
  for (const path of submodules) attempt(() => fs.rmdirSync(`${top}/${path}`));
  for (const path of [
    ...present.filter((path) => !doubtful.includes(path)),
    ...ignored,
    ...submodules,
  ]) {
    attempt(() => fs.symlinkSync(`${repo.root}/${path}`, `${top}/${path}`));
  }
}
