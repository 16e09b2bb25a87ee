/** The run after `git add`: all steps that write nothing. The results of the slow tools are kept for the commit. */
import { changedAmong } from "../pipeline/draft.ts";
import { dryRun } from "../pipeline/pipeline.ts";
import { workspaceOf } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import type { Step } from "../project/steps.ts";
import { indexSource } from "../sources/index-source.ts";
import { planWorkingCopies } from "../sources/working-copies.ts";
import { present } from "../system/invariant.ts";
import { isFailure } from "../tool/finding.ts";
import { obstacles } from "./obstacles.ts";
import { ResultSession } from "./session.ts";

export async function workAhead(project: Project, steps: readonly Step[]): Promise<void> {
  const blocked = obstacles(steps);
  const session = new ResultSession(project, steps, "background");
  const workspace = workspaceOf(project, indexSource(project));
  if (session.slowSteps.length > 0) await session.begin();
  const run = await dryRun(
    workspace,
    session.steps.filter((_, i) => !blocked.has(present(steps[i], "a step"))),
  );
  // After `git add -p`, the fixers get the working copies too.
  if (!run.findings.some(isFailure))
    await planWorkingCopies(workspace, { ...run, hasFailed: false }, changedAmong(run.drafts));
}
