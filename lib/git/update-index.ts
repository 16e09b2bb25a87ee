import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../system/errors.ts";
import { baseName } from "../system/paths.ts";
import { stampOf } from "../system/stamp.ts";
import { privateIndexFlags } from "./config-hooks.ts";
import { editIndex } from "./edit-index.ts";
import { Listing } from "./listing.ts";
import type { Repository } from "./repository.ts";
import { joinRecords } from "./run.ts";
import { type Index, listIndex } from "./read-index.ts";
import { type Entry, indexInfo, isFile, type Tree } from "./tree.ts";

/** With no `before` or `after`, the index has no entry for the path. */
export interface EntryChange {
  path: string;
  before: Entry | undefined;
  after: Entry | undefined;
}

/** The entries that differ, even if only in their flags. */
export function differences(from: Tree, to: Tree): EntryChange[] {
  if (from === to) return [];
  return [...new Set([...from.paths(), ...to.paths()])]
    .map((path) => ({ path, before: from.entries.get(path), after: to.entries.get(path) }))
    .filter(({ before, after }) => !isDeepStrictEqual(before, after));
}

/** Fails if anything has been staged or unstaged since `index` was read. */
export async function assertUnchanged(repo: Repository, index: Index): Promise<void> {
  if (stampOf(repo.indexFile) === index.stamp) return;
  if ((await listIndex(repo, repo.indexFile)).equals(index.listing)) return;
  throw new UserError(
    "the index changed while the tools ran",
    "What is staged now is kept. Try again.",
  );
}

/**
 * Under `git commit -a` or `PATH`, git holds the index's lock, and names another index in a variable. If a
 * wrapper has cleared the variable, we would tidy what is not being committed. Any other lock is released
 * quickly.
 */
export async function assertRightIndex({ env, indexFile }: Repository): Promise<void> {
  for (let tries = 0; !env.GIT_INDEX_FILE && fs.existsSync(`${indexFile}.lock`); tries++) {
    if (tries >= 15)
      throw new UserError(
        `the index is locked (${indexFile}.lock), and GIT_INDEX_FILE is not set`,
        "Under `git commit -a` or `git commit PATH`, whatever calls tidyhook must pass that variable on. Until it does, use `git add` and a plain `git commit`.\nIf no git is running, remove the lock.",
      );
    await sleep(100);
  }
}

export async function updateEntries(
  repo: Repository,
  index: Index,
  changes: readonly EntryChange[],
): Promise<void> {
  await editIndex(repo, repo.indexFile, async (copy) => {
    await assertUnchanged(repo, index);
    await setEntries(repo, copy, changes);
  });
  await updateSurvivor(repo, changes);
}

/**
 * Under `git commit PATH`, makes changes outlast the commit. An entry for which the surviving index
 * has something else than `before` is left as it is.
 */
export async function updateSurvivor(
  repo: Repository,
  changes: readonly EntryChange[],
): Promise<void> {
  const survivor = survivingIndex(repo);
  if (!survivor || changes.length === 0) return;
  await editIndex(repo, survivor, async (copy) => {
    const entries = new Listing(await listIndex(repo, copy));
    const shared = changes.flatMap(({ path, before, after }) => {
      const own = entries.get(path);
      const entry = after && { ...(own ?? after), mode: after.mode, oid: after.oid };
      return own?.oid === before?.oid ? [{ path, after: entry }] : [];
    });
    await setEntries(repo, copy, shared);
  });
}

/** Records the size and time of files that match their entries. Never stages content. */
export async function refreshEntries(
  repo: Repository,
  entries: readonly Omit<Entry, "oid">[],
): Promise<void> {
  const paths = entries
    .filter((entry) => isFile(entry) && !entry.skipWorktree)
    .map((entry) => entry.path);
  if (paths.length === 0) return;
  const refresh = ["--literal-pathspecs", "add", "--refresh", "--pathspec-file-nul"];
  await editIndex(repo, survivingIndex(repo) ?? repo.indexFile, async (copy) => {
    await repo.git([...(await privateIndexFlags(repo)), ...refresh, "--pathspec-from-file=-"], {
      env: { GIT_INDEX_FILE: copy },
      input: joinRecords(paths),
    });
  });
}

/** `git commit PATH` commits one temporary index, and keeps another as the index afterwards. */
export const isPartialCommit = ({ indexFile }: Repository): boolean =>
  /^next-index-\d+\.lock$/.test(baseName(indexFile));

function survivingIndex(repo: Repository): string | undefined {
  const survivor = `${repo.gitDir}/index.lock`;
  return isPartialCommit(repo) && fs.existsSync(survivor) ? survivor : undefined;
}

export async function setEntries(
  repo: Repository,
  index: string,
  changes: readonly Omit<EntryChange, "before">[],
): Promise<void> {
  const updateIndex = async (args: string[], input: Buffer): Promise<Buffer> =>
    repo.git([...(await privateIndexFlags(repo)), "update-index", "-z", ...args], {
      env: { GIT_INDEX_FILE: index },
      input,
    });
  // The mode 0 removes an entry.
  const entries = changes.map(
    ({ path, after }): Entry => after ?? { path, mode: "0", oid: repo.objectId("blob") },
  );
  await updateIndex(["--index-info"], indexInfo(entries));
  // --index-info has dropped the flags.
  const flags = { skipWorktree: "--skip-worktree", assumeUnchanged: "--assume-unchanged" } as const;
  for (const flag of ["skipWorktree", "assumeUnchanged"] as const) {
    const paths = entries.filter((entry) => entry[flag]).map(({ path }) => path);
    if (paths.length > 0) await updateIndex([flags[flag], "--stdin"], joinRecords(paths));
  }
}

/** Stages working files in an index of our own, including files that .gitignore covers. */
export async function addFiles(repo: Repository, paths: readonly string[]): Promise<void> {
  const add = [...(await privateIndexFlags(repo)), "--literal-pathspecs", "add", "--force", "--"];
  if (paths.length > 0) await repo.git([...add, ...paths]);
}
