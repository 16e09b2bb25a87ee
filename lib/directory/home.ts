/**
 * The directory that holds a worktree's snapshot between runs. This home directory has the snapshot in
 * `state/`, the path of the git directory in `owner`, and a lock file for each run that is using the
 * snapshot.
 */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { baseName, directoryOf } from "../system/paths.ts";
import { makeRecordsDirectory, privatePath } from "../system/records.ts";
import {
  isAbandoned,
  isFromElsewhere,
  ownedName,
  removeAbandoned,
  removeAll,
} from "../system/scratch.ts";
import { makeTempDirectory } from "../system/temp-directory.ts";
import { writeAtomically } from "../system/working-file.ts";
import { cacheDirectories, cacheDirectory, isPrivate } from "./cache-directory.ts";

const PREFIX = "tidyhook-snapshot-";

/** Lists the homes of all worktrees, for `uninstall`: the cache directory may differ from one run to the next. */
const listFile = (repo: Repository): string => privatePath(repo.commonDir, "snapshots");
const listed = (repo: Repository): string[] =>
  (readText(listFile(repo)) ?? "").split("\n").filter(Boolean);

/** No run takes this long. So an older lock from another machine or container was left by a killed run. */
const LOCK_LIFE_MS = 24 * 60 * 60 * 1000;

function isStale(home: string, lock: string): boolean {
  if (!isFromElsewhere(lock)) return isAbandoned(lock);
  const stat = attempt(() => fs.statSync(`${home}/${lock}`));
  return !!stat && Date.now() - stat.mtimeMs > LOCK_LIFE_MS;
}

/** An invocation may use the snapshot several times, as for a push of two branches. */
const locked = new WeakMap<Invocation, () => void>();

/**
 * Locks the home until the invocation is closed, and returns the directory for the snapshot. Undefined if
 * another run is using the home, or if another user has taken the home's name.
 */
export async function lockSnapshot(invocation: Invocation): Promise<string | undefined> {
  const { repo } = invocation;
  if (!invocation.intent.keepsSnapshot) return undefined;
  const name = digest(String(process.getuid?.()), repo.gitDir).slice(0, 16);
  const home = `${await cacheDirectory(repo)}/${PREFIX}${name}`;
  const state = `${home}/state`;
  const ours = `${ownedName()}-lock`;
  if (locked.has(invocation)) return state;
  attempt(() => fs.mkdirSync(home, { mode: 0o700 }));
  if (!isPrivate(home)) return undefined;

  // Each run first adds its lock and then looks for other locks, so two runs can never both go ahead.
  fs.writeFileSync(`${home}/${ours}`, "");
  const others = fs.readdirSync(home).filter((each) => each.endsWith("-lock") && each !== ours);
  if (!others.every((lock) => isStale(home, lock))) {
    removeAll(`${home}/${ours}`);
    return undefined;
  }
  const unlock = (): void => removeAll(`${home}/${ours}`);
  invocation.onClose(unlock);
  locked.set(invocation, unlock);
  // The tools of a run that was killed may still be writing there.
  if (others.length > 0) discard(state);
  for (const lock of others) removeAll(`${home}/${lock}`);
  removeAbandoned(home);

  if (!fs.existsSync(`${home}/owner`)) writeAtomically(`${home}/owner`, repo.gitDir, 0o600);
  if (!listed(repo).includes(home)) {
    // Remove the home from its old place, such as the temp directory, where earlier releases kept it.
    for (const old of listed(repo))
      if (baseName(old) === baseName(home) && isPrivate(old) && !isInUse(old)) removeAll(old);
    attempt(() => {
      makeRecordsDirectory(repo.commonDir);
      fs.appendFileSync(listFile(repo), `${home}\n`);
    });
  }
  return state;
}

/** For a command that goes on, but has no more use for the snapshot. */
export function unlockSnapshot(invocation: Invocation): void {
  locked.get(invocation)?.();
  locked.delete(invocation);
}

/** The snapshot is renamed first, so that a program still running there cannot write into the next snapshot. */
export function discard(state: string): void {
  if (!fs.existsSync(state)) return;
  const trash = makeTempDirectory(directoryOf(state), `${ownedName()}-old-`);
  fs.renameSync(state, `${trash}/state`);
  removeAll(trash);
}

const isInUse = (home: string): boolean =>
  namesInDirectory(home).some((name) => name.endsWith("-lock") && !isStale(home, name));

/** False if another run is using the snapshot. */
export async function discardSnapshot(invocation: Invocation): Promise<boolean> {
  removeOldCopies(invocation.repo);
  const state = await lockSnapshot(invocation);
  if (state) discard(state);
  return state !== undefined;
}

export function removeSnapshots(repo: Repository): void {
  for (const home of listed(repo))
    if (baseName(home).startsWith(PREFIX) && isPrivate(home)) removeAll(home);
  removeAll(listFile(repo));
}

/**
 * Removes this user's snapshots whose worktree is gone, all unused snapshots in the temp directory, and the
 * copies of killed runs.
 */
export function removeOldCopies(repo: Repository): void {
  for (const directory of [
    os.tmpdir(),
    // The list also has the homes in a directory that `tidyhook.snapshots` names.
    ...new Set([...cacheDirectories(repo), ...listed(repo).map((home) => path.dirname(home))]),
    privatePath(repo.gitDir, "copies"),
  ]) {
    if (directory !== os.tmpdir()) removeAbandoned(directory);
    for (const name of namesInDirectory(directory)) {
      const home = `${directory}/${name}`;
      if (!name.startsWith(PREFIX) || !isPrivate(home)) continue;
      const owner = readText(`${home}/owner`);
      if (directory === os.tmpdir() ? !isInUse(home) : owner && !fs.existsSync(owner))
        removeAll(home);
    }
  }
}
