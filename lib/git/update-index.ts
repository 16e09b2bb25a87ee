import fs from "node:fs";
import path from "node:path";
import { UserError } from "../system/errors.ts";
import { stampOf } from "../system/stamp.ts";
import { privateIndexFlags } from "./config-hooks.ts";
import { editIndex } from "./edit-index.ts";
import { Listing } from "./listing.ts";
import type { Repository } from "./repository.ts";
import { joinRecords } from "./run.ts";
import { listIndex, type Index } from "./staged.ts";
import { type Entry, indexInfo, isFile, type Tree } from "./tree.ts";

/** An entry, and the blob that it is to have. */
export interface Update {
  entry: Entry;
  oid: string;
}

/** Fails if anything has been staged or unstaged since `staged` was read. */
export async function assertUnchanged(repo: Repository, index: Index): Promise<void> {
  if (stampOf(repo.indexFile) === index.stamp) return;
  if ((await listIndex(repo, repo.indexFile)).equals(index.listing)) return;
  throw new UserError(
    "the index changed while the tools ran",
    "What is staged now is kept. Try again.",
  );
}

export async function updateEntries(
  repo: Repository,
  index: Index,
  updates: Update[],
): Promise<void> {
  await editIndex(repo, repo.indexFile, async (copy) => {
    await assertUnchanged(repo, index);
    await setEntries(repo, copy, updates);
  });
  await updateSurvivor(
    repo,
    updates.map(({ entry, oid }) => ({ before: entry.oid, entry, oid })),
  );
}

/** After a program has run `git add` under `git commit PATH`, makes its changes outlast the commit. */
export async function keepStagedChanges(
  repo: Repository,
  before: Tree,
  after: Tree,
): Promise<void> {
  if (!survivingIndex(repo)) return;
  const gone = [...before.entries.values()]
    .filter(({ path }) => !after.has(path))
    .map((entry) => ({ ...entry, mode: "0" }));
  const updates = [...after.entries.values(), ...gone].flatMap((entry) => {
    const old = before.entries.get(entry.path);
    const isSame = old?.oid === entry.oid && old.mode === entry.mode;
    return isSame ? [] : [{ before: old?.oid, entry, oid: entry.oid }];
  });
  await updateSurvivor(repo, updates);
  await refreshEntries(repo, updates.map(({ entry }) => entry).filter(isFile));
}

/** An entry for which that index has something else than `before` is left as it is. */
async function updateSurvivor(
  repo: Repository,
  updates: (Update & { before?: string })[],
): Promise<void> {
  const survivor = survivingIndex(repo);
  if (!survivor || updates.length === 0) return;
  await editIndex(repo, survivor, async (copy) => {
    const entries = new Listing(await listIndex(repo, copy));
    const shared = updates.flatMap(({ entry, before, oid }) => {
      const own = entries.get(entry.path);
      return own?.oid === before ? [{ entry: { ...(own ?? entry), mode: entry.mode }, oid }] : [];
    });
    await setEntries(repo, copy, shared);
  });
}

/** Records the size and time of files that match their entries. It never stages content. */
export async function refreshEntries(repo: Repository, entries: readonly Entry[]): Promise<void> {
  const paths = entries.filter((entry) => !entry.skipWorktree).map((entry) => entry.path);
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
function survivingIndex(repo: Repository): string | undefined {
  const survivor = `${repo.gitDir}/index.lock`;
  const isPartial = /^next-index-\d+\.lock$/.test(path.basename(repo.indexFile));
  return isPartial && fs.existsSync(survivor) ? survivor : undefined;
}

export async function setEntries(
  repo: Repository,
  index: string,
  updates: Update[],
): Promise<void> {
  const updateIndex = async (args: string[], input: Buffer): Promise<Buffer> =>
    repo.git([...(await privateIndexFlags(repo)), "update-index", "-z", ...args], {
      env: { GIT_INDEX_FILE: index },
      input,
    });
  await updateIndex(
    ["--index-info"],
    indexInfo(updates.map(({ entry, oid }) => ({ ...entry, oid }))),
  );
  // --index-info has dropped the flags.
  const flags = { skipWorktree: "--skip-worktree", assumeUnchanged: "--assume-unchanged" } as const;
  for (const flag of ["skipWorktree", "assumeUnchanged"] as const) {
    const paths = updates.filter(({ entry }) => entry[flag]).map(({ entry }) => entry.path);
    if (paths.length > 0) await updateIndex([flags[flag], "--stdin"], joinRecords(paths));
  }
}

/** Stages working files as they are, also those that .gitignore covers. */
export async function addFiles(repo: Repository, paths: readonly string[]): Promise<void> {
  if (paths.length > 0) await repo.git(["--literal-pathspecs", "add", "--force", "--", ...paths]);
}
