/**
 * The working tree as a place. An in-place tool is somebody else's program, and can change any of the user's
 * work. So each call is a transaction. The work is saved before the call. Afterwards the index keeps only the
 * edits that count, and all edits are recorded for `undo`.
 */
import { workingTree } from "../exec/environment.ts";
import { readStatus } from "../git/changes.ts";
import { currentBranch } from "../git/history.ts";
import { type EntryChange, refreshEntries, updateSurvivor } from "../git/update-index.ts";
import type { Invocation } from "../invocation.ts";
import type { UserError } from "../system/errors.ts";
import { Stored } from "../system/scratch.ts";
import { type Edit, modeFor } from "../tool/edit.ts";
import type { Work } from "../tool/tool.ts";
import { withBlobs } from "../undo/log.ts";
import { IndexGuard } from "./index-guard.ts";
import { type Call, type CallEnd, givenFiles, resultOf } from "./place.ts";
import { type SavedFile, SavedWork } from "./saved-work.ts";

export async function runInWorkingTree<T>(
  invocation: Invocation,
  call: Call,
  work: Work<T>,
): Promise<CallEnd<T>> {
  const run = (): Promise<T> => work(workingTree(invocation, "in-place"));
  if (invocation.intent.inPlaceTools === "unguarded")
    return { result: await resultOf(run), edits: [] };
  const transaction = await Transaction.begin(invocation, call);
  const forget = invocation.onClose(() => transaction.abort());
  const result = await resultOf(run);
  const { edits, fault } = await transaction.end().finally(forget);
  return { result: fault ? { status: "rejected", reason: fault } : result, edits };
}

/** What has become of the tool's changes to the index. */
interface IndexResult {
  changes: readonly EntryChange[];
  kept: readonly EntryChange[];
  /** If there is a fault, the whole index has been put back. */
  fault?: UserError;
}

class Transaction {
  private readonly given: ReturnType<typeof givenFiles>;

  private constructor(
    private readonly invocation: Invocation,
    private readonly call: Call,
    /** The files that the tool is meant to change. Their new text is staged later, as the tool's result. */
    private readonly rewritten: ReadonlySet<string>,
    private readonly index: IndexGuard,
    private readonly saved: SavedWork,
  ) {
    this.given = givenFiles(call);
  }

  static async begin(invocation: Invocation, call: Call): Promise<Transaction> {
    const { repo, scratch, undo } = invocation;
    const { access, files } = call.request;
    const rewritten = new Set(access === "rewrite" ? files.map(({ path }) => path) : []);
    repo.removeLeftovers();
    const index = new IndexGuard(repo, scratch, await currentBranch(repo));
    const saved = await SavedWork.of(invocation, rewritten);
    undo.add({ ...saved.firstRecord(), savedIndex: index.saved() });
    return new Transaction(invocation, call, rewritten, index, saved);
  }

  /** After Ctrl-C, with the tool stopped. */
  abort(): void {
    const content = this.index.putBack();
    const changed = this.saved.changedFiles();
    const isTools = (path: string): boolean =>
      this.rewritten.has(path) || changed.get(path)?.content === "absent";
    const kept = content && [{ path: ".git/index", content }];
    this.invocation.undo.replaceLast(this.saved.lastRecord(changed, isTools, { kept }));
  }

  async end(): Promise<{ edits: Edit[]; fault?: UserError }> {
    const { saved, rewritten } = this;
    const index = await this.keepStagingThatCounts();
    const { unstagedPaths } = await readStatus(this.invocation.repo);
    const changed = saved.changedFiles();
    const entryChanges = new Map(index.changes.map((change) => [change.path, change]));
    const isDiscarded = (path: string): boolean =>
      changed.get(path)?.content === "absent" ||
      (saved.status.unstagedPaths.has(path) && !unstagedPaths.has(path));
    // Any other change may be a save, which `undo` must not take back.
    const isTools = (path: string): boolean =>
      rewritten.has(path) || entryChanges.has(path) || isDiscarded(path);
    await this.record(index, changed, isTools);

    const paths = new Set([
      ...[...changed.keys()].filter((path) => saved.isTracked(path) || isDiscarded(path)),
      ...[...unstagedPaths].filter((path) => !saved.files.has(path)),
      ...(index.fault ? [] : entryChanges.keys()),
    ]);
    const edits = Array.from(paths, (path) =>
      this.editOf(path, index.fault ? undefined : entryChanges.get(path), isTools(path)),
    );
    return { edits, fault: index.fault };
  }

  private async keepStagingThatCounts(): Promise<IndexResult> {
    const { repo } = this.invocation;
    const { changes, fault } = await this.index.changes(this.rewritten);
    const judged = fault ? [] : changes;
    await this.saved.addFromGit(judged);
    const staying = this.call.staysStaged(judged.map((change) => this.editOf(change.path, change)));
    const kept = judged.flatMap((change): EntryChange[] => {
      const { path, before, after } = change;
      if (staying.get(path) === "all") return [change];
      const isMode = staying.get(path) === "mode" && before && after;
      return isMode ? [{ ...change, after: { ...before, mode: after.mode } }] : [];
    });
    if (fault || changes.some((change, i) => change !== kept[i]))
      await this.index.restoreWith(kept);
    await updateSurvivor(repo, kept);
    await refreshEntries(
      repo,
      kept.flatMap(({ after }) => after ?? []),
    );
    return { changes, kept, fault };
  }

  private async record(
    { changes, kept }: IndexResult,
    changed: ReadonlyMap<string, SavedFile>,
    isTools: (path: string) => boolean,
  ): Promise<void> {
    const { invocation, saved } = this;
    // What was taken out of the index may have been staged by the user.
    const whole = new Set(kept);
    const takenOut = changes
      .filter((change) => !whole.has(change) && !this.rewritten.has(change.path))
      .map(({ path, after }) => ({ path, before: after, after: undefined }));
    const copies = (await withBlobs(invocation, takenOut).catch(() => [])).flatMap(
      ({ path, blob }) =>
        blob && blob !== saved.files.get(path)?.content ? [{ path, content: blob }] : [],
    );
    const index = await withBlobs(invocation, kept);
    invocation.undo.replaceLast(saved.lastRecord(changed, isTools, { index, kept: copies }));
  }

  private editOf(path: string, change: EntryChange | undefined, isUndoable = false): Edit {
    const { saved } = this;
    const [old, now] = [saved.files.get(path), saved.read(path)];
    const stateOf = (
      { content, permissions = 0 }: SavedFile,
      mode = modeFor(permissions),
    ): Edit["after"] => (content instanceof Stored ? { content, mode } : content);
    // Unless the entry's mode has changed, the permissions say nothing: git may be ignoring them.
    const hasNewMode = change?.before?.mode !== change?.after?.mode;
    const { directory } = this.invocation.undo;
    return {
      path,
      before: old ? stateOf(old, hasNewMode ? undefined : change?.before?.mode) : "unreadable",
      after: stateOf(now, change?.after?.mode),
      givenTo: this.given.get(path),
      isStaged: !!change,
      where: {
        kind: "working-tree",
        unstagedWork: change ? saved.unstagedWorkIn(path, now) : "none",
        savedCopy:
          directory && old?.content instanceof Stored
            ? `${directory}/${old.content.hash}`
            : undefined,
        isUndoable,
      },
    };
  }
}
