/** Where the files of a run come from, and where its results go. `sources/` has the ones that exist. */
import { ProjectCopies } from "../directory/copies.ts";
import type { Place } from "../directory/place.ts";
import type { Change, Side } from "../git/changes.ts";
import type { Index } from "../git/read-index.ts";
import type { Entry, Tree } from "../git/tree.ts";
import type { Project } from "../project/project.ts";
import type { FileChange } from "../report/report.ts";
import type { Finding } from "../tool/finding.ts";
import type { Assignments } from "./assign.ts";
import type { Draft } from "./draft.ts";
import type { FilesRead, Version } from "./read.ts";

export interface Source {
  /** The files that the run is about. */
  changes: readonly Change[];
  /** All files, for the tools that look beyond their own. */
  tree: Tree;
  /** What the snapshot holds, and what git compares with a base. */
  side: Side;
  /** Settings come from here. */
  index: Index;
  /** The commits that `lines: changed` compares with. With none, every line is new. */
  bases: readonly string[];
  /** In place of `bases`, for files that have no base in common: the earlier versions of each. */
  earlier?: ReadonlyMap<string, Version[]>;
  /** The changes for the tools that check a commit as a whole. Without it, those do not run. */
  allChanges?: readonly Change[];
  /** The changes that decide whether such a tool with `include` runs. Default: `allChanges`. */
  triggers?: readonly Change[];
  /** Some of the changes have been committed, and so have been through the formatters. */
  isCommitted?: boolean;
  /** A generated file is made anew when it is among the changes, even if its source is not. */
  remakesTargets?: boolean;

  /** The results become entries of a tree. So after any failure none is written, and not only that of its own file. */
  isAllOrNothing?: boolean;
  /** The staged text of the settings that have another among this source's files. Tools find this one. */
  stagedSettings?: readonly Version[];

  read(entries: readonly Entry[]): Promise<FilesRead>;
  /** The bytes of a file, if they can be had much faster than by `read`. */
  peek?(entry: Entry): Buffer | undefined;
}

export interface WritableSource extends Source {
  write(workspace: Workspace, outcome: Formatted): Promise<Written>;
  /** The same source, after it has been written or an in-place tool has run. */
  reread(): Promise<WritableSource>;
}

/** The drafts, and the files that each formatter took. */
export interface Formatted {
  drafts: ReadonlyMap<string, Draft>;
  assignments: Assignments;
}

export interface Written {
  files: FileChange[];
  findings: Finding[];
  /** The results have undone every change that a commit would make. */
  leavesNothing?: boolean;
}

/** What the steps of a run work with. */
export interface Workspace {
  project: Project;
  source: Source;
  place: Place;
}

export function workspaceOf(
  project: Project,
  source: Source,
): Workspace & { place: ProjectCopies } {
  const { index, side, tree } = source;
  return { project, source, place: new ProjectCopies({ ...project, index, side, tree }) };
}
