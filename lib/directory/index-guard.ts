/** Holds an in-place tool to what `git add` and `git rm` of its own changes would do to the index. */
import fs from "node:fs";
import { readStatus, type Status } from "../git/changes.ts";
import { copyIndex, editIndex, tryToReplaceIndex } from "../git/edit-index.ts";
import { resolveCommit } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { type Index, readIndex } from "../git/staged.ts";
import { SUBMODULE } from "../git/tree.ts";
import {
  differences,
  type EntryChange,
  refreshEntries,
  setEntries,
  updateSurvivor,
} from "../git/update-index.ts";
import { asUserError, attempt, UserError } from "../system/errors.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { readWorkingFile } from "../system/working-file.ts";

interface Rules {
  /** From before the tool ran. */
  status: Status;
  /** These are staged later, as the tool's results. */
  rewritten: ReadonlySet<string>;
  /** Whether a file with unstaged changes is as it was before the tool ran. */
  isUntouched: (path: string) => boolean;
  allowsStaging: boolean;
}

interface Settled {
  /** What the tool has staged, and stays staged. */
  staged: EntryChange[];
  /** What the tool had staged, and is unstaged again. */
  unstaged: string[];
  /** With this, the whole index has been put back. */
  fault?: UserError;
}

const PUT_BACK =
  "The index is as it was before the tool ran, and `tidyhook undo` brings back any file that it changed.";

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

  /** Does not wait for a lock. Returns whether the index had been written. */
  putBack(): boolean {
    if (stampOf(this.repo.indexFile) === this.stamp) return false;
    if (this.stamp) tryToReplaceIndex(this.repo, this.copy);
    return true;
  }

  async settle(rules: Rules): Promise<Settled> {
    const { repo } = this;
    const hasMoved =
      this.readHead() !== this.head || (await resolveCommit(repo, "HEAD")) !== repo.head;
    if (!hasMoved && stampOf(repo.indexFile) === this.stamp) return { staged: [], unstaged: [] };
    const before = await readIndex(repo.withIndex(this.copy));
    // The tool may have left no index that git can read.
    const after = await readIndex(repo).catch((error: unknown) => void asUserError(error));
    const changes = after ? differences(before.tree, after.tree) : [];
    const fault = hasMoved
      ? this.headMoved()
      : after
        ? await this.faultIn(changes, before, after, rules)
        : wroteIndex([]);

    const isUsers = ({ path }: EntryChange): boolean =>
      !rules.allowsStaging || isUnstaged(rules.status, path);
    const staged = (fault ? [] : changes).flatMap((change): EntryChange[] => {
      const { path, before: old, after: entry } = change;
      if (isUsers(change)) return [];
      if (!rules.rewritten.has(path)) return [change];
      return old && entry && old.mode !== entry.mode
        ? [{ ...change, after: { ...old, mode: entry.mode } }]
        : [];
    });
    const isAllKept = !fault && changes.every((change, i) => change === staged[i]);
    if (!isAllKept) await this.restore(staged);
    await updateSurvivor(repo, staged);
    await refreshEntries(
      repo,
      staged.flatMap(({ after: entry }) => entry ?? []),
    );
    const unstaged = (fault ? [] : changes).filter(
      (change) => isUsers(change) && !rules.rewritten.has(change.path),
    );
    return { staged, unstaged: unstaged.map(({ path }) => path), fault };
  }

  private async faultIn(
    changes: EntryChange[],
    before: Index,
    after: Index,
    rules: Rules,
  ): Promise<UserError | undefined> {
    const { repo } = this;
    if (changes.length === 0) return undefined;
    const { unstaged } = await readStatus(repo);
    const isAdd = ({ path, before: old, after: entry }: EntryChange): boolean =>
      entry
        ? !unstaged.has(path) && (old?.oid !== entry.oid || old.mode !== entry.mode)
        : readWorkingFile(repo.root, path, 0) === "absent" || old?.mode === SUBMODULE;
    const foreign = changes.filter((change) => !isAdd(change));
    if (foreign.length > 0) return wroteIndex(foreign);
    if (before.sinceHead.length > 0 && after.sinceHead.length === 0)
      return new UserError("it took all your staged changes out of the index", PUT_BACK);
    const mixed = changes.find(
      ({ path }) =>
        rules.allowsStaging &&
        isUnstaged(rules.status, path) &&
        !rules.rewritten.has(path) &&
        !rules.isUntouched(path),
    );
    return (
      mixed &&
      new UserError(
        "the tool changed and staged this file, which had changes that you had not staged",
        `${PUT_BACK}\nStage or remove those changes, and commit again.`,
        { path: mixed.path },
      )
    );
  }

  private async restore(staged: readonly EntryChange[]): Promise<void> {
    await editIndex(this.repo, this.repo.indexFile, async (copy) => {
      if (this.stamp) copyIndex(this.copy, copy);
      else await this.repo.git(["read-tree", "--empty"], { env: { GIT_INDEX_FILE: copy } });
      if (staged.length > 0) await setEntries(this.repo, copy, staged);
    });
  }

  private readHead(): string {
    return attempt(() => fs.readFileSync(`${this.repo.gitDir}/HEAD`, "utf8")) ?? "";
  }

  private headMoved(): UserError {
    const place = [/^ref: refs\/heads\/(.+)/.exec(this.head)?.[1], this.repo.head?.slice(0, 12)];
    return new UserError(
      `it moved HEAD, which was at ${place.filter(Boolean).join(", ")}`,
      `${PUT_BACK}\n\`git reflog\` shows what it did. A tool must not commit or switch branches.`,
    );
  }
}

const isUnstaged = ({ unstaged, untracked }: Status, path: string): boolean =>
  unstaged.has(path) || untracked.has(path);

function wroteIndex(changes: readonly EntryChange[]): UserError {
  const example = changes[0]
    ? `, for ${changes[0].path}${changes.length > 1 ? " and more" : ""}`
    : "";
  return new UserError(
    `it changed the index in another way than \`git add\` or \`git rm\` would${example}`,
    `${PUT_BACK}\nIf the tool runs git in another directory, have it unset GIT_INDEX_FILE first.`,
  );
}
