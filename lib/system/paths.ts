/**
 * Git's paths are bytes, and need not be UTF-8. Here they are strings, relative to the top of the
 * working tree, in which each byte that is not UTF-8 stands as a lone surrogate, U+DC80 to U+DCFF.
 */
import { isUtf8 } from "node:buffer";

const RAW_BYTE = /([\udc80-\udcff])/gu;
const RAW_OFFSET = 0xdc00;

export function decodePath(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = "";
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((n) => isUtf8(bytes.subarray(at, at + n)));
    text += length
      ? bytes.toString("utf8", at, at + length)
      : String.fromCharCode(RAW_OFFSET + bytes.readUInt8(at));
    at += length ?? 1;
  }
  return text;
}

export function encodePath(path: string): Buffer {
  if (path.isWellFormed()) return Buffer.from(path);
  const parts = path.split(RAW_BYTE);
  return Buffer.concat(
    parts.map((part, i) =>
      i % 2 ? Buffer.of(part.charCodeAt(0) - RAW_OFFSET) : Buffer.from(part),
    ),
  );
}

/** The name of a file below `root`, as the functions of node:fs take it. */
export function onDisk(root: string, path: string): Buffer {
  return encodePath(`${root}/${path}`);
}

/** Node can pass only UTF-8 to a program, so in a snapshot the other bytes are spelled `%e9`. */
export function portablePath(path: string): string {
  return path.replace(RAW_BYTE, (char) => `%${(char.charCodeAt(0) - RAW_OFFSET).toString(16)}`);
}

/** Quotes a path as git does, if it needs it: the form for patches and for lists of lines. */
export function quotePath(path: string): string {
  const escaped = encodePath(path)
    .toString("latin1")
    .replace(/[^ -~]|["\\]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return escaped === path ? path : `"${escaped}"`;
}

/** As macOS and Windows compare names. */
export const foldCase = (path: string): string => path.normalize("NFC").toLowerCase();

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The directory of a path, as a prefix: `a/b/`, or the empty string at the top. */
export function directoryOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** The directories above a path, as prefixes, nearest first: `a/b/`, `a/` and the empty string. */
export function directoriesAbove(path: string): string[] {
  const directory = directoryOf(path);
  return directory === "" ? [""] : [directory, ...directoriesAbove(directory.slice(0, -1))];
}

/** A path and the directories above it, as names: `a/b/c`, `a/b`, `a` and the empty string. */
export function stepsTo(path: string): string[] {
  return [path, ...directoriesAbove(path).map((directory) => directory.slice(0, -1))];
}

export function allDirectoriesAbove(files: Iterable<{ path: string }>): Set<string> {
  const nearest = new Set(Array.from(files, ({ path }) => directoryOf(path)));
  return new Set(["", ...[...nearest].flatMap(directoriesAbove)]);
}

/** An absolute directory and those above it, nearest first. The root is the empty string. */
export function ancestorsOf(directory: string): string[] {
  return directoriesAbove(`${directory}/`)
    .slice(0, -1)
    .map((prefix) => prefix.slice(0, -1));
}

/** An absolute directory as a prefix below `root`. */
export function prefixOf(root: string, directory: string): string {
  return `${directory}/`.startsWith(`${root}/`) ? `${directory}/`.slice(root.length + 1) : "";
}
