/** Passes whole files through a chain of formatters. */
import { normalizeEol } from "../../git/conversion.ts";
import type { Assignments } from "../assign.ts";
import { byPath, type Draft, withContent } from "../draft.ts";
import type { OnToolEnd } from "../findings/locate.ts";
import type { RawFinding } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";
import { runFixer } from "./run-fixer.ts";

/** A formatter waits for the earlier formatters that share a file with it. Other formatters run in parallel. */
export async function formatWhole(
  workspace: Workspace,
  assignments: Assignments,
  start: readonly Draft[],
  onEnd?: OnToolEnd,
): Promise<StepResult> {
  const drafts = byPath(start);
  const jobs: { paths: ReadonlySet<string>; done: Promise<RawFinding[]> }[] = [];
  for (const [step, paths] of assignments) {
    if (!step.formatter) continue;
    const earlier = jobs.filter((job) => [...paths].some((path) => job.paths.has(path)));
    const done = Promise.all(earlier.map((job) => job.done)).then(async () => {
      const { changed, findings } = await runFixer(workspace, step, paths, drafts);
      for (const draft of changed) drafts.set(draft.path, draft);
      onEnd?.(findings, drafts);
      return findings;
    });
    jobs.push({ paths, done });
  }
  const findings = (await Promise.all(jobs.map((job) => job.done))).flat();

  for (const [path, draft] of drafts) {
    const { conversion } = draft.original;
    if (draft.tools.length === 0 || draft.state === "absent" || conversion.eol === "never")
      continue;
    const text = normalizeEol(draft.state.content.read(), conversion);
    drafts.set(path, withContent(draft, workspace.project.scratch.store(text)));
  }
  return { drafts, findings };
}
