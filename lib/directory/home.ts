/**
 * The temp directory that holds a worktree's snapshot between runs. It has the snapshot in `state/`,
 * the path of the git directory in `owner`, and a lock file for each run that is using it.
 */
import fs from "node:fs";
import os from "node:os";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { baseName, directoryOf } from "../system/paths.ts";
import { makeRecordsDirectory, privatePath } from "../system/records.ts";
import { isAbandoned, ownedName, removeAbandoned, removeAll } from "../system/scratch.ts";
import { writeAtomically } from "../system/working-file.ts";

const PREFIX = "tidyhook-snapshot-";

/** Lists the homes of all worktrees, for `uninstall`: TMPDIR may differ from one run to the next. */
const listFile = (repo: Repository): string => privatePath(repo.commonDir, "snapshots");
const listed = (repo: Repository): string[] =>
  (attempt(() => fs.readFileSync(listFile(repo), "utf8")) ?? "").split("\n").filter(Boolean);

/** An invocation may use the snapshot several times, as for a push of two branches. */
const locked = new WeakSet<Invocation>();

function isPrivate(directory: string): boolean {
  const stat = attempt(() => fs.lstatSync(directory));
  return !!stat?.isDirectory() && stat.uid === process.getuid?.() && (stat.mode & 0o077) === 0;
}

/**
 * Locks the home until the invocation is closed, and returns the directory for the snapshot. Undefined
 * if another run is using it, or if another user has taken its name.
 */
export function lockSnapshot(invocation: Invocation): string | undefined {
  const { repo } = invocation;
  const name = digest(String(process.getuid?.()), repo.gitDir).slice(0, 16);
  const home = `${fs.realpathSync(os.tmpdir())}/${PREFIX}${name}`;
  const state = `${home}/state`;
  const ours = `${ownedName()}-lock`;
  if (locked.has(invocation)) return state;
  attempt(() => fs.mkdirSync(home, { mode: 0o700 }));
  if (!isPrivate(home)) return undefined;

  // Each run first adds its lock and then looks for others, so two can never both go ahead.
  fs.writeFileSync(`${home}/${ours}`, "");
  const others = fs.readdirSync(home).filter((each) => each.endsWith("-lock") && each !== ours);
  if (!others.every(isAbandoned)) {
    removeAll(`${home}/${ours}`);
    return undefined;
  }
  invocation.onClose(() => removeAll(`${home}/${ours}`));
  locked.add(invocation);
  // The tools of a run that was killed may still be writing there.
  if (others.length > 0) discard(state);
  removeAbandoned(home);

  if (!fs.existsSync(`${home}/owner`)) writeAtomically(`${home}/owner`, repo.gitDir, 0o600);
  if (!listed(repo).includes(home)) {
    attempt(() => {
      makeRecordsDirectory(repo.commonDir);
      fs.appendFileSync(listFile(repo), `${home}\n`);
    });
  }
  return state;
}

/** It is renamed first, so that a program that is still running there cannot write into the next one. */
export function discard(state: string): void {
  if (!fs.existsSync(state)) return;
  const trash = fs.mkdtempSync(`${directoryOf(state)}${ownedName()}-old-`);
  fs.renameSync(state, `${trash}/state`);
  removeAll(trash);
}

export function removeSnapshots(repo: Repository): void {
  for (const home of listed(repo))
    if (baseName(home).startsWith(PREFIX) && isPrivate(home)) removeAll(home);
  removeAll(listFile(repo));
}

/** Removes this user's snapshots whose repository or worktree is gone. */
export function removeOrphanedSnapshots(): void {
  for (const name of attempt(() => fs.readdirSync(os.tmpdir())) ?? []) {
    const home = `${os.tmpdir()}/${name}`;
    if (!name.startsWith(PREFIX) || !isPrivate(home)) continue;
    const owner = attempt(() => fs.readFileSync(`${home}/owner`, "utf8"));
    if (owner && !fs.existsSync(owner)) removeAll(home);
  }
}
