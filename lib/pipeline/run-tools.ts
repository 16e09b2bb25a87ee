/** Step 3: formatters, then generators, then linters on the result. Nothing is written. */
import { fullyStaged, runsInPlace } from "../directory/working-tree.ts";
import type { OpenTool } from "../project/open-tools.ts";
import type { Scratch } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";
import type { Candidate } from "../tool/tool.ts";
import { assign, type Assignments, isAssigned, narrowedTo } from "./assign.ts";
import { draftOf } from "./draft.ts";
import type { FormatEarlier } from "./findings/changed-lines.ts";
import type { FilesRead, Original } from "./read.ts";
import type { StepResult, Workspace } from "./roles/batch.ts";
import { formatWhole } from "./roles/format-whole.ts";
import { format } from "./roles/format.ts";
import { generate } from "./roles/generate.ts";
import { lint } from "./roles/lint.ts";

export interface Outcome extends StepResult {
  /** The files that each formatter took. */
  assignments: Assignments;
  /** How many files had a tool. */
  examined: number;
}

/** `isFixed` says that the in-place fixers have had their files already. */
export async function runTools(
  workspace: Workspace,
  tools: readonly OpenTool[],
  { files, skipped }: FilesRead,
  isFixed: boolean,
): Promise<Outcome> {
  const { assignments, failures } = await assign(tools, [...files, ...skipped]);
  const isTaken = ({ path }: Candidate): boolean => isAssigned(assignments, path);
  const inCopies = withoutInPlace(workspace.reader.scratch, assignments, files);
  const formatting = isFixed ? inCopies : assignments;

  const formatted = await format(
    workspace,
    formatting,
    files.map((file) => draftOf(file)),
  );
  const { drafts, findings: ofGenerators } = await generate(workspace, tools, formatted.drafts);
  const formatEarlier: FormatEarlier = async (earlier) =>
    (await formatWhole(workspace, narrowedTo(formatting, earlier), earlier)).drafts;
  const linters = tools.filter((tool) => !(runsInPlace(tool) && tool.check));
  const ofLinters = await lint(
    workspace,
    linters,
    inCopies,
    drafts,
    isCommitted(workspace) ? formatEarlier : undefined,
  );

  const findings = [
    ...failures,
    ...[...assignments]
      .filter(([tool, paths]) => paths.size > 0 && hasIdleLines(tool))
      .map(([tool]) => ({ ...IDLE_LINES, tool: tool.name })),
    ...skipped.filter(isTaken).map(({ finding }) => finding),
    ...formatted.findings,
    ...ofGenerators,
    ...ofLinters,
  ];
  return { drafts, findings, assignments: formatting, examined: files.filter(isTaken).length };
}

/** Whether the run is about commits, as for `--since` and pre-push, and not only about the next one. */
const isCommitted = ({ scope, reader }: Workspace): boolean =>
  typeof scope.side === "object" || scope.bases[0] !== reader.repo.head;

const hasIdleLines = ({ linter, written }: OpenTool): boolean =>
  !linter && written.lines === "changed" && written["format-lines"] === undefined;

const IDLE_LINES: Finding = {
  severity: "note",
  message:
    "`lines: changed` only filters findings, so it does nothing for a formatter. To leave old lines alone, write `format-lines: changed`.",
};

/** In the pipeline, an in-place tool keeps only the files that it cannot have in place. */
function withoutInPlace(
  scratch: Scratch,
  assignments: Assignments,
  files: readonly Original[],
): Assignments {
  if (![...assignments.keys()].some(runsInPlace)) return assignments;
  const inPlace = new Set(fullyStaged(scratch, files).map(({ path }) => path));
  return new Map(
    Array.from(assignments, ([tool, paths]) => [
      tool,
      runsInPlace(tool) ? new Set([...paths].filter((path) => !inPlace.has(path))) : paths,
    ]),
  );
}
