/** What the snapshot and the partial copy share. */
import fs from "node:fs";
import type { Tree } from "../git/tree.ts";
import { attempt, errorCode, UserError } from "../system/errors.ts";
import { baseName, directoriesAbove, directoryOf, onDisk, portablePath } from "../system/paths.ts";
import type { SourceFile } from "../tool/tool.ts";

/** Dot files, and the names and formats in which programs keep their settings. */
const SETTINGS =
  /^\.|^_clang-|rc$|\.(toml|ya?ml|jsonc?|json5|cfg|ini|conf|neon|dist)$|\.config\.[cm]?[jt]s$|^(go\.(mod|work)|rust-toolchain|Gemfile(\.lock)?|cpanfile)$/;

export const isSettingsFile = (path: string): boolean => SETTINGS.test(baseName(path));

/** Puts files into a copy of the project, in place of what is at their paths. */
export function writeFiles(top: string, tree: Tree, files: readonly SourceFile[]): void {
  for (const { path } of files) {
    if (isBelowLink(top, path))
      throw new UserError(
        "lies below something that is not a directory in the index",
        "Stage that change too.",
        { path },
      );
    for (const name of [path, portablePath(path)])
      fs.rmSync(onDisk(top, name), { force: true, recursive: true });
  }
  for (const { path, content } of files) {
    const file = `${top}/${portablePath(path)}`;
    const mode = tree.entries.get(path)?.mode === "100755" ? 0o755 : 0o644;
    fs.mkdirSync(directoryOf(file), { recursive: true });
    try {
      fs.writeFileSync(file, content.read(), { flag: "wx", mode });
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
      throw nameCollision(path);
    }
  }
}

export const nameCollision = (path: string): UserError =>
  new UserError(
    "has a name that this file system cannot tell from another's",
    "Rename one of them.",
    { path },
  );

/** A write to such a path could leave the copy. */
export function isBelowLink(top: string, path: string): boolean {
  return directoriesAbove(path)
    .slice(0, -1)
    .some(
      (above) =>
        attempt(() => fs.lstatSync(onDisk(top, above.slice(0, -1))))?.isDirectory() === false,
    );
}
