/**
 * select ──▶ read ──▶ run ──▶ stage ──▶ mirror
 * └──── reads only ─────┘     └─ the only writes ─┘
 */
import type { Project } from "../project/project.ts";
import { ToolRunner } from "../project/tool-runner.ts";
import type { FileChange, Report } from "../report/report.ts";
import { Snapshots } from "../snapshot/snapshot.ts";
import { type Finding, isFailure } from "../tools/finding.ts";
import type { HookEvent } from "../tools/tool.ts";
import { saveUndoRecord } from "../undo/record.ts";
import type { Draft } from "./draft.ts";
import { locate } from "./findings/locate.ts";
import { mirror, prepareMirror } from "./mirror.ts";
import { readFiles } from "./read.ts";
import type { Workspace } from "./run/batch.ts";
import { type Outcome, run } from "./run/run.ts";
import { preloadTools } from "./select/preload.ts";
import type { Scope } from "./select/scope.ts";
import { selectTools } from "./select/select.ts";
import { leavesNothingToCommit, prepareStaging, stage } from "./stage.ts";

/** Runs the tools, and writes nothing. */
export async function inspect(project: Project, scope: Scope, event?: HookEvent): Promise<Report> {
  const { workspace, outcome } = await examine(project, scope, event);
  // A generated file that is not tracked need not exist, in a fresh clone say.
  const isOptional = ({ path, generated, original }: Draft): boolean =>
    !!generated && !scope.tree.has(path) && original.working === "absent";
  const files = changedIn(outcome)
    .filter((draft) => draft.content !== draft.original.content && !isOptional(draft))
    .map((draft) => changeOf(draft));
  return report(workspace, outcome, { isWritten: false, files });
}

/** In the index it is all or nothing. Among working files, one failure holds no other file back. */
export async function tidy(project: Project, scope: Scope, event?: HookEvent): Promise<Report> {
  const { repo, staged } = project;
  const { workspace, outcome } = await examine(project, scope, event);
  const inIndex = scope.side === "index";
  if (inIndex && outcome.findings.some(isFailure))
    return report(workspace, outcome, { isWritten: false, files: [] });

  repo.removeLeftovers();
  const { indexUpdates, refused } = await prepareStaging(
    repo,
    workspace.reader.scratch,
    changedIn(outcome),
  );
  const drafts = changedIn(outcome).filter(
    ({ path }) => !refused.some((finding) => finding.path === path),
  );
  const { workingUpdates, findings: unmirrored } = await prepareMirror(
    workspace,
    outcome.assignments,
    drafts,
  );

  const record = saveUndoRecord(repo, event?.hook ?? "fix", {
    index: indexUpdates.map((update) => ({ ...update, path: update.entry.path })),
    working: workingUpdates.map((update) => ({ ...update, path: update.draft.path })),
  });
  try {
    if (inIndex) await stage(repo, staged, indexUpdates);
  } catch (error) {
    record?.discard();
    throw error;
  }
  const unwritten = await mirror(repo, workingUpdates);

  const onDisk = new Map(workingUpdates.map((update) => [update.draft.path, update]));
  for (const { path = "" } of unwritten) onDisk.delete(path);
  const files = drafts
    .filter(
      ({ path, content, original }) =>
        (original.staged && content !== original.content) ||
        onDisk.get(path)?.before !== onDisk.get(path)?.after,
    )
    .map((draft) => changeOf(draft, onDisk.get(draft.path)?.hasUnstagedEdits));
  const isEmpty = event && leavesNothingToCommit(staged, indexUpdates);
  const findings = [
    ...outcome.findings,
    ...refused,
    ...unmirrored,
    ...unwritten,
    ...(isEmpty ? [NOTHING_LEFT] : []),
  ];
  return report(workspace, { ...outcome, findings }, { isWritten: true, files });
}

/** The three steps that only read. */
async function examine(
  project: Project,
  scope: Scope,
  event: HookEvent | undefined,
): Promise<{ workspace: Workspace; outcome: Outcome }> {
  const { repo, staged, settings } = project;
  const runner = new ToolRunner(project, event);
  const { scratch } = runner;
  const reader = { repo, scratch, maxFileSize: settings.maxFileSize };
  const snapshots = new Snapshots({ ...scope, repo, scratch, staged: staged.tree });
  const workspace = { reader, scope, snapshots };

  const { tools, failures } = await selectTools(runner, project.tools, event?.hook ?? "pre-commit");
  const needsText = await preloadTools(tools, scope, reader);
  const files = await readFiles(reader, scope, needsText ? scope.changes : []);
  const outcome = await run(workspace, tools, files);
  const findings = [...failures, ...runner.warnings, ...outcome.findings];
  return { workspace, outcome: { ...outcome, findings } };
}

function changedIn({ drafts }: Outcome): Draft[] {
  return [...drafts.values()].filter(
    (draft) => !draft.hasFailed && (draft.generated ?? draft.content !== draft.original.content),
  );
}

function changeOf(
  { path, tools, content, original, generated }: Draft,
  hasUnstagedEdits = false,
): FileChange {
  const isNew = !original.staged && original.working === "absent";
  return {
    path,
    tools,
    before: isNew ? undefined : original.content,
    after: content,
    generated,
    hasUnstagedEdits,
  };
}

async function report(
  { reader, scope }: Workspace,
  outcome: Outcome,
  result: Pick<Report, "isWritten" | "files">,
): Promise<Report> {
  const findings = await locate(reader, scope, outcome.drafts, outcome.findings, result.isWritten);
  return { ...result, examined: outcome.examined, findings };
}

const NOTHING_LEFT: Finding = {
  severity: "error",
  message: "tidying undid the only staged change, so there is nothing to commit",
  next: "The tidy files are kept. If you meant --amend or --allow-empty, run it again.",
};
