/** Reads and replaces files of the working tree, never through a symlink and never in part. */
import fs from "node:fs";
import { promisify } from "node:util";
import { attempt, errorCode } from "./errors.ts";
import { namesInDirectory } from "./optional-files.ts";
import { directoriesAbove, directoryOf, onDisk, stepsTo } from "./paths.ts";
import { isAbandoned, ownedName } from "./scratch.ts";

/** Why there are no bytes. "special" is a symlink, a directory or the like, at or above the path. */
export type Unread = "absent" | "special" | "too-large" | "unreadable";

const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;

export function readWorkingFile(root: string, path: string, maxSize: number): Buffer | Unread {
  return readWith(root, path, (fd, size) => (size > maxSize ? "too-large" : fs.readFileSync(fd)));
}

/** The first bytes of a file of any size. */
export function readWorkingStart(root: string, path: string, length: number): Buffer | Unread {
  const start = Buffer.alloc(length);
  return readWith(root, path, (fd) => start.subarray(0, fs.readSync(fd, start)));
}

function readWith(
  root: string,
  path: string,
  read: (fd: number, size: number) => Buffer | Unread,
): Buffer | Unread {
  let fd: number | undefined;
  try {
    for (const directory of directoriesAbove(path).reverse().slice(1)) {
      if (!fs.lstatSync(onDisk(root, directory.slice(0, -1))).isDirectory()) return "special";
    }
    fd = fs.openSync(onDisk(root, path), O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    const stat = fs.fstatSync(fd);
    return stat.isFile() ? read(fd, stat.size) : "special";
  } catch (error) {
    const code = errorCode(error);
    if (!code) throw error;
    return code === "ENOENT" ? "absent" : code === "ELOOP" ? "special" : "unreadable";
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/**
 * The path that a link leads to in the end. Undefined if the target is missing, or is outside the working
 * tree.
 */
export function targetInTree(root: string, path: string): string | undefined {
  const target = attempt(() => fs.realpathSync(onDisk(root, path)));
  const isInTree = target?.startsWith(`${root}/`) && !target.startsWith(`${root}/.git/`);
  return isInTree ? target?.slice(root.length + 1) : undefined;
}

/** The permissions of a file; undefined if there is none. */
export function modeOf(root: string, path: string): number | undefined {
  return attempt(() => fs.lstatSync(onDisk(root, path)).mode & 0o7777);
}

/** Whether git would say that the file is deleted: a directory is in its place, or a file is above it. */
export function isGone(root: string, path: string): boolean {
  for (const step of stepsTo(path).reverse().slice(1)) {
    const stat = attempt(() => fs.lstatSync(onDisk(root, step)));
    if (!stat?.isDirectory()) return !stat || (stat.isFile() && step !== path);
  }
  return true;
}

/** Permissions, or a change of the executable bits that gives nobody new access. */
export type NewMode = number | "executable" | "not-executable";

/** With no `before` or `after`, there is no file. */
interface Swap {
  path: string;
  before: Buffer | undefined;
  after: Buffer | undefined;
  mode?: NewMode;
}

let copies = 0;

/**
 * For `replaceWorkingFiles` alone. Renames a complete copy over a file, unless the file no longer holds
 * `before`. The copy is made in `staging`, outside the working tree, so that a crash leaves nothing there.
 */
export async function swapFile(
  root: string,
  staging: string,
  { path, before, after, mode }: Swap,
): Promise<boolean> {
  const target = onDisk(root, path);
  const holds = (bytes: Buffer | undefined): boolean => {
    const now = readWorkingFile(root, path, bytes?.length ?? 0);
    return typeof now === "string" ? now === "absent" && !bytes : !!bytes?.equals(now);
  };
  if (!after) {
    if (holds(before)) {
      fs.rmSync(target, { force: true });
      removeEmptyDirectories(root, path);
    }
    return holds(undefined);
  }
  const swapIn = async (copy: Buffer): Promise<boolean> => {
    try {
      const fd = writeLike(copy, after, target, mode);
      await promisify(fs.fsync)(fd).finally(() => fs.closeSync(fd));
      if (!holds(before)) return !mode && holds(after);
      if (!before) fs.mkdirSync(onDisk(root, directoryOf(path)), { recursive: true });
      fs.renameSync(copy, target);
      return true;
    } finally {
      fs.rmSync(copy, { force: true });
    }
  };
  const name = `${ownedName()}-copy${++copies}`;
  try {
    return await swapIn(onDisk(staging, name));
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
  }
  // A rename cannot cross file systems, so the copy has to lie beside the file for an instant.
  // A link in `staging` points to it, for `removeStrayCopies` to find after a crash.
  const copy = onDisk(root, `${directoryOf(path)}.${name}`);
  const pointer = `${staging}/${name}-beside`;
  fs.symlinkSync(copy, pointer);
  return swapIn(copy).finally(() => fs.unlinkSync(pointer));
}

/** Removes the empty directories above a removed file, as `git rm` does. */
export function removeEmptyDirectories(root: string, path: string): void {
  for (const directory of stepsTo(path).slice(1, -1))
    if (!attempt(() => (fs.rmdirSync(onDisk(root, directory)), true))) break;
}

export function removeStrayCopies(staging: string): void {
  for (const name of namesInDirectory(staging)) {
    if (!name.endsWith("-beside") || !isAbandoned(name)) continue;
    attempt(() => fs.unlinkSync(fs.readlinkSync(`${staging}/${name}`, "buffer")));
  }
}

/** Writes a new file with the owner and mode of `target`, and returns it open. */
function writeLike(file: Buffer, bytes: Buffer, target: Buffer, mode?: NewMode): number {
  const model = attempt(() => fs.lstatSync(target));
  const permissions = typeof mode === "number" ? mode : model && permissionsAfter(model.mode, mode);
  // A new file's permissions are up to the umask.
  const byUmask = mode === "executable" ? 0o777 : 0o666;
  const fd = fs.openSync(file, "wx", permissions === undefined ? byUmask : 0o600);
  try {
    fs.writeFileSync(fd, bytes);
    if (model) {
      attempt(() => fs.fchownSync(fd, -1, model.gid));
      attempt(() => fs.fchownSync(fd, model.uid, -1));
    }
    if (permissions !== undefined) fs.fchmodSync(fd, permissions & 0o7777);
    return fd;
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/** Whoever may read an executable file may run it. */
function permissionsAfter(old: number, mode: Exclude<NewMode, number> | undefined): number {
  if (mode === "executable") return old | 0o100 | ((old & 0o044) >> 2);
  return mode === "not-executable" ? old & ~0o111 : old;
}

/** Replaces one of tidyhook's own files in one step. */
export function writeAtomically(file: string, bytes: string | Uint8Array, mode: number): void {
  const copy = `${directoryOf(file)}${ownedName()}-new`;
  try {
    fs.writeFileSync(copy, bytes, { mode });
    fs.renameSync(copy, file);
  } catch (error) {
    attempt(() => fs.unlinkSync(copy));
    throw error;
  }
}
