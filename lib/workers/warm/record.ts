/**
 * The file in the git directory that says where the warm server listens. A server exits as soon as
 * this file no longer names it.
 */
import fs from "node:fs";
import path from "node:path";
import { build } from "../../system/build.ts";
import { attempt } from "../../system/errors.ts";
import { readText } from "../../system/optional-files.ts";
import { makeRecordsDirectory, privatePath } from "../../system/records.ts";
import { writeAtomically } from "../../system/working-file.ts";

export const SOCKET_PREFIX = "tidyhook-warm-";

export const recordFile = (commonDir: string): string => privatePath(commonDir, "warm");

/**
 * The record's format, and whose server the record names. Neither a copy of the repository nor another build
 * of tidyhook may use the server.
 */
const heading = (commonDir: string): string => `1\n${build.id} ${process.version}\n${commonDir}\n`;

export function writeRecord(commonDir: string, socket: string): void {
  makeRecordsDirectory(commonDir);
  writeAtomically(recordFile(commonDir), heading(commonDir) + socket, 0o600);
}

/** Undefined unless the server is of this very build, and no other user can have put a socket there. */
export function recordedSocket(commonDir: string): string | undefined {
  const file = recordFile(commonDir);
  const text = fs.existsSync(file) ? readText(file) : undefined;
  if (!text?.startsWith(heading(commonDir))) return undefined;
  const socket = text.slice(heading(commonDir).length);
  const directory = attempt(() => fs.lstatSync(path.dirname(socket)));
  const isPrivate = directory?.uid === process.getuid?.() && directory?.mode === 0o40700;
  return isPrivate && path.basename(path.dirname(socket)).startsWith(SOCKET_PREFIX)
    ? socket
    : undefined;
}

export function removeSocket(socket: string): void {
  attempt(() => fs.unlinkSync(socket));
  attempt(() => fs.rmdirSync(path.dirname(socket)));
}
