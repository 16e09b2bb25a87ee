/** Step 3: formatters, then generators, then linters on the result. Nothing is written. */
import { draftOf, format, type Pass } from "./format.ts";
import { generate } from "./generate.ts";
import { lint } from "./lint.ts";
import { assign, type Assignments, type Selection } from "./select.ts";
import type { Snapshot } from "./snapshot.ts";

export interface Outcome extends Pass {
  assignments: Assignments;
  /** How many files had a tool. */
  examined: number;
}

export async function run(selection: Selection, { files, unfit }: Snapshot): Promise<Outcome> {
  const { assignments, failures } = await assign(selection.tools, [...files, ...unfit]);
  const isTaken = ({ path }: { path: string }): boolean =>
    [...assignments.values()].some((paths) => paths.has(path));

  const formatted = await format(
    selection,
    assignments,
    files.map((file) => draftOf(file)),
  );
  const { drafts, findings: ofGenerators } = await generate(selection, formatted.drafts);
  const ofLinters = await lint(selection, assignments, drafts);

  const findings = [
    ...selection.failures,
    ...failures,
    ...selection.warnings,
    ...unfit.filter(isTaken).map(({ finding }) => finding),
    ...formatted.findings,
    ...ofGenerators,
    ...ofLinters,
  ];
  return { drafts, findings, assignments, examined: files.filter(isTaken).length };
}
