/** Lints the tidied files, and runs the tools that check the change as a whole. */
import { type Step, hasOwnTurn } from "../../project/steps.ts";
import { whileRunning } from "../../system/activity.ts";
import { asUserError } from "../../system/errors.ts";
import { broken, type Finding } from "../../tool/finding.ts";
import type { Batch, Candidate } from "../../tool/tool.ts";
import type { Assignments } from "../assign.ts";
import { type Draft, draftOf } from "../draft.ts";
import { blameFormatters } from "../findings/blame.ts";
import { type FormatEarlier, onChangedLines } from "../findings/changed-lines.ts";
import { type RawFinding, rawFindings } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import { batchFor, split } from "./batch.ts";
import { refusals, watching } from "./changing.ts";

export async function lint(
  workspace: Workspace,
  steps: readonly Step[],
  assignments: Assignments,
  tidied: ReadonlyMap<string, Draft>,
  formatEarlier?: FormatEarlier,
): Promise<RawFinding[]> {
  const { project, source } = workspace;

  async function lintBatch(step: Step, batch: Batch, drafts: typeof tidied): Promise<Finding[]> {
    if (!step.linter || batch.files.length === 0) return [];
    const { lint, isRepeatable } = step.linter;
    let findings: Finding[] = [];
    for (const part of split(workspace, batch)) findings = findings.concat(await lint(part));
    if (!isRepeatable) return findings;
    // A tool that fixes has had its say on what the formatters before it did.
    const formatters = steps
      .slice(step.formatter ? steps.indexOf(step) + 1 : 0)
      .map(({ name }) => name);
    return blameFormatters(findings, drafts, formatters, (files) => lint({ ...batch, files }));
  }

  async function findingsOf(step: Step, drafts: typeof tidied): Promise<Finding[]> {
    const { check, options } = step;
    const watched =
      step.otherEdits === "fail" && !hasOwnTurn(step) ? watching(workspace) : undefined;
    const batch = batchFor(
      watched?.workspace ?? workspace,
      step,
      drafts,
      assignments.get(step) ?? [],
    );
    const isTaken = ({ path }: Candidate): boolean =>
      !step.whyExcluded(drafts.get(path) ?? { path });
    const changes = (check && source.allChanges)?.filter(isTaken);
    const { prefix, overridden } = step.configured;
    const isForAll =
      !prefix &&
      overridden.size === 0 &&
      !(options.include ?? options["include-regex"] ?? options.shebang ?? options.cwd);
    const isConcerned = changes && (isForAll || (source.triggers ?? changes).some(isTaken));
    const findings = [
      ...(await lintBatch(step, batch, drafts)),
      ...((isConcerned ? await check?.(changes, batch) : undefined) ?? []),
      ...(watched ? refusals(step, watched.changes) : []),
    ];
    return options.lines === "changed"
      ? onChangedLines(project, source, drafts, findings, formatEarlier)
      : findings;
  }

  const all = steps.map(async (step) => {
    const drafts = step.linter?.takesOriginals
      ? new Map([...tidied].map(([path, { original }]) => [path, draftOf(original)]))
      : tidied;
    const findings = await whileRunning(step.name, () => findingsOf(step, drafts)).catch(
      (error: unknown) => [broken(asUserError(error))],
    );
    return rawFindings(step, findings, drafts);
  });
  return (await Promise.all(all)).flat();
}
