/**
 * in-place fixers ──▶ select ▶ read ▶ run ▶ stage ▶ mirror ──▶ in-place linters and commands
 *                     └─── reads only ────┘ └── writes ──┘
 */
import { ProjectCopies } from "../directory/copies.ts";
import { removeOrphanedSnapshots } from "../directory/home.ts";
import { type Index, readIndex } from "../git/staged.ts";
import type { Project } from "../project/project.ts";
import type { FileChange, Report } from "../report/report.ts";
import { leavesNothingToCommit } from "../sources/stage.ts";
import { write } from "../sources/write.ts";
import { type Finding, isFailure } from "../tool/finding.ts";
import type { HookEvent } from "../tool/tool.ts";
import { UndoLog } from "../undo/record.ts";
import { changedAmong, changeOf, type Draft } from "./draft.ts";
import { locate } from "./findings/locate.ts";
import { fixInPlace } from "./in-place/fix.ts";
import { lintInPlace, lintsInPlace } from "./in-place/lint.ts";
import { preloadTools } from "./preload.ts";
import { readFiles } from "./read.ts";
import type { StepResult, Workspace } from "./roles/batch.ts";
import { type Outcome, runTools } from "./run-tools.ts";
import { type Run, selectTools } from "./select.ts";
import { restaged, type Scope } from "./source.ts";

/** Runs the tools, and writes nothing. */
export async function inspect(project: Project, scope: Scope, event?: HookEvent): Promise<Report> {
  const run = await selectTools(project, event);
  const { outcome } = await examine(run, scope, project.index, false);
  // A generated file that is not tracked need not exist, in a fresh clone say.
  const isOptional = ({ path, generated, original }: Draft): boolean =>
    !!generated && !scope.tree.has(path) && original.working === "absent";
  const files = changedAmong(outcome.drafts)
    .filter((draft) => draft.content !== draft.original.content && !isOptional(draft))
    .map((draft) => changeOf(draft));
  const findings = [
    ...(await locate(run.reader, scope, outcome.drafts, outcome.findings, false)),
    ...(run.tools.some(lintsInPlace) ? await lintInPlace(run, scope) : []),
  ];
  return {
    isWritten: false,
    examined: outcome.examined,
    files,
    findings: [...run.problems(), ...findings],
  };
}

/** In the index it is all or nothing. Among working files, one failure holds no other file back. */
export async function tidy(project: Project, given: Scope, event?: HookEvent): Promise<Report> {
  const { repo } = project;
  const undo = new UndoLog(repo, event?.hook ?? "fix");
  const run = await selectTools(project, event);

  const fixed = await fixInPlace(run, given, project.index, undo);
  const { index } = fixed;
  const scope = restaged(given, project.index, index);
  const { workspace, outcome } = await examine(run, scope, index, true);
  const found = [...fixed.findings, ...outcome.findings];
  const isStopped = scope.side === "index" && [...run.problems(), ...found].some(isFailure);
  const written = isStopped ? undefined : await write(workspace, index, outcome, undo);

  const findings = [
    ...(await locate(run.reader, scope, outcome.drafts, found, !isStopped)),
    ...(written?.findings ?? []),
  ];
  const files = combined(fixed.files, written?.files ?? []);
  if (written && event && files.length > 0 && leavesNothingToCommit(index, written.indexUpdates))
    findings.push(NOTHING_LEFT);
  const lastFindings =
    written && run.tools.some(lintsInPlace)
      ? await lintInPlace(run, restaged(scope, index, await readIndex(repo)))
      : [];
  return {
    isWritten: !isStopped || undo.hasRecord,
    examined: outcome.examined,
    files,
    findings: [...run.problems(), ...findings, ...lastFindings],
    loadWait: run.workers.loadWait,
  };
}

/** The steps that only read. */
async function examine(
  run: Run,
  scope: Scope,
  index: Index,
  isFixed: boolean,
): Promise<{ workspace: Workspace; outcome: Outcome }> {
  const { reader, tools } = run;
  removeOrphanedSnapshots();
  const directories = new ProjectCopies({ ...reader, ...scope, index }, run.warn);
  const workspace = { reader, scope, directories };
  const needsText = await preloadTools(tools, workspace);
  const files = await readFiles(reader, scope, needsText ? scope.changes : []);
  return { workspace, outcome: await runTools(workspace, tools, files, isFixed) };
}

/** A file that an in-place fixer and the pipeline have both changed is one change. */
function combined(first: readonly FileChange[], second: readonly FileChange[]): FileChange[] {
  const changes = new Map(first.map((change) => [change.path, change]));
  for (const change of second) {
    const earlier = changes.get(change.path);
    changes.set(
      change.path,
      earlier
        ? { ...change, before: earlier.before, tools: [...earlier.tools, ...change.tools] }
        : change,
    );
  }
  return [...changes.values()];
}

const NOTHING_LEFT: Finding = {
  severity: "error",
  message: "tidying undid the only staged change, so there is nothing to commit",
  next: "The tidy files are kept. If you meant --amend or --allow-empty, run it again.",
};

/** For `init`: the drafts and findings of a run that writes nothing, and runs nothing in place. */
export async function dryRun(project: Project, scope: Scope): Promise<StepResult> {
  const run = await selectTools(project, undefined);
  const { outcome } = await examine(run, scope, project.index, false);
  return { ...outcome, findings: [...run.problems(), ...outcome.findings] };
}
