/** Passes files through their formatters: whole, or with `format-lines: changed` where they were edited. */
import type { Step } from "../../project/steps.ts";
import { contentIn } from "../../tool/edit.ts";
import { type Assignments, narrowedTo } from "../assign.ts";
import { byPath, type Draft } from "../draft.ts";
import type { OnToolEnd } from "../findings/locate.ts";
import type { RawFinding } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";
import { formatChangedLines } from "./format-changed.ts";
import { formatWhole } from "./format-whole.ts";

const keepsOldLines = ({ options }: Step): boolean => options["format-lines"] === "changed";

export async function format(
  workspace: Workspace,
  assignments: Assignments,
  start: readonly Draft[],
  onEnd?: OnToolEnd,
): Promise<StepResult> {
  const formatters = [...assignments].filter(([tool, paths]) => tool.formatter && paths.size > 0);
  if (!formatters.some(([tool]) => keepsOldLines(tool)))
    return formatWhole(workspace, assignments, start, onEnd);

  // Consecutive formatters with the same `format-lines` form one chain, whose result is checked as a whole.
  const chains: { isPartial: boolean; tools: Map<Step, ReadonlySet<string>> }[] = [];
  for (const [tool, paths] of formatters) {
    if (chains.at(-1)?.isPartial !== keepsOldLines(tool))
      chains.push({ isPartial: keepsOldLines(tool), tools: new Map() });
    chains.at(-1)?.tools.set(tool, paths);
  }
  let drafts = byPath(start);
  const findings: RawFinding[][] = [];
  const run = async (tools: Assignments, isPartial: boolean): Promise<void> => {
    const result = await (isPartial ? formatChangedLines : formatWhole)(workspace, tools, [
      ...drafts.values(),
    ]);
    findings.push(result.findings);
    drafts = result.drafts;
    onEnd?.(result.findings, drafts);
  };
  const results: (typeof drafts)[] = [];
  for (const { tools, isPartial } of chains) {
    await run(tools, isPartial);
    results.push(drafts);
  }
  // The lines that a later chain has changed will count as edited for `check --since`.
  for (const [i, { tools, isPartial }] of chains.entries()) {
    const changed = [...drafts.values()].filter(
      ({ path, state }) =>
        state !== "absent" && contentIn(results[i]?.get(path)?.state) !== state.content,
    );
    if (!isPartial || changed.length === 0) continue;
    const bases = await workspace.source.basesOf(changed.map(({ original }) => original));
    const old = changed.filter(({ original }) => bases.get(original)?.length);
    if (old.length > 0) await run(narrowedTo(tools, old), true);
  }
  return { drafts, findings: findings.flat() };
}
