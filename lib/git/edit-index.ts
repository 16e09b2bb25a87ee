/**
 * Every write to an index is made on a copy, which then takes the index's place in one rename.
 * So entries and their flags change together, a crash leaves no lock behind while git works, and
 * what someone else staged in the meantime is never overwritten.
 */
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, UserError } from "../system/errors.ts";
import { ownedName } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import type { Repository } from "./repository.ts";

/** Editors run `git status` in the background, which locks and rewrites the index for a moment. */
const TRIES = 10;
const PAUSE_MS = 100;

const watchedLocks = new Set<string>();

export async function editIndex(
  repo: Repository,
  indexFile: string,
  edit: (copy: string) => Promise<void>,
): Promise<void> {
  const copy = watchLock(repo, indexFile);
  try {
    for (let tries = 0; tries < TRIES; tries++) {
      const stamp = stampOf(indexFile);
      if (stamp) copyIndex(indexFile, copy);
      await edit(copy);
      if (swap(indexFile, stamp, copy)) return;
      await sleep(PAUSE_MS);
    }
  } finally {
    fs.rmSync(copy, { force: true });
  }
  throw locked(indexFile);
}

/** Call this before a write that must be followed by a write to the index. */
export async function assertUnlocked({ indexFile }: Repository): Promise<void> {
  for (let tries = 0; fs.existsSync(`${indexFile}.lock`); tries++) {
    if (tries === TRIES) throw locked(indexFile);
    await sleep(PAUSE_MS);
  }
}

function locked(indexFile: string): UserError {
  return new UserError(
    `the index is locked by another git process (${indexFile}.lock)`,
    "Wait for it to end, or remove that file if none is running, and try again.",
  );
}

/** For when there is no time to wait: if the index is locked, it stays as it is. */
export function tryToReplaceIndex(repo: Repository, replacement: string): void {
  const copy = watchLock(repo, repo.indexFile);
  copyIndex(replacement, copy);
  swap(repo.indexFile, stampOf(repo.indexFile), copy);
  fs.rmSync(copy, { force: true });
}

/** Holds git's own lock for the length of a stat and a rename. The copy itself is the lock file. */
function swap(indexFile: string, stamp: string, copy: string): boolean {
  const lock = `${indexFile}.lock`;
  if (!takeLock(lock, copy)) return false;
  let isSwapped = false;
  try {
    if (stampOf(indexFile) === stamp) {
      fs.renameSync(lock, indexFile);
      isSwapped = true;
    }
  } finally {
    if (!isSwapped) fs.unlinkSync(lock);
  }
  return isSwapped;
}

function takeLock(lock: string, copy: string): boolean {
  try {
    try {
      fs.linkSync(copy, lock);
    } catch {
      // Some file systems have no hard links.
      fs.copyFileSync(copy, lock, fs.constants.COPYFILE_EXCL);
    }
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

/**
 * A lock that `kill -9` left would stop every git command before a hook could clear the lock. So a shell
 * outside our process group waits for this process to end, and removes the lock if it is still ours. Returns
 * the path of the copy that will be the lock.
 */
export function watchLock(repo: Repository, indexFile: string): string {
  const isInGitDir = path.dirname(indexFile) === repo.gitDir;
  const directory = isInGitDir ? repo.privateDirectory("new") : path.dirname(indexFile);
  const [lock, copy] = [`${indexFile}.lock`, `${directory}/${ownedName()}-index`];
  if (watchedLocks.has(lock)) return copy;
  watchedLocks.add(lock);
  const script = 'read -r _; [ "$1" -ef "$2" ] && rm -f "$1"';
  spawn("/bin/sh", ["-c", script, "sh", lock, copy], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  }).on("error", () => undefined);
  return copy;
}

export function copyIndex(indexFile: string, copy: string): void {
  const { mtimeMs } = fs.statSync(indexFile);
  fs.rmSync(copy, { force: true });
  fs.copyFileSync(indexFile, copy);
  // Git distrusts the stat data of files as young as the index. A younger copy would hide edits.
  fs.utimesSync(copy, Math.floor(mtimeMs / 1000), Math.floor(mtimeMs / 1000));
}
