/** Lints the tidied files, and runs the tools that check the change as a whole. */
import type { Change } from "../../git/changes.ts";
import { awaitedBy, type Step } from "../../project/steps.ts";
import { whileRunning } from "../../system/activity.ts";
import { asUserError } from "../../system/errors.ts";
import { broken, type Finding } from "../../tool/finding.ts";
import { type Batch, type Candidate, keepsEdits } from "../../tool/tool.ts";
import type { Assignments } from "../assign.ts";
import { withoutOld } from "../base/new-findings.ts";
import { byPath, draftOf, type Drafts, isRepeatable } from "../draft.ts";
import type { FailedTools } from "../failed-tools.ts";
import { blameFormatters } from "../findings/blame.ts";
import { type FormatEarlier, onChangedLines } from "../findings/changed-lines.ts";
import { tellingFailures } from "../findings/locate.ts";
import { type RawFinding, rawFindings } from "../findings/severity.ts";
import { changesWith, newEntriesOf } from "../new-entries.ts";
import type { Workspace } from "../source.ts";
import { batchFor, split, type StepBatch } from "./batch.ts";
import { findingsOn } from "./take-edits.ts";

export async function lint(
  workspace: Workspace,
  steps: readonly Step[],
  assignments: Assignments,
  tidied: Drafts,
  failed: FailedTools,
  formatEarlier?: FormatEarlier,
): Promise<RawFinding[]> {
  const onEnd = tellingFailures(workspace);
  const running = new Map<Step, Promise<RawFinding[]>>();
  const run = async (step: Step, i: number): Promise<RawFinding[]> => {
    for (const other of awaitedBy(step, steps)) await running.get(other);
    if (!step.check && !assignments.get(step)?.size) return [];
    const held = failed.warningsIfHeld(step);
    if (held) return held;
    const drafts = step.linter?.takesOriginals ? unformatted(tidied) : tidied;
    const batch = batchFor(workspace, step, drafts, assignments.get(step) ?? []);
    // Blame only the formatters that ran after this fixer.
    const formatters = steps.slice(step.formatter ? i + 1 : 0).map(({ name }) => name);
    const findings = await lintBatch(workspace, step, batch, drafts, { formatters, formatEarlier });
    failed.add(findings, step);
    onEnd(findings, tidied);
    return findings;
  };
  for (const [i, step] of steps.entries()) running.set(step, run(step, i));
  return (await Promise.all(running.values())).flat();
}

/** The drafts before formatting. A draft that a command has made stays as it is, as it has no earlier text. */
const unformatted = (drafts: Drafts): Drafts =>
  byPath(
    Array.from(drafts.values(), (draft) => (isRepeatable(draft) ? draftOf(draft.original) : draft)),
  );

interface LintOptions {
  /** The tools that may have caused a finding. */
  formatters?: readonly string[];
  formatEarlier?: FormatEarlier;
}

export async function lintBatch(
  workspace: Workspace,
  step: Step,
  batch: StepBatch,
  drafts: Drafts,
  { formatters = [], formatEarlier }: LintOptions = {},
): Promise<RawFinding[]> {
  const { project, source } = workspace;
  const findings = await whileRunning(step.name, async () => {
    const findingsIn = async (
      some: Batch,
      suspects: readonly string[] = [],
    ): Promise<Finding[]> => [
      ...(await lintFiles(workspace, step, some, drafts, suspects)),
      ...(await checkCommit(workspace, step, some, drafts)),
    ];
    const own = await findingsIn(batch, formatters);
    const all = [
      ...(step.options.findings === "new" && own.length > 0
        ? await withoutOld({ workspace, step, batch, drafts, again: findingsIn }, own)
        : own),
      ...(keepsEdits(step) ? [] : findingsOn(batch.edits.values())),
    ];
    return step.options.lines === "changed"
      ? onChangedLines(project, source, drafts, all, formatEarlier)
      : all;
  }).catch((error: unknown) => [broken(asUserError(error))]);
  return rawFindings(step, findings, drafts);
}

async function lintFiles(
  workspace: Workspace,
  { linter }: Step,
  batch: Batch,
  drafts: Drafts,
  formatters: readonly string[],
): Promise<Finding[]> {
  if (!linter || batch.files.length === 0) return [];
  let findings: Finding[] = [];
  for (const part of split(workspace, batch)) findings = findings.concat(await linter.lint(part));
  return linter.isRepeatable
    ? blameFormatters(findings, drafts, formatters, (files) => linter.lint({ ...batch, files }))
    : findings;
}

async function checkCommit(
  { project, source }: Workspace,
  step: Step,
  batch: Batch,
  drafts: Drafts,
): Promise<Finding[]> {
  const { check, options, configured } = step;
  if (!check) return [];
  const isTaken = ({ path }: Candidate): boolean => !step.whyExcluded(drafts.get(path) ?? { path });
  const newEntries = newEntriesOf(project.repo, drafts);
  const taken = (changes: readonly Change[]): Change[] =>
    changesWith(changes, source.view.tree, newEntries).filter(isTaken);
  const { files, triggers } = source.change;
  const isForAll =
    !configured.prefix &&
    configured.overridden.size === 0 &&
    !(options.include ?? options["include-regex"] ?? options.shebang ?? options.cwd);
  return isForAll || taken(triggers).length > 0 ? check(taken(files), batch) : [];
}
