/**
 * Allows an in-place tool only the index changes that `git add` and `git rm` of the tool's own edits would
 * make.
 */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { readStatus } from "../git/changes.ts";
import { copyIndex, editIndex, tryToReplaceIndex } from "../git/edit-index.ts";
import { currentBranch, resolveCommit } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { type Index, readIndex } from "../git/read-index.ts";
import { SUBMODULE } from "../git/tree.ts";
import { differences, type EntryChange, setEntries } from "../git/update-index.ts";
import { asUserError, attempt, UserError } from "../system/errors.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { isGone } from "../system/working-file.ts";

export const PUT_BACK =
  "The index is as it was before the tool ran, and `tidyhook undo` brings back what it discarded.";

export class IndexGuard {
  private readonly stamp: string;
  private readonly copy: string;

  constructor(
    private readonly repo: Repository,
    private readonly scratch: Scratch,
    /** The branch before the call. */
    private readonly branch: string | undefined,
  ) {
    this.stamp = stampOf(repo.indexFile);
    this.copy = scratch.newPath();
    if (this.stamp) copyIndex(repo.indexFile, this.copy);
  }

  saved(): Stored | undefined {
    return this.stamp ? this.scratch.store(fs.readFileSync(this.copy)) : undefined;
  }

  /**
   * Puts the saved index back, without waiting for a lock. If the index had been written since, returns the
   * replaced index.
   */
  putBack(): Stored | undefined {
    const { repo, stamp } = this;
    const replaced =
      stampOf(repo.indexFile) === stamp
        ? undefined
        : attempt(() => fs.readFileSync(repo.indexFile));
    if (stamp && stampOf(repo.indexFile) !== stamp) tryToReplaceIndex(repo, this.copy);
    return replaced && this.scratch.store(replaced);
  }

  /** With a `fault`, none of the changes may stay. `rewritten` are staged later, as the tool's results. */
  async changes(
    rewritten: ReadonlySet<string>,
  ): Promise<{ changes: EntryChange[]; fault?: UserError }> {
    const { repo } = this;
    const hasMoved =
      (await currentBranch(repo)) !== this.branch ||
      (await resolveCommit(repo, "HEAD")) !== repo.head;
    if (!hasMoved && stampOf(repo.indexFile) === this.stamp) return { changes: [] };
    const before = await readIndex(repo.withIndex(this.copy));
    // The tool may have left no index that git can read.
    const after = await readIndex(repo).catch((error: unknown) => void asUserError(error));
    const changes = after ? differences(before.tree, after.tree) : [];
    if (hasMoved) return { changes, fault: this.headMoved() };
    const fault = after ? await this.faultIn(changes, before, after, rewritten) : wroteIndex([]);
    return { changes, fault };
  }

  /** Makes the index what it was before the tool ran, with these changes. */
  async restoreWith(kept: readonly EntryChange[]): Promise<void> {
    await editIndex(this.repo, this.repo.indexFile, async (copy) => {
      if (this.stamp) copyIndex(this.copy, copy);
      else await this.repo.git(["read-tree", "--empty"], { env: { GIT_INDEX_FILE: copy } });
      if (kept.length > 0) await setEntries(this.repo, copy, kept);
    });
  }

  private async faultIn(
    changes: EntryChange[],
    before: Index,
    after: Index,
    rewritten: ReadonlySet<string>,
  ): Promise<UserError | undefined> {
    const { repo } = this;
    if (changes.length === 0) return undefined;
    const { unstagedPaths } = await readStatus(repo);
    const removed = changes.filter((change) => !change.after).map(({ path }) => path);
    const ignored = new Set(await ignoredAmong(repo, removed).catch(() => []));
    const isAdd = ({ path, before: old, after: entry }: EntryChange): boolean => {
      // Otherwise `git rm --cached` could not be told from another tree that lacks the file.
      if (!entry) return ignored.has(path) || isGone(repo.root, path) || old?.mode === SUBMODULE;
      return old?.oid === entry.oid ? old.mode !== entry.mode : !unstagedPaths.has(path);
    };
    const foreign = changes.filter((change) => !isAdd(change));
    if (foreign.length > 0) return wroteIndex(foreign);
    if (before.sinceHead.some(({ path }) => !rewritten.has(path)) && after.sinceHead.length === 0)
      return new UserError("it took all your staged changes out of the index", PUT_BACK);
    return undefined;
  }

  private headMoved(): UserError {
    const place = [this.branch, this.repo.head?.slice(0, 12)];
    return new UserError(
      `it moved HEAD, which was at ${place.filter(Boolean).join(", ")}`,
      `${PUT_BACK}\n\`git reflog\` shows what it did. A tool must not commit or switch branches.`,
    );
  }
}

function wroteIndex(changes: readonly EntryChange[]): UserError {
  const example = changes[0]
    ? `, for ${changes[0].path}${changes.length > 1 ? " and more" : ""}`
    : "";
  return new UserError(
    `it changed the index in another way than \`git add\` or \`git rm\` would${example}`,
    `${PUT_BACK}\nIf you staged something meanwhile, stage it again. If the tool runs git in another directory, have it unset GIT_INDEX_FILE first.`,
  );
}
