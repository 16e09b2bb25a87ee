/**
 * in-place fixers ──▶ select ▶ read ▶ run ▶ write ──▶ in-place linters and commands
 *                     └── writes nothing ─┘
 */
import type { ProjectCopies } from "../directory/copies.ts";
import type { Step } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { FileChange, Report } from "../report/report.ts";
import { isFailure } from "../tool/finding.ts";
import { changedAmong, changeOf, differs, type Draft } from "./draft.ts";
import { FailedTools } from "./failed-tools.ts";
import { locate } from "./findings/locate.ts";
import { fixInPlace, lintInPlace, lintsInPlace } from "./in-place.ts";
import type { FilesRead } from "./read/version.ts";
import { withoutRepeats } from "./repeated-commands.ts";
import { type RunResult, runTools } from "./run-tools.ts";
import { mayHaveWork } from "./select.ts";
import { type Source, type Workspace, workspaceOf, type WorkingSource } from "./source.ts";

export async function tidy(
  project: Project,
  all: readonly Step[],
  given: WorkingSource,
): Promise<Report> {
  const steps = withoutRepeats(all, given.change.triggers);
  const { invocation } = project;
  const failed = new FailedTools(invocation.warnings);
  const fixed = await fixInPlace(project, steps, given, failed);
  const { source } = fixed;
  const workspace = workspaceOf(project, source);
  const files = await versionsOf(workspace, steps);
  const run = await runTools(workspace, steps, files, { isFixedInPlace: true, failed });
  const hasFailed = [...invocation.warnings, ...fixed.findings, ...run.findings].some(isFailure);
  const written = await source.write(workspace, { ...run, hasFailed });
  const found = await locate(workspace, run.drafts, run.findings, !written.isHeldBack);
  const linted =
    !written.isHeldBack && steps.some(lintsInPlace)
      ? await lintInPlace(project, steps, await source.reread(), failed)
      : [];

  const changes = combined([...fixed.files, ...written.files]);
  return {
    isWritten: !written.isHeldBack || invocation.undo.hasChanges,
    examined: run.examined,
    files: changes,
    findings: [...invocation.warnings, ...fixed.findings, ...found, ...written.findings, ...linted],
    leavesNothing: !!written.leavesNothing && changes.length > 0,
    loadWait: invocation.workers.loadWait,
  };
}

/** `tidy` without its writes. An in-place fixer runs in a copy, among the other formatters. */
export async function inspect(
  project: Project,
  all: readonly Step[],
  source: Source,
): Promise<Report> {
  const steps = withoutRepeats(all, source.change.triggers);
  const workspace = workspaceOf(project, source);
  const failed = new FailedTools(project.invocation.warnings);
  const { drafts, findings, examined } = await dryRun(workspace, steps, failed);
  const found = await locate(workspace, drafts, findings, false);
  const linted = await lintInPlace(project, steps, source, failed);

  // A generated file that is not tracked need not exist, in a fresh clone say.
  const isOptional = ({ path, generated, original }: Draft): boolean =>
    !!generated && !source.view.tree.has(path) && original.working === "absent";
  const files = changedAmong(drafts)
    .filter((draft) => differs(draft) && !isOptional(draft))
    .map((draft) => changeOf(draft));
  return {
    isWritten: false,
    examined,
    files,
    findings: [...project.invocation.warnings, ...found, ...linted],
  };
}

/** The steps that write nothing. */
export async function dryRun(
  workspace: Workspace<ProjectCopies>,
  all: readonly Step[],
  failed?: FailedTools,
): Promise<RunResult> {
  const steps = withoutRepeats(all, workspace.source.change.triggers);
  return runTools(workspace, steps, await versionsOf(workspace, steps), { failed });
}

async function versionsOf(
  workspace: Workspace<ProjectCopies>,
  steps: readonly Step[],
): Promise<FilesRead> {
  return (await mayHaveWork(workspace, steps))
    ? workspace.source.versions()
    : { files: [], skipped: [] };
}

/** Combines the changes that several steps have made to one file into one change. */
function combined(all: readonly FileChange[]): FileChange[] {
  const changes = new Map<string, FileChange>();
  for (const change of all) {
    const { before, tools } = changes.get(change.path) ?? { before: change.before, tools: [] };
    changes.set(change.path, { ...change, before, tools: [...tools, ...change.tools] });
  }
  return [...changes.values()];
}
