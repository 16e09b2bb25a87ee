/** Runs the `in-place` tools, one at a time: fixers before the other tools, and the rest after them. */
import { type Step, hasOwnTurn } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { FileChange, ReportedFinding } from "../report/report.ts";
import { present } from "../system/invariant.ts";
import { Stored } from "../system/scratch.ts";
import { type Finding, isFailure } from "../tool/finding.ts";
import type { Formatter } from "../tool/tool.ts";
import { assign, type Assignments, isAssigned, narrowedTo } from "./assign.ts";
import { type Draft, draftOf } from "./draft.ts";
import type { FailedTools } from "./failed-tools.ts";
import { locate } from "./findings/locate.ts";
import type { RawFinding } from "./findings/severity.ts";
import { format } from "./roles/format.ts";
import { lint } from "./roles/lint.ts";
import {
  type Source,
  type Workspace,
  workspaceOf,
  type WorkingSource,
  type Written,
} from "./source.ts";
import { WorkingTree } from "./working-tree.ts";

export const lintsInPlace = (step: Step): boolean =>
  hasOwnTurn(step) && !!(step.linter ?? step.check);

/** Each fixer's results are written before the next one starts. */
export async function fixInPlace(
  project: Project,
  steps: readonly Step[],
  given: WorkingSource,
  failed: FailedTools,
): Promise<{ source: WorkingSource; files: FileChange[]; findings: ReportedFinding[] }> {
  let source = given;
  const written: Written[] = [];
  for (const fixer of steps.filter((each) => hasOwnTurn(each) && each.formatter)) {
    const { step, results } = notingResults(fixer);
    const { workspace, tree, drafts: start, groups } = await prepare(project, step, source);
    if (groups.length === 0) continue;
    const held = failed.warningsIfHeld(fixer);
    if (held) {
      written.push({ files: [], findings: held });
      continue;
    }
    let drafts = start;
    const found: RawFinding[][] = [];
    for (const assignments of groups) {
      const result = await format(workspace, assignments, [...drafts.values()]);
      drafts = result.drafts;
      found.push(result.findings);
    }
    const halfDone: Finding[] = [];
    for (const [path, { bytes, text }] of tree.rewritten) {
      const draft = present(drafts.get(path), path);
      // A failed call's write looks the same as a save by the user, so the file is neither staged nor
      // replaced.
      if (draft.hasFailed) halfDone.push({ ...HALF_DONE, path });
      else if (bytes instanceof Stored && text === results.get(path))
        drafts.set(path, { ...draft, onDisk: bytes });
    }
    // The fixer may have staged other files.
    source = await source.reread();
    const assignments = new Map([
      [step, new Set(groups.flatMap((group) => [...(group.get(step) ?? [])]))],
    ]);
    const { files, findings } = await source.write(workspaceOf(project, source), {
      drafts,
      assignments,
      hasFailed: false,
    });
    const located = await locate(workspace, drafts, found.flat(), true);
    failed.add(located, fixer);
    if (located.some(isFailure)) project.invocation.onFailure?.(() => Promise.resolve(located));
    written.push({ files, findings: [...located, ...findings, ...halfDone] });
    source = await source.reread();
  }
  return {
    source,
    files: written.flatMap(({ files }) => files),
    findings: written.flatMap(({ findings }) => findings),
  };
}

/** `results` gets the first text that the fixer returns for each file. */
function notingResults(fixer: Step): { step: Step; results: ReadonlyMap<string, Stored> } {
  const formatter = present(fixer.formatter, "the formatter");
  const results = new Map<string, Stored>();
  const noting: Formatter["format"] = async (batch) => {
    const result = await formatter.format(batch);
    for (const [path, text] of result.tidied) if (!results.has(path)) results.set(path, text);
    return result;
  };
  return { step: { ...fixer, formatter: { ...formatter, format: noting } }, results };
}

const HALF_DONE: Finding = {
  severity: "warning",
  message: "changed on disk by a tool that failed; that change is not staged",
  next: "`tidyhook undo` takes the change back.",
};

export async function lintInPlace(
  project: Project,
  steps: readonly Step[],
  given: Source | WorkingSource,
  failed: FailedTools,
): Promise<ReportedFinding[]> {
  let source = given;
  const findings: ReportedFinding[][] = [];
  for (const step of steps.filter(lintsInPlace)) {
    // An earlier command may have staged more.
    if (findings.length > 0 && "reread" in source) source = await source.reread();
    const { workspace, drafts, groups } = await prepare(project, step, source);
    const found: RawFinding[][] = [];
    for (const assignments of step.check ? [new Map()] : groups)
      found.push(await lint(workspace, [step], assignments, drafts, failed));
    findings.push(await locate(workspace, drafts, found.flat(), false));
  }
  return findings.flat();
}

/**
 * Reads the files in their current state. The tool's files come in two groups: one for the working tree, and
 * one for a copy.
 */
async function prepare(
  project: Project,
  step: Step,
  source: Source,
): Promise<{
  workspace: Workspace;
  tree: WorkingTree;
  drafts: Map<string, Draft>;
  groups: Assignments[];
}> {
  const { files } = await source.versions();
  const { assignments } = await assign([step], files);
  const tree = new WorkingTree(project, files, workspaceOf(project, source).place);
  const taken = files.filter(({ path }) => isAssigned(assignments, path));
  const inPlace = new Set(taken.filter((file) => tree.holds(file)));
  return {
    workspace: { project, source, place: tree },
    tree,
    drafts: new Map(files.map((file) => [file.path, draftOf(file)])),
    groups: [[...inPlace], taken.filter((file) => !inPlace.has(file))]
      .filter((group) => group.length > 0)
      .map((group) => narrowedTo(assignments, group)),
  };
}
