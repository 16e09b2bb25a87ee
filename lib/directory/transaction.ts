/**
 * An in-place tool is somebody else's program, loose in the user's work. So each call is a transaction:
 * the work is saved before it, and afterwards the index is checked and the changes are recorded.
 */
import { readStatus, type Status } from "../git/changes.ts";
import { smudge } from "../git/filters.ts";
import type { Invocation } from "../invocation.ts";
import { onDisk } from "../system/paths.ts";
import { Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { modeOf, readWorkingFile, type Unread } from "../system/working-file.ts";
import type { Finding } from "../tool/finding.ts";
import { withBlobs, type Writes } from "../undo/log.ts";
import { IndexGuard } from "./index-guard.ts";

/** Of the files that a tool is not given, no more than this is saved. */
const MAX_SAVED = { files: 2000, bytes: 64 * 2 ** 20 };

interface FileState {
  stamp: string;
  mode: number | undefined;
  content: Stored | Unread;
}

/** `rewritten` are the files that the tool is meant to change. Their results are not staged here. */
export async function inTransaction<T>(
  invocation: Invocation,
  tool: string,
  rewritten: readonly string[],
  work: () => Promise<T>,
): Promise<T> {
  // After git's own work is done, changing the working tree is what a hook is for.
  if (invocation.command.startsWith("post-")) return work();
  const transaction = await Transaction.begin(invocation, tool, new Set(rewritten));
  const forget = invocation.onClose(() => transaction.abort());
  try {
    return await work();
  } finally {
    await transaction.end().finally(forget);
  }
}

class Transaction {
  private readonly files = new Map<string, FileState>();

  private constructor(
    private readonly invocation: Invocation,
    private readonly tool: string,
    private readonly rewritten: ReadonlySet<string>,
    private readonly status: Status,
    private readonly index: IndexGuard,
  ) {}

  static async begin(
    invocation: Invocation,
    tool: string,
    rewritten: ReadonlySet<string>,
  ): Promise<Transaction> {
    const { repo, scratch } = invocation;
    repo.removeLeftovers();
    const index = new IndexGuard(repo, scratch);
    const transaction = new Transaction(invocation, tool, rewritten, await readStatus(repo), index);
    transaction.save();
    return transaction;
  }

  /** The record is written first, for a run that is killed. */
  private save(): void {
    const { rewritten, status, files } = this;
    for (const path of rewritten) files.set(path, this.stateOf(path, Infinity));
    const room = { ...MAX_SAVED };
    for (const path of [...status.unstaged, ...status.staged, ...status.untracked]) {
      if (files.has(path)) continue;
      const state = this.stateOf(
        path,
        room.files-- > 0 ? Math.min(room.bytes, MAX_SAVED.bytes / 8) : -1,
      );
      if (state.content instanceof Stored) room.bytes -= state.content.size;
      files.set(path, state);
    }
    const saved = [...files].flatMap(([path, { content, mode }]) =>
      content instanceof Stored ? [{ path, content, mode }] : [],
    );
    this.invocation.undo.add({
      working: saved
        .filter(({ path }) => rewritten.has(path))
        .map(({ path, content, mode }) => ({ path, before: content, mode, after: "unknown" })),
      kept: saved.filter(({ path }) => !rewritten.has(path)),
      savedIndex: this.index.saved(),
    });
  }

  /** After Ctrl-C, with the tool stopped. */
  abort(): void {
    const isIndexChanged = this.index.putBack();
    this.record(this.changedFiles(), (path) => isIndexChanged || this.rewritten.has(path));
  }

  async end(): Promise<void> {
    const { invocation, rewritten, status, files } = this;
    const { repo, scratch } = invocation;
    const isCheck = invocation.command === "check";
    const isUntouched = (path: string): boolean =>
      files.get(path)?.stamp === stampOf(onDisk(repo.root, path));
    const { staged, unstaged, fault } = await this.index.settle({
      status,
      rewritten,
      isUntouched,
      allowsStaging: !isCheck,
    });
    const now = await readStatus(repo);

    // A file that had no changes was not saved, as git has its text.
    const others = staged.filter(({ path }) => !files.has(path));
    const texts = await smudge(
      repo,
      others.flatMap(({ before }) => before ?? []),
      MAX_SAVED.bytes,
      scratch,
    );
    for (const { path, before } of others) {
      const content = before ? (texts.get(path) ?? "special") : "absent";
      files.set(path, { stamp: "", content, mode: before && parseInt(before.mode.slice(3), 8) });
    }
    const changed = this.changedFiles();
    const isStaged = new Set(staged.map(({ path }) => path));
    // Any other change may be a save, which `undo` must not take back.
    const isDiscarded = (path: string): boolean =>
      changed.get(path)?.content === "absent" ||
      (status.unstaged.has(path) && !now.unstaged.has(path));
    const isTools = (path: string): boolean =>
      !!fault || rewritten.has(path) || isStaged.has(path) || isDiscarded(path);
    this.record(changed, isTools, await withBlobs(invocation, staged));

    const stray = [
      ...changed.keys(),
      ...[...now.unstaged].filter((path) => !files.has(path)),
    ].filter(
      (path) =>
        !rewritten.has(path) &&
        !isStaged.has(path) &&
        (!status.untracked.has(path) || isDiscarded(path)),
    );
    for (const path of stray)
      this.warn(path, isCheck ? CHANGED_IN_CHECK : CHANGED, isTools(path) && changed.has(path));
    for (const path of unstaged)
      if (!stray.includes(path)) this.warn(path, isCheck ? CHANGED_IN_CHECK : NOT_STAGED);
    if (fault) throw fault;
  }

  private warn(path: string, finding: Finding, canUndo = false): void {
    const next = canUndo ? "`tidyhook undo` brings back what the file had before." : finding.next;
    this.invocation.warn({ ...finding, next, tool: this.tool, path });
  }

  /** The saved files that are no longer as they were, with their present state. */
  private changedFiles(): Map<string, FileState> {
    const changed = new Map<string, FileState>();
    for (const [path, { stamp, content, mode }] of this.files) {
      if (stamp && stamp === stampOf(onDisk(this.invocation.repo.root, path))) continue;
      const state = this.stateOf(path, MAX_SAVED.bytes);
      if (state.content !== content || state.mode !== mode) changed.set(path, state);
    }
    return changed;
  }

  /** The old text of every changed file is kept. `undo` puts it back where the change `isTools`. */
  private record(
    changed: Map<string, FileState>,
    isTools: (path: string) => boolean,
    index?: Writes["index"],
  ): void {
    const isKnown = (content?: Stored | Unread): content is Stored | "absent" =>
      content instanceof Stored || content === "absent";
    const stored = (content: Stored | "absent"): Stored | undefined =>
      content === "absent" ? undefined : content;
    const working = [];
    const kept = [];
    for (const [path, { content: after }] of changed) {
      const { content: before, mode } = this.files.get(path) ?? {};
      if (isTools(path) && isKnown(before) && isKnown(after))
        working.push({ path, before: stored(before), mode, after: stored(after) });
      else if (before instanceof Stored) kept.push({ path, content: before });
    }
    this.invocation.undo.replaceLast({ index, working, kept });
  }

  private stateOf(path: string, maxSize: number): FileState {
    const { repo, scratch } = this.invocation;
    const stamp = stampOf(onDisk(repo.root, path));
    const bytes = readWorkingFile(repo.root, path, maxSize);
    return {
      stamp,
      mode: modeOf(repo.root, path),
      content: typeof bytes === "string" ? bytes : scratch.store(bytes),
    };
  }
}

const CHANGED: Finding = {
  severity: "warning",
  message: "changed on disk while the tool ran; that change is not staged",
};

const CHANGED_IN_CHECK: Finding = {
  severity: "error",
  message: "changed while the tool ran in place, though `check` is to write nothing",
  next: "If the change is wanted, commit it. Otherwise make the tool only report.",
};

const NOT_STAGED: Finding = {
  severity: "warning",
  message: "the tool staged changes that you had not staged; they are unstaged again",
  next: "Have the tool run `git add` only on the files that it writes.",
};
