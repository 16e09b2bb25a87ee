/**
 * select ──▶ snapshot ──▶ run ──▶ stage ──▶ mirror
 * └────── reads only ───────┘     └─ the only writes ─┘
 */
import type { FileChange, Report } from "../report/report.ts";
import type { Finding } from "../tools/tool.ts";
import { foresee } from "./foresee.ts";
import type { Draft } from "./format.ts";
import { isFailure } from "./judge.ts";
import { locate } from "./locate.ts";
import { mirror, prepareMirror } from "./mirror.ts";
import { type Outcome, run } from "./run.ts";
import type { Selection } from "./select.ts";
import { snapshot } from "./snapshot.ts";
import { leavesNothingToCommit, prepareStaging, stage } from "./stage.ts";
import { saveUndoRecord } from "./undo-record.ts";

/** Runs the tools, and writes nothing. */
export async function inspect(selection: Selection): Promise<Report> {
  const outcome = await examine(selection);
  // A generated file that is not tracked need not exist, in a fresh clone say.
  const isTracked = ({ path }: Draft): boolean => selection.scope.tree.has(path);
  const untidy = changedIn(outcome).filter(({ content, original }) => content !== original.content);
  const files = untidy.filter(
    (draft) => !draft.generated || isTracked(draft) || draft.original.working !== "absent",
  );
  return report(selection, outcome, {
    isWritten: false,
    files: files.map((draft) => changeOf(draft)),
  });
}

/** In the index it is all or nothing. Among working files, one failure holds no other file back. */
export async function tidy(selection: Selection): Promise<Report> {
  const outcome = await examine(selection);
  const inIndex = selection.scope.side === "index";
  if (inIndex && outcome.findings.some(isFailure))
    return report(selection, outcome, { isWritten: false, files: [] });

  selection.repo.removeLeftovers();
  const { stagings, refused } = await prepareStaging(selection, changedIn(outcome));
  const drafts = changedIn(outcome).filter(
    ({ path }) => !refused.some((finding) => finding.path === path),
  );
  const { mirrorings, findings: unmirrored } = await prepareMirror(
    selection,
    outcome.assignments,
    drafts,
  );

  const record = saveUndoRecord(selection, stagings, mirrorings);
  try {
    await stage(selection, stagings);
  } catch (error) {
    record?.discard();
    throw error;
  }
  const unwritten = await mirror(selection, mirrorings);

  const onDisk = new Map(mirrorings.map((mirroring) => [mirroring.draft.path, mirroring]));
  for (const { path = "" } of unwritten) onDisk.delete(path);
  const files = drafts
    .filter(
      ({ path, content, original }) =>
        (original.staged && content !== original.content) ||
        onDisk.get(path)?.before !== onDisk.get(path)?.after,
    )
    .map((draft) => changeOf(draft, onDisk.get(draft.path)?.hasUnstagedEdits));
  const isEmpty = selection.event && leavesNothingToCommit(selection, stagings);
  const findings = [
    ...outcome.findings,
    ...refused,
    ...unmirrored,
    ...unwritten,
    ...(isEmpty ? [NOTHING_LEFT] : []),
  ];
  return report(selection, { ...outcome, findings }, { isWritten: true, files });
}

async function examine(selection: Selection): Promise<Outcome> {
  const needsText = await foresee(selection);
  return run(selection, await snapshot(selection, needsText ? selection.scope.changes : []));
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
  selection: Selection,
  outcome: Outcome,
  result: Pick<Report, "isWritten" | "files">,
): Promise<Report> {
  const findings = await locate(selection, outcome.drafts, outcome.findings, result.isWritten);
  return { ...result, examined: outcome.examined, findings };
}

const NOTHING_LEFT: Finding = {
  severity: "error",
  message: "tidying undid the only staged change, so there is nothing to commit",
  next: "The tidy files are kept. If you meant --amend or --allow-empty, run it again.",
};
