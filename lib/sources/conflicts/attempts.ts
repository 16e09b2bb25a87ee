/**
 * The ways to make the sides of a conflict alike, from the safest to the least safe. Each is tried only
 * on the files that still have a conflict.
 */
import { contentOf, differs, withContent } from "../../pipeline/draft.ts";
import type { Version } from "../../pipeline/read/version.ts";
import type { Workspace } from "../../pipeline/source.ts";
import { runInRounds, type Tidied, type VersionsRun } from "../../pipeline/versions.ts";
import { firstFor, type Step } from "../../project/steps.ts";
import { present } from "../../system/invariant.ts";
export type Results = ReadonlyMap<Version, Tidied>;

export interface Attempt {
  /** The tools of this attempt. They also tidy the merged text. */
  steps: readonly Step[];
  tidy: (versions: readonly Version[]) => Promise<Results>;
}

const MAX_RUNS = 5;

/**
 * `run` has the formatters' results. `withCommands` are the formatters and the project's own `fix` commands.
 */
export function attemptsAfter(run: VersionsRun, withCommands: readonly Step[]): Attempt[] {
  const { workspace, fixers, results } = run;
  const commands = withCommands.filter((step) => !fixers.includes(step));
  const bySteps = async (versions: readonly Version[]): Promise<Results> => {
    const isTaken = await Promise.all(commands.map((step) => firstFor(step, versions)));
    if (!isTaken.some(Boolean)) return results;
    return untilStable(
      workspace,
      withCommands,
      versions,
      await runInRounds(workspace, withCommands, versions),
    );
  };
  return [
    { steps: fixers, tidy: () => Promise.resolve(results) },
    { steps: fixers, tidy: (versions) => untilStable(workspace, fixers, versions, results) },
    { steps: withCommands, tidy: bySteps },
  ];
}

/**
 * Some formatters change their own output. A side that was formatted before is then one run ahead of the
 * other side.
 */
async function untilStable(
  workspace: Workspace,
  steps: readonly Step[],
  versions: readonly Version[],
  first: Results,
): Promise<Results> {
  const results = new Map(first);
  let changing = versions.filter((version) => hasChanged(results.get(version)));
  for (let runs = 1; runs < MAX_RUNS && changing.length > 0; runs++) {
    const inputs = changing.map((version) => {
      const { draft } = present(results.get(version), `the result for ${version.path}`);
      return { version, draft, next: { ...version, content: contentOf(draft) } };
    });
    const again = await runInRounds(
      workspace,
      steps,
      inputs.map(({ next }) => next),
    );
    changing = inputs.flatMap(({ version, draft, next }) => {
      const result = again.get(next);
      if (!result || !hasChanged(result)) return [];
      results.set(version, { draft: withContent(draft, contentOf(result.draft)), findings: [] });
      return version;
    });
  }
  return results;
}

const hasChanged = (result: Tidied | undefined): boolean =>
  !!result && !result.draft.hasFailed && differs(result.draft);
