/** `check --commits` and `fix --commits`. */
import { openSteps } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { Report } from "../report/report.ts";
import { assertAtRest, readRange } from "../sources/commits/range.ts";
import { commitChange, rewriteBranch } from "../sources/commits/rewrite.ts";
import { tidyBranch } from "../sources/commits/tidy.ts";
import { isFailure } from "../tool/finding.ts";

export async function reportOnCommits(
  project: Project,
  command: "check" | "fix",
  flags: { since?: string; gpgSign?: boolean },
): Promise<Report> {
  const { repo, invocation } = project;
  if (command === "fix") assertAtRest(project);
  const range = await readRange(repo, flags.since);
  const branch = await tidyBranch(project, await openSteps(project), range, command === "fix");
  const found = [...invocation.warnings, ...branch.findings];
  const report = { isWritten: false, examined: branch.examined, files: [], findings: found };
  if (command === "check")
    return {
      ...report,
      commits: Array.from(branch.untidy, ([commit, drafts]) => commitChange(commit, drafts)),
    };
  if (found.some(isFailure)) return { ...report, commits: [] };
  const { commits, findings } = await rewriteBranch(project, branch, flags);
  return { ...report, isWritten: true, commits, findings: [...found, ...findings] };
}
