/** Passes the files through all formatters and fixers, in their order. */
import { isFixer, type Step } from "../../project/steps.ts";
import { isFailure } from "../../tool/finding.ts";
import { keepsEdits } from "../../tool/tool.ts";
import { assign, type Assignments } from "../assign.ts";
import type { Draft } from "../draft.ts";
import { type RawFinding, rawFindings } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";
import { refusals, takeChanges, watching } from "./changing.ts";
import { format } from "./format.ts";
import { lint } from "./lint.ts";

export interface Fixed extends StepResult {
  /** With the files that a command has added. */
  assignments: Assignments;
}

/** A command with `on-change` can change any file, so it waits for all tools before it, and those after it wait. */
export async function fix(
  workspace: Workspace,
  steps: readonly Step[],
  given: Assignments,
  start: readonly Draft[],
): Promise<Fixed> {
  const assignments = new Map(given);
  let drafts = new Map(start.map((draft) => [draft.path, draft]));
  const findings: RawFinding[][] = [];
  const take = (result: StepResult): void => {
    drafts = result.drafts;
    findings.push(result.findings);
  };
  let waiting: Step[] = [];
  const formatWaiting = async (): Promise<void> => {
    take(
      await format(
        workspace,
        new Map(waiting.map((step) => [step, assignments.get(step) ?? new Set()])),
        [...drafts.values()],
      ),
    );
    waiting = [];
  };

  for (const [i, tool] of steps.entries()) {
    if (!isFixer(tool) || tool.otherEdits === "warn") {
      waiting.push(tool);
      continue;
    }
    await formatWaiting();
    const known = new Set(drafts.keys());
    take(await runCommand(workspace, tool, assignments.get(tool) ?? new Set(), drafts));
    const added = [...drafts.values()].filter(
      ({ path, byCommand }) => !known.has(path) && byCommand?.isText,
    );
    const takers = [...given.keys()].filter(
      (each) => steps.indexOf(each) > i || (each.linter && !each.formatter && !keepsEdits(each)),
    );
    const more = await assign(takers, added);
    findings.push(more.failures);
    const isText = (path: string): boolean => drafts.get(path)?.byCommand?.isText !== false;
    for (const [each, paths] of assignments)
      assignments.set(
        each,
        new Set([...paths, ...(more.assignments.get(each) ?? [])].filter(isText)),
      );
  }
  await formatWaiting();
  return { drafts, findings: findings.flat(), assignments };
}

async function runCommand(
  outer: Workspace,
  step: Step,
  paths: ReadonlySet<string>,
  drafts: ReadonlyMap<string, Draft>,
  isSecondRun = false,
): Promise<StepResult> {
  // It is a fixer, so it also runs where no commit is made.
  const source = { ...outer.source, allChanges: outer.source.allChanges ?? outer.source.changes };
  const { workspace, changes } = watching({ ...outer, source });
  const assignments = new Map([[step, paths]]);
  const own = step.formatter
    ? await format(workspace, assignments, [...drafts.values()])
    : { drafts: new Map(drafts), findings: await lint(workspace, [step], assignments, drafts) };
  if (!keepsEdits(step))
    return {
      ...own,
      findings: [...own.findings, ...(await rawFindings(step, refusals(step, changes), drafts))],
    };

  const taken = await takeChanges(workspace, step, own.drafts, changes);
  if (!own.findings.some(isFailure))
    return { ...taken, findings: [...own.findings, ...taken.findings] };
  const hasChanged = [...taken.drafts.values()].some(
    ({ path, content }) => drafts.get(path)?.content !== content,
  );
  if (
    !hasChanged ||
    isSecondRun ||
    step.formatter ||
    own.findings.some(({ severity }) => severity === "broken")
  )
    return own;
  const second = await runCommand(outer, step, paths, taken.drafts, true);
  return second.findings.some(isFailure) ? { ...second, drafts: own.drafts } : second;
}
