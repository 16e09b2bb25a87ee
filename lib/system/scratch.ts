import fs from "node:fs";
import os from "node:os";
import { attempt, errorCode } from "./errors.ts";
import { digest } from "./hash.ts";
import { namesInDirectory, readText } from "./optional-files.ts";
import { makeTempDirectory } from "./temp-directory.ts";

/** Bytes that wait on disk, so that memory does not grow with the size of a commit. */
export class Stored {
  constructor(
    readonly file: string,
    readonly size: number,
    readonly hash: string,
  ) {}

  read(): Buffer {
    return fs.readFileSync(this.file);
  }
}

/** The private temp directory of one run. */
export class Scratch {
  private names = 0;
  private readonly stored = new Map<string, Stored>();

  private made: string | undefined;

  constructor() {
    removeAbandoned(os.tmpdir());
  }

  /** Made on first use, so a commit with nothing to tidy never makes the directory. */
  get directory(): string {
    return (this.made ??= makeTempDirectory(os.tmpdir(), `${ownedName()}-`));
  }

  close(): void {
    if (this.made) removeAll(this.made);
  }

  /** A path that is not in use yet. */
  newPath(): string {
    return `${this.directory}/${++this.names}`;
  }

  newDirectory(): string {
    const path = `${this.newPath()}.d`;
    fs.mkdirSync(path);
    return path;
  }

  /** Equal bytes give the same object, so contents can be compared with `===`. */
  store(bytes: Uint8Array): Stored {
    const hash = digest(bytes);
    let stored = this.stored.get(hash);
    if (!stored) {
      stored = new Stored(this.newPath(), bytes.length, hash);
      fs.writeFileSync(stored.file, bytes);
      this.stored.set(hash, stored);
    }
    return stored;
  }
}

/**
 * Machines and containers can share a directory but not their process ids, so a name says where its process
 * is. The host name is the last resort: a laptop's host name changes with the network.
 */
function findOwnerPrefix(): string {
  const marks = [
    readText("/etc/machine-id"),
    readText("/etc/hostname"),
    attempt(() => fs.readlinkSync("/proc/self/ns/pid")),
  ].join("");
  const place = marks || (process.platform === "darwin" ? "macOS" : os.hostname());
  return `tidyhook-${digest(place).slice(0, 6)}-`;
}

const OWNER_PREFIX = findOwnerPrefix();

/** Whether a name was made on another machine or in another container, where `isAbandoned` cannot look. */
export const isFromElsewhere = (name: string): boolean => !name.startsWith(OWNER_PREFIX);

/** The start of a name for a temp file, which `removeAbandoned` clears once this process is gone. */
export function ownedName(): string {
  return `${OWNER_PREFIX}${process.pid}`;
}

/** Whether the process that made a name with `ownedName` has ended. */
export function isAbandoned(name: string): boolean {
  const pid = isFromElsewhere(name) ? NaN : parseInt(name.slice(OWNER_PREFIX.length));
  if (!(pid > 0)) return false;
  try {
    process.kill(pid, 0);
    // In a container there may be nobody to wait for an orphan, which then stays as a zombie.
    return /\) Z /.test(readText(`/proc/${pid}/stat`) ?? "");
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

/** Clears what runs that were killed have left in a directory. */
export function removeAbandoned(directory: string): void {
  for (const name of namesInDirectory(directory)) {
    if (!name.startsWith("tidyhook-") || !isAbandoned(name)) continue;
    const path = `${directory}/${name}`;
    if (attempt(() => fs.lstatSync(path))?.uid === process.getuid?.()) removeAll(path);
  }
}

/** rmSync unlinks a symlink and never follows it: linked dependency directories are safe. */
export function removeAll(path: fs.PathLike): void {
  attempt(() => fs.rmSync(path, { recursive: true, force: true }));
}
