/** Which tools take which files. */
import type { Step } from "../project/steps.ts";
import { asUserError } from "../system/errors.ts";
import { pause } from "../system/interruptible.ts";
import { broken, type ToolFinding } from "../tool/finding.ts";
import type { Candidate } from "../tool/tool.ts";

export const takesFiles = ({ formatter, linter }: Step): boolean => !!(formatter ?? linter);

/** For each of `files` that a tool does not take, the reason. */
export async function skipReasons(
  step: Step,
  files: readonly Candidate[],
): Promise<Map<string, string>> {
  const reasons = new Map<string, string>();
  for (const file of files) {
    const reason = step.whyExcluded(file);
    if (reason) reasons.set(file.path, reason);
    await pause();
  }
  const matched = files.filter(({ path }) => !reasons.has(path));
  const skipped = matched.length > 0 ? await step.skips?.(matched) : undefined;
  return new Map([...reasons, ...(skipped ?? [])]);
}

/** The paths that each tool takes, in the order of the tools. */
export type Assignments = ReadonlyMap<Step, ReadonlySet<string>>;

export async function assign(
  steps: readonly Step[],
  files: readonly Candidate[],
): Promise<{ assignments: Assignments; failures: ToolFinding[] }> {
  const failures: ToolFinding[] = [];
  const pairs = steps.filter(takesFiles).map(async (step): Promise<[Step, Set<string>]> => {
    try {
      const refused = await skipReasons(step, files);
      return [step, new Set(files.map(({ path }) => path).filter((path) => !refused.has(path)))];
    } catch (error) {
      failures.push({ ...broken(asUserError(error)), tool: step.name });
      return [step, new Set()];
    }
  });
  return { assignments: new Map(await Promise.all(pairs)), failures };
}

export function isAssigned(assignments: Assignments, path: string): boolean {
  return [...assignments.values()].some((paths) => paths.has(path));
}

export function narrowedTo(assignments: Assignments, files: readonly Candidate[]): Assignments {
  return new Map(
    Array.from(assignments, ([tool, paths]) => [
      tool,
      new Set(files.map(({ path }) => path).filter((path) => paths.has(path))),
    ]),
  );
}
