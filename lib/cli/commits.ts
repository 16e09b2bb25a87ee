/** `check --commits` and `fix --commits`. */
import { tidyVersions } from "../pipeline/versions.ts";
import { withFormattersOnly } from "../project/formatters.ts";
import { openSteps } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { Report } from "../report/report.ts";
import { assertAtRest, readRange } from "../sources/commits/range.ts";
import { branchSource } from "../sources/commits/source.ts";

export async function reportOnCommits(
  project: Project,
  command: "check" | "fix",
  flags: { since?: string; gpgSign?: boolean; formatOnly?: boolean },
): Promise<Report> {
  if (command === "fix") await assertAtRest(project);
  const range = await readRange(project.repo, flags.since);
  const all = await openSteps(project);
  const steps = flags.formatOnly ? await withFormattersOnly(project, all, undefined) : all;
  const source = await branchSource(project, steps, range, command === "fix" ? flags : undefined);
  return source.write(await tidyVersions(project, steps, source));
}
