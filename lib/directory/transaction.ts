/**
 * An in-place tool is somebody else's program, loose in the user's work. So each call is a transaction:
 * the work is saved before it, and afterwards the index is checked and the changes are recorded.
 */
import { ignoredAmong } from "../git/attributes.ts";
import { workingCopyOf } from "../git/blobs.ts";
import { readStatus, type Status } from "../git/changes.ts";
import { smudge } from "../git/filters.ts";
import { Listing } from "../git/listing.ts";
import { listIndex } from "../git/read-index.ts";
import type { Invocation } from "../invocation.ts";
import { onDisk } from "../system/paths.ts";
import { Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { modeOf, readWorkingFile, type Unread } from "../system/working-file.ts";
import type { Finding } from "../tool/finding.ts";
import type { Handling, ToolContext } from "../tool/tool.ts";
import { withBlobs, type Writes } from "../undo/log.ts";
import { IndexGuard } from "./index-guard.ts";

/** Of the files that a tool is not given, no more than this is saved. */
const MAX_SAVED = { files: 2000, bytes: 64 * 2 ** 20 };

interface SavedFile {
  stamp: string;
  mode: number | undefined;
  content: Stored | Unread;
}

/** `rewritten` are the files that the tool is meant to change. Their results are not staged here. */
export async function inTransaction<T>(
  invocation: Invocation,
  tool: Pick<ToolContext, "name"> & Handling,
  rewritten: readonly string[],
  work: () => Promise<T>,
): Promise<T> {
  if (invocation.intent.inPlaceTools === "unguarded") return work();
  const transaction = await Transaction.begin(invocation, tool, new Set(rewritten));
  const forget = invocation.onClose(() => transaction.abort());
  try {
    return await work();
  } finally {
    await transaction.end().finally(forget);
  }
}

class Transaction {
  private readonly files = new Map<string, SavedFile>();

  private constructor(
    private readonly invocation: Invocation,
    private readonly tool: Pick<ToolContext, "name"> & Handling,
    private readonly rewritten: ReadonlySet<string>,
    private readonly status: Status,
    private readonly index: IndexGuard,
    /** Tracked files whose edits git does not see. They count as untracked. */
    private readonly unwatched: ReadonlySet<string>,
  ) {}

  static async begin(
    invocation: Invocation,
    tool: Pick<ToolContext, "name"> & Handling,
    rewritten: ReadonlySet<string>,
  ): Promise<Transaction> {
    const { repo, scratch } = invocation;
    repo.removeLeftovers();
    const index = new IndexGuard(repo, scratch);
    const [status, listing] = await Promise.all([
      readStatus(repo),
      listIndex(repo, repo.indexFile),
    ]);
    const entries = new Listing(listing);
    const unwatched = new Set(entries.unwatched());
    for (const path of unwatched) {
      const entry = entries.get(path);
      if (entry && modeOf(repo.root, path) && !workingCopyOf(repo, entry, MAX_SAVED.bytes))
        status.untrackedPaths.add(path);
    }
    const transaction = new Transaction(invocation, tool, rewritten, status, index, unwatched);
    transaction.save();
    return transaction;
  }

  /** The record is written first, for a run that is killed. */
  private save(): void {
    const { rewritten, status, files } = this;
    for (const path of rewritten) files.set(path, this.stateOf(path, Infinity));
    const room = { ...MAX_SAVED };
    for (const path of [...status.unstagedPaths, ...status.stagedPaths, ...status.untrackedPaths]) {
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
    const content = this.index.putBack();
    const changed = this.changedFiles();
    const isTools = (path: string): boolean =>
      this.rewritten.has(path) || changed.get(path)?.content === "absent";
    this.record(changed, isTools, { kept: content && [{ path: ".git/index", content }] });
  }

  async end(): Promise<void> {
    const { invocation, rewritten, status, files } = this;
    const { repo, scratch } = invocation;
    const isCheck = invocation.intent.inPlaceTools === "may-only-read";
    const fateOf = (path: string): "untouched" | "same" | "changed" => {
      const [before, after] = [files.get(path), this.stateOf(path, MAX_SAVED.bytes)];
      if (before?.stamp === after.stamp) return "untouched";
      return before?.content instanceof Stored && before.content === after.content
        ? "same"
        : "changed";
    };
    const { kept, reverted, fault } = await this.index.keepOwnChanges({
      status,
      rewritten,
      fateOf,
      allowsStaging: !isCheck,
    });
    const now = await readStatus(repo);

    // A file that had no changes was not saved, as git has its text. Of an ignored one, nothing is known.
    const ignored = new Set(
      await ignoredAmong(
        repo,
        kept.filter(({ before }) => !before).map(({ path }) => path),
      ),
    );
    const others = kept.filter(({ path }) => !files.has(path) && !ignored.has(path));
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
    const isStaged = new Set(kept.map(({ path }) => path));
    // Any other change may be a save, which `undo` must not take back.
    const isDiscarded = (path: string): boolean =>
      changed.get(path)?.content === "absent" ||
      (status.unstagedPaths.has(path) && !now.unstagedPaths.has(path));
    const isReverted = new Set(reverted.map(({ path }) => path));
    const isTools = (path: string): boolean =>
      rewritten.has(path) || isStaged.has(path) || isReverted.has(path) || isDiscarded(path);
    // What was taken out of the index may have been staged by the user.
    const takenOut = await withBlobs(
      invocation,
      reverted.map(({ path, after }) => ({ path, before: after, after: undefined })),
    ).catch(() => []);
    this.record(changed, isTools, {
      index: await withBlobs(invocation, kept),
      kept: takenOut?.flatMap(({ path, blob }) =>
        blob && blob !== files.get(path)?.content ? [{ path, content: blob }] : [],
      ),
    });

    const isTracked = (path: string): boolean =>
      !status.untrackedPaths.has(path) || this.unwatched.has(path);
    const stray = new Set(
      [...changed.keys(), ...[...now.unstagedPaths].filter((path) => !files.has(path))].filter(
        (path) =>
          !rewritten.has(path) && !isStaged.has(path) && (isTracked(path) || isDiscarded(path)),
      ),
    );
    const warn = (path: string, finding: Finding): void =>
      invocation.warn({ ...finding, tool: this.tool.name, path });
    for (const path of stray) {
      const old = files.get(path)?.content;
      const detail =
        old instanceof Stored
          ? `its earlier text is saved as ${invocation.undo.directory ?? ""}/${old.hash}`
          : undefined;
      const undo = detail &&
        isTools(path) && { next: "`tidyhook undo` brings back what the file had before." };
      warn(path, {
        ...(isCheck ? CHANGED_IN_CHECK : CHANGED),
        ...(this.tool.otherEdits === "fail" && { severity: "error" }),
        detail,
        ...undo,
      });
    }
    for (const path of fault ? [] : isReverted)
      if (!stray.has(path)) warn(path, isCheck ? CHANGED_IN_CHECK : NOT_STAGED);
    for (const path of isStaged)
      if (status.unstagedPaths.has(path) && !rewritten.has(path)) warn(path, WRITTEN_AGAIN);
    if (fault) throw fault;
  }

  /** The saved files that are no longer as they were, with their present state. */
  private changedFiles(): Map<string, SavedFile> {
    const changed = new Map<string, SavedFile>();
    for (const [path, { stamp, content, mode }] of this.files) {
      if (stamp && stamp === stampOf(onDisk(this.invocation.repo.root, path))) continue;
      const state = this.stateOf(path, MAX_SAVED.bytes);
      if (state.content !== content || state.mode !== mode) changed.set(path, state);
    }
    return changed;
  }

  /** The old text of every changed file is kept. `undo` puts it back where the change `isTools`. */
  private record(
    changed: Map<string, SavedFile>,
    isTools: (path: string) => boolean,
    more: Writes,
  ): void {
    const isKnown = (content?: Stored | Unread): content is Stored | "absent" =>
      content instanceof Stored || content === "absent";
    const stored = (content: Stored | "absent"): Stored | undefined =>
      content === "absent" ? undefined : content;
    const working = [];
    const kept = [...(more.kept ?? [])];
    for (const [path, { content: after }] of changed) {
      const { content: before, mode } = this.files.get(path) ?? {};
      if (isTools(path) && isKnown(before) && isKnown(after))
        working.push({ path, before: stored(before), mode, after: stored(after) });
      else if (before instanceof Stored) kept.push({ path, content: before });
    }
    this.invocation.undo.replaceLast({ ...more, working, kept });
  }

  private stateOf(path: string, maxSize: number): SavedFile {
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
  message: "its unstaged changes were staged while the tool ran; they are unstaged again",
  next: "If they belong in the commit, add them with `git add` and `git commit --amend`. A tool should stage only what it writes.",
};

const WRITTEN_AGAIN: Finding = {
  severity: "warning",
  message: "the tool wrote the text that it had on disk, and staged it",
};
