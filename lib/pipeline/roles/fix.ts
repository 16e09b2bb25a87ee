/** Passes the files through all formatters and fixers, in their order. */
import { awaitedBy, hasOwnTurn, isFixer, type Step } from "../../project/steps.ts";
import { kindOf } from "../../system/text.ts";
import { isFailure } from "../../tool/finding.ts";
import { keepsEdits } from "../../tool/tool.ts";
import { assign, type Assignments } from "../assign.ts";
import { byPath, type Draft, type Drafts } from "../draft.ts";
import type { FailedTools } from "../failed-tools.ts";
import { tellingFailures } from "../findings/locate.ts";
import type { RawFinding } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";
import { format } from "./format.ts";
import { lint } from "./lint.ts";
import { runFixer } from "./run-fixer.ts";

export interface Fixed extends StepResult {
  /** Includes the files that a command has added. */
  assignments: Assignments;
  /** The checks that a fixer has waited for, and whose verdict still holds. */
  checked: ReadonlySet<Step>;
}

/**
 * A fixer with `on-change` can change any file, so it waits for all earlier fixers, and all later fixers wait
 * for it. A fixer with `after` waits in the same way, and the checks that `after` names run first. Without
 * `failed`, as in a second pass, `after` holds no fixer back.
 */
export async function fix(
  workspace: Workspace,
  steps: readonly Step[],
  given: Assignments,
  start: readonly Draft[],
  failed?: FailedTools,
): Promise<Fixed> {
  const assignments = new Map(given);
  let drafts = byPath(start);
  const findings: RawFinding[][] = [];
  const onEnd = tellingFailures(workspace);
  const pathsOf = (step: Step): ReadonlySet<string> => assignments.get(step) ?? new Set();
  const formatWith = async (some: readonly Step[]): Promise<void> => {
    const chain = new Map(some.map((step) => [step, pathsOf(step)]));
    const result = await format(workspace, chain, [...drafts.values()], onEnd);
    drafts = result.drafts;
    findings.push(result.findings);
    failed?.add(result.findings);
  };
  const checks = new Map<Step, { seen: Drafts; found: RawFinding[] }>();
  const isCurrent = (step: Step): boolean => {
    const { seen, found = [] } = checks.get(step) ?? {};
    const paths = step.check ? [...drafts.keys()] : [...pathsOf(step)];
    const isSame = paths.every((path) => seen?.get(path)?.state === drafts.get(path)?.state);
    return !!seen && (isSame || found.some(isFailure));
  };
  const checkFor = async (step: Step, failed: FailedTools): Promise<void> => {
    const due = awaitedBy(step, steps).filter(
      (other) => !isCurrent(other) && !keepsEdits(other) && !hasOwnTurn(other),
    );
    for (const other of due)
      checks.set(other, {
        seen: drafts,
        found: await lint(workspace, [other], assignments, drafts, failed),
      });
  };

  const waiting: Step[] = [];
  for (const [i, step] of steps.entries()) {
    if (failed && (isFixer(step) || step.generator) && step.configured.after.length > 0) {
      await formatWith(waiting.splice(0));
      await checkFor(step, failed);
      const held = failed.warningsIfHeld(step);
      if (held) {
        if (!step.formatter || pathsOf(step).size > 0) findings.push(held);
        assignments.set(step, new Set());
        continue;
      }
    }
    if (!isFixer(step) || step.otherEdits === "warn") {
      waiting.push(step);
      continue;
    }
    await formatWith(waiting.splice(0));
    const before = drafts;
    if (step.formatter) await formatWith([step]);
    else {
      const result = await runFixer(workspace, step, pathsOf(step), drafts);
      drafts = byPath([...drafts.values(), ...result.changed]);
      findings.push(result.findings);
      failed?.add(result.findings, step);
      onEnd(result.findings, drafts);
    }

    const edited = [...drafts.values()].filter(
      ({ path, state }) => before.get(path)?.state !== state,
    );
    const forTools = (draft: Draft): boolean => draft.onlyIn !== "disk" && isText(workspace, draft);
    const added = edited.filter(forTools);
    const unfit = new Set(edited.filter((draft) => !forTools(draft)).map(({ path }) => path));
    const later = [...given.keys()].filter((each) => steps.indexOf(each) > i || !isFixer(each));
    const more = await assign(later, added);
    findings.push(more.failures);
    for (const [each, paths] of assignments) {
      const all = [...paths, ...(more.assignments.get(each) ?? [])];
      assignments.set(each, new Set(all.filter((path) => !unfit.has(path))));
    }
  }
  await formatWith(waiting);
  // A check that passed on an earlier text proves nothing about the commit, so the check runs again.
  const checked = new Set([...checks.keys()].filter(isCurrent));
  for (const step of checked) findings.push(checks.get(step)?.found ?? []);
  return { drafts, findings: findings.flat(), assignments, checked };
}

function isText({ project }: Workspace, { state, original }: Draft): boolean {
  if (state === "absent" || original.attributes.binary === "set") return false;
  return state.content.size <= project.maxFileSize && kindOf(state.content.read()) === "text";
}
