/** A commit, or `check --staged`, with `warm on --ahead`. */
import type { Invocation } from "../invocation.ts";
import type { Project } from "../project/project.ts";
import type { Step } from "../project/steps.ts";
import type { Report } from "../report/report.ts";
import { digest } from "../system/hash.ts";
import { worksAhead } from "../workers/warm/control.ts";
import type { Watch } from "../workers/warm/messages.ts";
import { noteOutcome } from "./history.ts";
import { ResultSession } from "./session.ts";
import { lastingEnvironment } from "./variables.ts";

/** Tells the run in the background that the commit is likely to have a terminal. */
export const COLOR_VARIABLE = "TIDYHOOK_AHEAD_COLOR";

/** What the warm server needs to work ahead in this worktree. */
export function watchOf(
  { repo, intent }: Pick<Invocation, "repo" | "intent">,
  node = process.execPath,
): Watch {
  const { gitDir, root, env } = repo;
  const color = intent.wantsColor && { [COLOR_VARIABLE]: "1" };
  return { gitDir, root, node, env: { ...lastingEnvironment(env), ...color } };
}

/** Calls `run` with steps that answer from earlier results where the results are still valid. */
export async function withResults(
  project: Project,
  steps: readonly Step[],
  purpose: "commit" | "check",
  run: (steps: readonly Step[]) => Promise<Report>,
): Promise<Report> {
  const { invocation, repo, index } = project;
  if (!worksAhead(repo) || !invocation.cache) return run(steps);
  // The next run in the background is to have a commit's environment.
  const watch = purpose === "commit" ? watchOf(invocation) : undefined;
  const background = await invocation.workers.warm.hold(digest(index.listing), watch);
  const session = new ResultSession(project, steps, purpose, background);
  const report = await run(session.steps);
  await background?.cancel();
  if (purpose === "commit" && session.outcome) noteOutcome(invocation, session.outcome);
  return report;
}
