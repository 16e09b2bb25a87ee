/** What a call of a tool has changed. Every place reports this in the same form. */
import type { Stored } from "../system/scratch.ts";
import type { Unread } from "../system/working-file.ts";

/** `mode` is git's: 100644 or 100755. */
export type FileState = { content: Stored; mode: string } | "absent";

export interface Edit {
  path: string;
  before: FileState | Unread;
  after: FileState | Unread;
  /** What the tool was given this file for. Undefined if it was not given the file. */
  givenTo?: "read" | "rewrite";
  /** The tool has changed the file's entry in the index, as `git add` and `git rm` do. */
  isStaged: boolean;
  where: InCopy | InWorkingTree | BesideCopy;
}

export interface InCopy {
  kind: "copy";
  /** The tools that had the copy at the time. */
  tools: readonly string[];
  /** The file was only taken out of the index, as by `git rm --cached`. */
  isStillThere?: boolean;
}

export interface InWorkingTree {
  kind: "working-tree";
  /**
   * For a staged edit: whether the file has work that the user had not staged, and whether the tool changed
   * that work.
   */
  unstagedWork: "none" | "unchanged" | "changed";
  /** The file that has the earlier text. */
  savedCopy?: string;
  isUndoable?: boolean;
}

/** The real file has changed, and the copy that the tool was given has not. */
export interface BesideCopy {
  kind: "beside-copy";
}

export const contentIn = (state: FileState | Unread | undefined): Stored | undefined =>
  typeof state === "object" ? state.content : undefined;

/** False also if either state could not be read. */
export function isSameState(a: FileState | Unread, b: FileState | Unread): boolean {
  if (typeof a === "string" || typeof b === "string") return a === "absent" && b === "absent";
  return a.content === b.content && a.mode === b.mode;
}

export const changesMode = ({ before, after }: Edit): boolean =>
  typeof before === "object" && typeof after === "object" && before.mode !== after.mode;

export const modeFor = (permissions: number): string => (permissions & 0o100 ? "100755" : "100644");
