/** The user's work as it was before an in-place call, to compare with afterwards and for `undo`. */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { workingCopyOf } from "../git/blobs.ts";
import { readStatus, type Status } from "../git/changes.ts";
import { smudge } from "../git/filters.ts";
import { Listing } from "../git/listing.ts";
import { listIndex } from "../git/read-index.ts";
import type { EntryChange } from "../git/update-index.ts";
import type { Invocation } from "../invocation.ts";
import { attempt } from "../system/errors.ts";
import { onDisk } from "../system/paths.ts";
import { Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { isGone, modeOf, readWorkingFile, type Unread } from "../system/working-file.ts";
import type { InWorkingTree } from "../tool/edit.ts";
import type { Writes } from "../undo/log.ts";

/** Of the files that a tool is not given, no more than this is saved. */
const MAX_SAVED = { files: 2000, bytes: 64 * 2 ** 20 };

export interface SavedFile {
  stamp: string;
  permissions: number | undefined;
  content: Stored | Unread;
}

export class SavedWork {
  readonly files = new Map<string, SavedFile>();

  private constructor(
    private readonly invocation: Invocation,
    private readonly rewritten: ReadonlySet<string>,
    readonly status: Status,
    /** The permissions of all tracked files. Git does not record that a file is private. */
    private readonly permissions: ReadonlyMap<string, number | undefined>,
  ) {}

  /** `rewritten` are the files that the tool is meant to change. They are saved at any size. */
  static async of(invocation: Invocation, rewritten: ReadonlySet<string>): Promise<SavedWork> {
    const { repo } = invocation;
    const [status, listing] = await Promise.all([
      readStatus(repo),
      listIndex(repo, repo.indexFile),
    ]);
    const entries = new Listing(listing);
    const permissions = new Map(
      Array.from(entries.values(), ({ path }) => [path, modeOf(repo.root, path)]),
    );
    // Git does not see the edits to these files, so they count as untracked.
    for (const path of entries.unwatched()) {
      const entry = entries.get(path);
      if (entry && permissions.get(path) && !workingCopyOf(repo, entry, MAX_SAVED.bytes))
        status.untrackedPaths.add(path);
    }

    const work = new SavedWork(invocation, rewritten, status, permissions);
    for (const path of rewritten) work.files.set(path, work.read(path, Infinity));
    const room = { ...MAX_SAVED };
    for (const path of [...status.unstagedPaths, ...status.stagedPaths, ...status.untrackedPaths]) {
      if (work.files.has(path)) continue;
      const file = work.read(
        path,
        room.files-- > 0 ? Math.min(room.bytes, MAX_SAVED.bytes / 8) : -1,
      );
      if (file.content instanceof Stored) room.bytes -= file.content.size;
      work.files.set(path, file);
    }
    return work;
  }

  isTracked(path: string): boolean {
    return this.permissions.has(path);
  }

  /** The record for a run that is killed before the call ends. */
  firstRecord(): Writes {
    const saved = [...this.files].flatMap(([path, { content, permissions }]) =>
      content instanceof Stored ? [{ path, content, mode: permissions }] : [],
    );
    return {
      working: saved
        .filter(({ path }) => this.rewritten.has(path))
        .map(({ path, content, mode }) => ({ path, before: content, mode, after: "unknown" })),
      kept: saved.filter(({ path }) => !this.rewritten.has(path)),
    };
  }

  /**
   * A file that had no changes was not saved, as git has its text. The earlier text of an ignored file is
   * unknown.
   */
  async addFromGit(changes: readonly EntryChange[]): Promise<void> {
    const { repo, scratch } = this.invocation;
    const unsaved = changes.filter(({ path }) => !this.files.has(path));
    const added = unsaved.filter(({ before }) => !before).map(({ path }) => path);
    const ignored = new Set(await ignoredAmong(repo, added));
    const entries = unsaved.flatMap(({ before }) => before ?? []);
    const texts = await smudge(repo, entries, MAX_SAVED.bytes, scratch);
    for (const { path, before } of unsaved) {
      const content = before ? (texts.get(path) ?? "special") : "absent";
      if (!ignored.has(path))
        this.files.set(path, { stamp: "", content, permissions: this.permissions.get(path) });
    }
  }

  /**
   * Whether a file holds work that the user had not staged. A tool that writes the same bytes again has not
   * changed the file.
   */
  unstagedWorkIn(path: string, now: SavedFile): InWorkingTree["unstagedWork"] {
    const { unstagedPaths, untrackedPaths } = this.status;
    const hadWork = (each: string): boolean => unstagedPaths.has(each) || untrackedPaths.has(each);
    const before = this.files.get(path);
    if (!before) return this.isOlderThanRun(path) ? "unchanged" : "none";
    const { content } = now;
    if (hadWork(path)) {
      const isSame =
        before.stamp === now.stamp || (content instanceof Stored && before.content === content);
      return isSame ? "unchanged" : "changed";
    }
    // The tool may have moved or copied the work here.
    const isCopy =
      content instanceof Stored &&
      content.size > 0 &&
      content !== before.content &&
      !this.rewritten.has(path) &&
      [...this.files].some(([other, file]) => file.content === content && hadWork(other));
    return isCopy ? "unchanged" : "none";
  }

  /** The saved files that are no longer as they were, with their present state. */
  changedFiles(): Map<string, SavedFile> {
    const changed = new Map<string, SavedFile>();
    for (const [path, { stamp, content, permissions }] of this.files) {
      if (stamp && stamp === stampOf(onDisk(this.invocation.repo.root, path))) continue;
      const now = this.read(path);
      if (now.content !== content || now.permissions !== permissions) changed.set(path, now);
    }
    return changed;
  }

  /**
   * The old text of every changed file is kept. `undo` puts the text back only for the paths that `isTools`
   * accepts.
   */
  lastRecord(
    changed: ReadonlyMap<string, SavedFile>,
    isTools: (path: string) => boolean,
    more: Writes,
  ): Writes {
    const isKnown = (content?: Stored | Unread): content is Stored | "absent" =>
      content instanceof Stored || content === "absent";
    const stored = (content: Stored | "absent"): Stored | undefined =>
      content === "absent" ? undefined : content;
    const working = [];
    const kept = [...(more.kept ?? [])];
    for (const [path, { content: after }] of changed) {
      const { content: before, permissions: mode } = this.files.get(path) ?? {};
      if (isTools(path) && isKnown(before) && isKnown(after))
        working.push({ path, before: stored(before), mode, after: stored(after) });
      else if (before instanceof Stored) kept.push({ path, content: before });
    }
    return { ...more, working, kept };
  }

  read(path: string, maxSize = MAX_SAVED.bytes): SavedFile {
    const { repo, scratch } = this.invocation;
    const stamp = stampOf(onDisk(repo.root, path));
    const bytes = readWorkingFile(repo.root, path, maxSize);
    if (typeof bytes === "string" && isGone(repo.root, path))
      return { stamp, permissions: undefined, content: "absent" };
    const content = typeof bytes === "string" ? bytes : scratch.store(bytes);
    return { stamp, permissions: modeOf(repo.root, path), content };
  }

  private isOlderThanRun(path: string): boolean {
    const stat = attempt(() => fs.lstatSync(onDisk(this.invocation.repo.root, path)));
    return !!stat && stat.ctimeMs < performance.timeOrigin;
  }
}
