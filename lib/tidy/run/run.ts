/** Step 3: formatters, then generators, then linters on the result. Nothing is written. */
import type { OpenTool } from "../../project/tool-runner.ts";
import { draftOf } from "../draft.ts";
import type { FilesRead } from "../read.ts";
import { assign, type Assignments } from "../select/assign.ts";
import type { StepResult, Workspace } from "./batch.ts";
import { format } from "./format.ts";
import { generate } from "./generate.ts";
import { lint } from "./lint.ts";

export interface Outcome extends StepResult {
  assignments: Assignments;
  /** How many files had a tool. */
  examined: number;
}

export async function run(
  workspace: Workspace,
  tools: readonly OpenTool[],
  { files, skipped }: FilesRead,
): Promise<Outcome> {
  const { assignments, failures } = await assign(tools, [...files, ...skipped]);
  const isTaken = ({ path }: { path: string }): boolean =>
    [...assignments.values()].some((paths) => paths.has(path));

  const formatted = await format(
    workspace,
    assignments,
    files.map((file) => draftOf(file)),
  );
  const { drafts, findings: ofGenerators } = await generate(workspace, tools, formatted.drafts);
  const ofLinters = await lint(workspace, tools, assignments, drafts);

  const findings = [
    ...failures,

    ...skipped.filter(isTaken).map(({ finding }) => finding),
    ...formatted.findings,
    ...ofGenerators,
    ...ofLinters,
  ];
  return { drafts, findings, assignments, examined: files.filter(isTaken).length };
}
