/** Holds an in-place tool to what `git add` and `git rm` of its own changes would do to the index. */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { readStatus, type Status } from "../git/changes.ts";
import { copyIndex, editIndex, tryToReplaceIndex } from "../git/edit-index.ts";
import { resolveCommit } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { type Index, readIndex } from "../git/read-index.ts";
import { SUBMODULE } from "../git/tree.ts";
import {
  differences,
  type EntryChange,
  refreshEntries,
  setEntries,
  updateSurvivor,
} from "../git/update-index.ts";
import { asUserError, attempt, UserError } from "../system/errors.ts";
import { readText } from "../system/optional-files.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { readWorkingFile } from "../system/working-file.ts";

interface Rules {
  /** From before the tool ran. */
  status: Status;
  /** These are staged later, as the tool's results. */
  rewritten: ReadonlySet<string>;
  /** What has become of a file with unstaged changes. "same" is written anew with the same bytes. */
  fateOf: (path: string) => "untouched" | "same" | "changed";
  allowsStaging: boolean;
}

interface CheckedIndex {
  /** What the tool has staged, and stays staged. */
  kept: EntryChange[];
  /** What has been taken back, other than for the files that it was to rewrite. */
  reverted: EntryChange[];
  /** With this, the whole index has been put back. */
  fault?: UserError;
}

const PUT_BACK =
  "The index is as it was before the tool ran, and `tidyhook undo` brings back what it discarded.";

export class IndexGuard {
  private readonly stamp: string;
  private readonly copy: string;
  private readonly head: string;

  constructor(
    private readonly repo: Repository,
    private readonly scratch: Scratch,
  ) {
    this.stamp = stampOf(repo.indexFile);
    this.copy = scratch.newPath();
    this.head = this.readHead();
    if (this.stamp) copyIndex(repo.indexFile, this.copy);
  }

  saved(): Stored | undefined {
    return this.stamp ? this.scratch.store(fs.readFileSync(this.copy)) : undefined;
  }

  /** Does not wait for a lock. Returns the index that it has replaced, if that had been written. */
  putBack(): Stored | undefined {
    const { repo, stamp } = this;
    const replaced =
      stampOf(repo.indexFile) === stamp
        ? undefined
        : attempt(() => fs.readFileSync(repo.indexFile));
    if (stamp && stampOf(repo.indexFile) !== stamp) tryToReplaceIndex(repo, this.copy);
    return replaced && this.scratch.store(replaced);
  }

  async keepOwnChanges(rules: Rules): Promise<CheckedIndex> {
    const { repo } = this;
    const hasMoved =
      this.readHead() !== this.head || (await resolveCommit(repo, "HEAD")) !== repo.head;
    if (!hasMoved && stampOf(repo.indexFile) === this.stamp) return { kept: [], reverted: [] };
    const before = await readIndex(repo.withIndex(this.copy));
    // The tool may have left no index that git can read.
    const after = await readIndex(repo).catch((error: unknown) => void asUserError(error));
    const changes = after ? differences(before.tree, after.tree) : [];
    const fault = hasMoved
      ? this.headMoved()
      : after
        ? await this.faultIn(changes, before, after, rules)
        : wroteIndex([]);

    // A generator that you have also run by hand writes the bytes that are there already.
    const isUsers = ({ path }: EntryChange): boolean =>
      !rules.allowsStaging || (isUnstaged(rules.status, path) && rules.fateOf(path) !== "same");
    const kept = (fault ? [] : changes).flatMap((change): EntryChange[] => {
      const { path, before: old, after: entry } = change;
      if (isUsers(change)) return [];
      if (!rules.rewritten.has(path)) return [change];
      return old && entry && old.mode !== entry.mode
        ? [{ ...change, after: { ...old, mode: entry.mode } }]
        : [];
    });
    const isAllKept = !fault && changes.every((change, i) => change === kept[i]);
    if (!isAllKept) await this.restore(kept);
    await updateSurvivor(repo, kept);
    await refreshEntries(
      repo,
      kept.flatMap(({ after: entry }) => entry ?? []),
    );
    const reverted = changes.filter(
      (change) => (fault ?? isUsers(change)) && !rules.rewritten.has(change.path),
    );
    return { kept, reverted, fault };
  }

  private async faultIn(
    changes: EntryChange[],
    before: Index,
    after: Index,
    rules: Rules,
  ): Promise<UserError | undefined> {
    const { repo } = this;
    if (changes.length === 0) return undefined;
    const { unstagedPaths } = await readStatus(repo);
    const removed = changes.filter((change) => !change.after).map(({ path }) => path);
    const ignored = new Set(await ignoredAmong(repo, removed).catch(() => []));
    const isAdd = ({ path, before: old, after: entry }: EntryChange): boolean => {
      // Otherwise `git rm --cached` could not be told from another tree that lacks the file.
      if (!entry)
        return (
          ignored.has(path) ||
          readWorkingFile(repo.root, path, 0) === "absent" ||
          old?.mode === SUBMODULE
        );
      return old?.oid === entry.oid ? old.mode !== entry.mode : !unstagedPaths.has(path);
    };
    const foreign = changes.filter((change) => !isAdd(change));
    if (foreign.length > 0) return wroteIndex(foreign);
    if (
      before.sinceHead.some(({ path }) => !rules.rewritten.has(path)) &&
      after.sinceHead.length === 0
    )
      return new UserError("it took all your staged changes out of the index", PUT_BACK);
    const mixed = changes.find(
      ({ path }) =>
        rules.allowsStaging &&
        isUnstaged(rules.status, path) &&
        !rules.rewritten.has(path) &&
        rules.fateOf(path) === "changed",
    );
    return (
      mixed &&
      new UserError(
        "the tool changed and staged this file, which had changes that are not part of this commit",
        `${PUT_BACK}\nAdd the file to the commit, or remove those changes, and commit again.`,
        { path: mixed.path },
      )
    );
  }

  private async restore(kept: readonly EntryChange[]): Promise<void> {
    await editIndex(this.repo, this.repo.indexFile, async (copy) => {
      if (this.stamp) copyIndex(this.copy, copy);
      else await this.repo.git(["read-tree", "--empty"], { env: { GIT_INDEX_FILE: copy } });
      if (kept.length > 0) await setEntries(this.repo, copy, kept);
    });
  }

  private readHead(): string {
    return readText(`${this.repo.gitDir}/HEAD`) ?? "";
  }

  private headMoved(): UserError {
    const place = [/^ref: refs\/heads\/(.+)/.exec(this.head)?.[1], this.repo.head?.slice(0, 12)];
    return new UserError(
      `it moved HEAD, which was at ${place.filter(Boolean).join(", ")}`,
      `${PUT_BACK}\n\`git reflog\` shows what it did. A tool must not commit or switch branches.`,
    );
  }
}

const isUnstaged = ({ unstagedPaths, untrackedPaths }: Status, path: string): boolean =>
  unstagedPaths.has(path) || untrackedPaths.has(path);

function wroteIndex(changes: readonly EntryChange[]): UserError {
  const example = changes[0]
    ? `, for ${changes[0].path}${changes.length > 1 ? " and more" : ""}`
    : "";
  return new UserError(
    `it changed the index in another way than \`git add\` or \`git rm\` would${example}`,
    `${PUT_BACK}\nIf you staged something meanwhile, stage it again. If the tool runs git in another directory, have it unset GIT_INDEX_FILE first.`,
  );
}
