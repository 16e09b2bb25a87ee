/** Runs formatters, then generators, then linters on the result. Nothing is written. */
import { type Step, hasOwnTurn } from "../project/steps.ts";
import type { ToolFinding } from "../tool/finding.ts";
import { type Candidate, keepsEdits } from "../tool/tool.ts";
import { assign, type Assignments, isAssigned, narrowedTo } from "./assign.ts";
import { draftOf } from "./draft.ts";
import { FailedTools } from "./failed-tools.ts";
import type { FormatEarlier } from "./findings/changed-lines.ts";
import type { FilesRead } from "./read/version.ts";
import type { StepResult } from "./roles/batch.ts";
import { fix } from "./roles/fix.ts";
import { formatWhole } from "./roles/format-whole.ts";
import { generate } from "./roles/generate.ts";
import { lint } from "./roles/lint.ts";
import type { Workspace } from "./source.ts";

export interface RunResult extends StepResult {
  /** The files that each formatter took. */
  assignments: Assignments;
  /** How many files had a tool. */
  examined: number;
}

/** The versions have distinct paths. In-place linters and commands are left out. */
export async function runTools(
  workspace: Workspace,
  steps: readonly Step[],
  { files, skipped }: FilesRead,
  { isFixedInPlace = false, failed = new FailedTools() } = {},
): Promise<RunResult> {
  const { assignments, failures } = await assign(steps, [...files, ...skipped]);
  const idle = [...assignments].flatMap(([step, paths]) =>
    paths.size > 0 ? idleFilters(step) : [],
  );
  for (const finding of [...failures, ...idle]) workspace.project.invocation.warn(finding);
  const isTaken = ({ path }: Candidate): boolean => isAssigned(assignments, path);
  const fixers = steps.filter((step) => !(isFixedInPlace && hasOwnTurn(step)));
  const formatted = await fix(
    workspace,
    fixers,
    assignments,
    files.map((file) => draftOf(file)),
    failed,
  );
  const formatting = new Map([...formatted.assignments].filter(([tool]) => fixers.includes(tool)));
  const { drafts, findings: ofGenerators } = await generate(
    workspace,
    steps.filter((step) => !(step.generator && failed.warningsIfHeld(step))),
    formatted.drafts,
  );
  failed.add(ofGenerators);
  const formatEarlier: FormatEarlier = async (earlier) =>
    (await formatWhole(workspace, narrowedTo(formatting, earlier), earlier)).drafts;
  const ofLinters = await lint(
    workspace,
    steps.filter((step) => !hasOwnTurn(step) && !keepsEdits(step) && !formatted.checked.has(step)),
    formatted.assignments,
    drafts,
    failed,
    workspace.source.change.isCommitted ? formatEarlier : undefined,
  );

  const findings = [
    ...skipped.filter(isTaken).map(({ finding }) => finding),
    ...formatted.findings,
    ...ofGenerators,
    ...ofLinters,
  ];
  return { drafts, findings, assignments: formatting, examined: files.filter(isTaken).length };
}

function idleFilters({ name, linter, configured: { written } }: Step): ToolFinding[] {
  if (linter || written["format-lines"] !== undefined) return [];
  return [
    written.lines === "changed" && "lines: changed",
    written.findings === "new" && "findings: new",
  ]
    .filter((filter) => filter !== false)
    .map((filter) => ({
      severity: "note",
      tool: name,
      message: `\`${filter}\` only filters findings, so it does nothing for a formatter. To leave old lines alone, write \`format-lines: changed\`.`,
    }));
}
