/** What the snapshot and the partial copy share. */
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { MAX_OUTPUT } from "../exec/environment.ts";
import { attempt, errorCode, UserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import { directoriesAbove, directoryOf, onDisk, portablePath } from "../system/paths.ts";
import type { Scratch } from "../system/scratch.ts";
import {
  isGone,
  modeOf,
  readWorkingFile,
  removeEmptyDirectories,
  type Unread,
} from "../system/working-file.ts";
import { type Edit, type FileState, isSameState, modeFor } from "../tool/edit.ts";
import type { Call } from "./place.ts";

/** Writes these file states into a copy of the project, replacing whatever is at the paths. */
export function writeFiles(top: string, states: ReadonlyMap<string, FileState>): void {
  for (const [path, state] of states) if (state === "absent") removeFile(top, path);
  const files = [...states].flatMap(([path, state]) =>
    state === "absent" ? [] : { path, ...state },
  );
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
  for (const { path, content, mode } of files) {
    const file = `${top}/${portablePath(path)}`;
    fs.mkdirSync(directoryOf(file), { recursive: true });
    try {
      fs.writeFileSync(file, content.read(), {
        flag: "wx",
        mode: mode === "100755" ? 0o755 : 0o644,
      });
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
      throw nameCollision(path);
    }
  }
}

export function removeFile(top: string, path: string): void {
  if (isBelowLink(top, path) || isGone(top, path)) return;
  fs.rmSync(onDisk(top, path));
  removeEmptyDirectories(top, path);
}

/** A file in a copy. A tool may make a file `growth` bytes larger than any other output. */
export function readState(
  top: string,
  path: string,
  scratch: Scratch,
  growth = 0,
): FileState | Unread {
  const bytes = readWorkingFile(top, path, MAX_OUTPUT + growth);
  if (typeof bytes === "string") return isGone(top, path) ? "absent" : bytes;
  return { content: scratch.store(bytes), mode: modeFor(modeOf(top, path) ?? 0) };
}

/**
 * Notes the state, in a copy, of the files that a call is to rewrite. Returns a function that gives the edits
 * to the files.
 */
export function watchGivenFiles(top: string, call: Call, scratch: Scratch): () => Edit[] {
  const { step, request } = call;
  const files = request.access === "rewrite" ? request.files : [];
  const modes = files.map(({ path }) => modeFor(modeOf(top, portablePath(path)) ?? 0));
  const where = { kind: "copy", tools: [step.name] } as const;
  return () =>
    files.flatMap(({ path, content }, i): Edit[] => {
      const before = { content, mode: present(modes[i], `the mode of ${path}`) };
      const after = readState(top, portablePath(path), scratch, 4 * content.size);
      const edit = { path, before, after, givenTo: "rewrite", isStaged: false, where } as const;
      return isSameState(before, after) ? [] : [edit];
    });
}

export const nameCollision = (path: string): UserError =>
  new UserError(
    "has a name that this file system cannot tell from another's",
    "Rename one of them.",
    { path },
  );

/** A write to a path below a symlink could land outside the copy. */
export function isBelowLink(top: string, path: string): boolean {
  return directoriesAbove(path)
    .slice(0, -1)
    .some(
      (above) =>
        attempt(() => fs.lstatSync(onDisk(top, above.slice(0, -1))))?.isDirectory() === false,
    );
}

/** mypy and Python treat a file as unchanged if its size and the second of its last change are the same. */
export async function untilChangeShows(
  top: string,
  states: ReadonlyMap<string, FileState>,
): Promise<void> {
  const now = Date.now();
  const start = now - (now % 1000);
  const isAtRisk = [...states].some(([path, state]) => {
    const stats = attempt(() => fs.lstatSync(`${top}/${portablePath(path)}`));
    return (
      state !== "absent" &&
      !!stats &&
      stats.mtimeMs >= start &&
      stats.size === state.content.read().length
    );
  });
  // The file system's clock lags a little.
  if (isAtRisk) await sleep(start + 1020 - now);
}
