/** Where the files of a run come from, and where its results go. `sources/` has the six that exist. */
import { ProjectCopies } from "../directory/copies.ts";
import type { Place } from "../directory/place.ts";
import type { Change, Side } from "../git/changes.ts";
import type { Index } from "../git/read-index.ts";
import type { Tree } from "../git/tree.ts";
import type { Project } from "../project/project.ts";
import type { FileChange } from "../report/report.ts";
import type { Stored } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";
import type { Assignments } from "./assign.ts";
import type { Draft, Drafts } from "./draft.ts";
import type { FilesRead, Version } from "./read/version.ts";

export interface Source {
  view: View;
  change: ChangeSet;
  /** The texts that the tools are to get. A path may come more than once. */
  versions(): Promise<FilesRead>;
  /** What `lines: changed` and `format-lines: changed` compare each version with. A new file has no base. */
  basesOf(versions: readonly Version[]): Promise<ReadonlyMap<Version, readonly Version[]>>;
}

/** The project around the versions, as tools find it in the snapshot. */
export interface View {
  side: Side;
  tree: Tree;
  /** Settings come from here. */
  index: Index;
  /** Settings files in their staged text. Tools use these, even if the run has an edited version. */
  stagedSettings: readonly Version[];
}

/** What the versions amount to as a whole, for generators and for the tools that check a commit. */
export interface ChangeSet {
  /** Also deletions, symlinks and binary files. */
  files: readonly Change[];
  /** The changes that decide whether a `run` tool with `include` runs. */
  triggers: readonly Change[];
  /** The commits that the files are compared with. With none, every line is new. */
  bases: readonly string[];
  /** Some of the changes have been committed, and so have been through the formatters. */
  isCommitted: boolean;
}

export const changeSetOf = (
  files: readonly Change[],
  bases: readonly string[] = [],
): ChangeSet => ({
  files,
  triggers: files,
  bases,
  isCommitted: false,
});

/**
 * For versions that do not form a single change: the versions of many commits, of conflicts, or of a buffer.
 */
export const NO_CHANGE = changeSetOf([]);

/** The index or the disk: the sources that an in-place tool can change too. */
export interface WorkingSource extends Source {
  write(workspace: Workspace, results: Formatted): Promise<Written>;
  /** The same source, after it has been written or an in-place tool has run. */
  reread(): Promise<WorkingSource>;
}

export interface Formatted {
  drafts: Drafts;
  /** The files that each fixer took. */
  assignments: Assignments;
  /** A tool has failed. */
  hasFailed: boolean;
  /**
   * Gives the new text of each working file with unstaged edits. Default: the fixers run on the working files
   * too.
   */
  forWorkingCopies?: (edited: readonly Draft[], results: Drafts) => Promise<Map<string, Stored>>;
}

export interface Written {
  files: FileChange[];
  findings: Finding[];
  /** The source writes all results or none, and a tool has failed. */
  isHeldBack?: boolean;
  /** The results have undone every change that a commit would make. */
  leavesNothing?: boolean;
}

/** What the steps of a run work with. */
export interface Workspace<Where extends Place = Place> {
  project: Project;
  source: Source;
  place: Where;
}

export function workspaceOf(project: Project, source: Source): Workspace<ProjectCopies> {
  return { project, source, place: new ProjectCopies({ ...project, ...source.view }) };
}
