import type { FileState } from "../tool/edit.ts";
import type { Finding } from "../tool/finding.ts";

/** What a run did or found. Terminal text, the patch and JSON are all made from this. */
export interface Report {
  /** Whether `files` have been changed, or only ought to be. */
  isWritten: boolean;
  /** How many files had a tool. */
  examined: number;
  files: FileChange[];
  findings: ReportedFinding[];
  /** With --commits, in place of `files`. */
  commits?: CommitChange[];
  /** The tools have undone every change that a commit would make. */
  leavesNothing?: boolean;
  /** The milliseconds that warm workers would have saved. */
  loadWait?: number;
}

export interface CommitChange {
  id: string;
  /** Null if it was dropped, and undefined if nothing is written. */
  newId?: string | null;
  subject: string;
  /** The files that the commit has made untidy. */
  files: FileChange[];
}

export const SHORT_ID = 7;

export interface FileChange {
  path: string;
  tools: readonly string[];
  before: FileState;
  after: FileState;
  hasUnstagedEdits: boolean;
  generated?: { source: string; replacesEdits: boolean };
  /** For `unformat`: the file's diff from its base. */
  diffSizes?: Record<"before" | "after", DiffSize>;
}

export type DiffSize = Record<"added" | "removed", number>;

/** A finding whose line and column refer to the file as it is on disk. */
export interface ReportedFinding extends Finding {
  tool?: string;
  /** The line is in this commit's version of the file. */
  commit?: string;
  /** The line itself is not on disk; `line` is where it would be. */
  isStagedOnly?: boolean;
  /** The finding was printed while other tools still ran. */
  isShown?: boolean;
  /** For a syntax error, or with an explanation: the line as the tool saw it, and the column in that line. */
  excerpt?: Excerpt;
  /** The files that the finding names, and that the tool did not get as they are on disk. */
  unseen?: readonly UnseenFile[];
}

export interface UnseenFile {
  path: string;
  /** A file is "not-named" if `git commit PATH` leaves it out. */
  kind: "new" | "edited" | "not-named";
}

export interface Excerpt {
  text: string;
  column?: number;
}

export const EXIT = { fine: 0, content: 1, setUp: 2, interrupted: 130 } as const;

export function exitCodeOf({ isWritten, files, commits = [], findings }: Report): number {
  if (findings.some(({ severity }) => severity === "broken")) return EXIT.setUp;
  const isUntidy = !isWritten && files.length + commits.length > 0;
  return isUntidy || findings.some(({ severity }) => severity === "error")
    ? EXIT.content
    : EXIT.fine;
}

export function reportOf(findings: ReportedFinding[]): Report {
  return { isWritten: false, examined: 0, files: [], findings };
}

/** By path and line, whatever the order in which the tools finished. */
export function sorted(findings: readonly ReportedFinding[]): ReportedFinding[] {
  return findings.toSorted(({ path: a = "", line: m = 0 }, { path: b = "", line: n = 0 }) =>
    a === b ? m - n : a < b ? -1 : 1,
  );
}
