/**
 * Unmerged files as a source. The three versions of a file are formatted and merged again, which leaves only
 * the real conflicts.
 */
import { ownKindsOf } from "../../config/options.ts";
import { autoMerged, conflictsIn } from "../../git/conflicts.ts";
import { contentOf } from "../../pipeline/draft.ts";
import { readVersions } from "../../pipeline/read/from-git.ts";
import type { Version } from "../../pipeline/read/version.ts";
import { NO_CHANGE, type Workspace } from "../../pipeline/source.ts";
import {
  runInRounds,
  tidyVersions,
  type VersionSource,
  whyUnfit,
} from "../../pipeline/versions.ts";
import { formattersAmong, kindOfStep } from "../../project/formatters.ts";
import { openSteps, type Step } from "../../project/steps.ts";
import type { Project } from "../../project/project.ts";
import type { ReportedFinding } from "../../report/report.ts";
import { present } from "../../system/invariant.ts";
import { linesOf } from "../../system/text.ts";
import { isFailure } from "../../tool/finding.ts";
import { stagedView } from "../staged-view.ts";
import { attemptsAfter, type Results } from "./attempts.ts";
import { type Conflict, linesInConflict, MARKER, mergeAgain, type MergeResult } from "./merge.ts";
import { keepOldLines } from "./old-lines.ts";
import { withMergedSettings } from "./settings.ts";
import { type ResolvedFile, writeOutcomes } from "./write.ts";

export interface Resolved {
  /** The files that were resolved and staged. */
  settled: ResolvedFile[];
  findings: ReportedFinding[];
}

/**
 * Only formatters are used to make the sides alike: a fixer's edit to one side may be wrong for the merged
 * file.
 */
export async function resolveConflicts(project: Project): Promise<Resolved> {
  const forTools = await withMergedSettings(project);
  const steps = await openSteps(forTools);
  const formatters = await formattersAmong(forTools, steps);
  const unfit = steps.filter((step) => whyUnfit(step) && !formatters.includes(step));
  const source = await conflictsSource(project, forTools, steps);
  return source.write(await tidyVersions(forTools, [...formatters, ...unfit], source));
}

async function conflictsSource(
  project: Project,
  forTools: Project,
  steps: readonly Step[],
): Promise<VersionSource<Resolved>> {
  const { repo, index } = project;
  const all = conflictsIn(index);
  const fromGit = await autoMerged(repo);
  const written = index.unmerged.flatMap((path) => fromGit?.entries.get(path) ?? []);
  const { originalOf } = await readVersions(project, [
    ...written,
    ...[...all].flatMap(([path, stages]) => stages.map((stage) => ({ ...stage, path }))),
  ]);
  const outcomes = new Map<string, MergeResult>();
  const conflicts: Conflict[] = [];
  for (const [path, stages] of all) {
    const [base, ours, theirs] = [1, 2, 3]
      .map((number) => stages.find(({ stage }) => stage === number))
      .map((stage) => stage && originalOf({ ...stage, path }));
    const sides = [base, ours, theirs].filter((side) => side !== undefined);
    const model = ours ?? theirs;
    if (model && sides.length === stages.length && sides.length > 1)
      conflicts.push({ path, stages, sides: { base, ours, theirs }, model });
    else outcomes.set(path, { reason: "this conflict is not one of text" });
  }

  const files = versionsOf(conflicts);
  const commands = steps.filter((step) => isOwnFixer(step) && !whyUnfit(step));
  return {
    view: await stagedView(forTools, steps, files),
    change: NO_CHANGE,
    versions: () => Promise.resolve({ files, skipped: [] }),
    basesOf: () => Promise.resolve(new Map()),

    async write(run) {
      const withCommands = steps.flatMap((step) =>
        commands.includes(step)
          ? step
          : (run.fixers.find(({ configured }) => configured === step.configured) ?? []),
      );
      const findings = [...run.results.values()].flatMap((result) => result.findings);
      const merge = (conflict: Conflict, results: Results): Promise<MergeResult> => {
        const entry = fromGit?.entries.get(conflict.path);
        return mergeAgain(project, conflict, results, entry && originalOf(entry)?.content);
      };
      let open = conflicts;
      for (const attempt of attemptsAfter(run, withCommands)) {
        const results = await attempt.tidy(versionsOf(open));
        for (const conflict of open) {
          const outcome = await merge(conflict, results);
          const earlier = outcomes.get(conflict.path);
          if (!earlier || linesInConflict(outcome) < linesInConflict(earlier))
            outcomes.set(conflict.path, outcome);
        }
        const isOpen = ({ path }: Conflict): boolean =>
          linesInConflict(present(outcomes.get(path), path)) > 0;
        const merged = open.filter((conflict) => !isOpen(conflict));
        open = open.filter(isOpen);
        await tidyMerged(run.workspace, attempt.steps, merged, outcomes);
        if (open.length === 0 || findings.some(({ severity }) => severity === "broken")) break;
      }
      await keepOldLines(run, conflicts, outcomes, merge);
      const resolved = await writeResults(project, findings, conflicts, outcomes);
      return { ...resolved, findings: [...resolved.findings, ...fixersUsed(commands, outcomes)] };
    },
  };
}

/** Two sides with the same blob are one version. */
const versionsOf = (conflicts: readonly Conflict[]): Version[] => [
  ...new Set(
    conflicts.flatMap(({ sides }) => Object.values(sides).filter((side) => side !== undefined)),
  ),
];

const isOwnFixer = (step: Step): boolean =>
  kindOfStep(step) === "fixer" && ownKindsOf(step.options).length > 0;

function fixersUsed(
  commands: readonly Step[],
  outcomes: ReadonlyMap<string, MergeResult>,
): ReportedFinding[] {
  return [...outcomes].flatMap(([path, outcome]) => {
    const used = commands.filter(({ name }) => "tools" in outcome && outcome.tools.includes(name));
    return [...new Set(used.map(({ name }) => name))].map((tool): ReportedFinding => ({
      severity: "warning",
      path,
      tool,
      message: "this fixer has run on each side, and may have changed more than layout",
      next: "Check the merged file. If the command changes only layout, give it `formats: true`.",
    }));
  });
}

async function writeResults(
  project: Project,
  ofTools: readonly ReportedFinding[],
  conflicts: readonly Conflict[],
  outcomes: Map<string, MergeResult>,
): Promise<Resolved> {
  const broken = [...project.invocation.warnings, ...ofTools].filter(
    ({ severity }) => severity === "broken",
  );
  if (broken.length > 0)
    return {
      settled: [],
      findings: [...new Map(broken.map((finding) => [finding.message, finding])).values()],
    };
  const settled = await writeOutcomes(project, conflicts, outcomes);
  const findings = [...outcomes]
    .filter(([path]) => !settled.some((file) => file.path === path))
    .map(([path, outcome]): ReportedFinding => {
      if ("reason" in outcome)
        return {
          severity: "error",
          path,
          message: outcome.reason,
          tool: outcome.finding?.tool,
          detail: outcome.finding?.message,
        };
      const line =
        linesOf(outcome.content?.read().toString("latin1") ?? "").findIndex((text) =>
          MARKER.test(text),
        ) + 1;
      return { severity: "error", path, line, message: "both sides have changed this" };
    });
  return { settled, findings: [...project.invocation.warnings, ...findings] };
}

/** Two tidy edits can make an untidy text together, or one that does not parse. */
async function tidyMerged(
  workspace: Workspace,
  fixers: readonly Step[],
  conflicts: readonly Conflict[],
  outcomes: Map<string, MergeResult>,
): Promise<void> {
  const clean = conflicts.flatMap(({ path, model }) => {
    const outcome = outcomes.get(path);
    return outcome && "isClean" in outcome && outcome.isClean && outcome.content
      ? [{ outcome, version: { ...model, content: outcome.content } }]
      : [];
  });
  const results = await runInRounds(
    workspace,
    fixers,
    clean.map(({ version }) => version),
  );
  for (const { outcome, version } of clean) {
    const { draft, findings } = present(results.get(version), `the result for ${version.path}`);
    outcomes.set(
      draft.path,
      draft.hasFailed
        ? {
            reason: "the two sides merge, but the result cannot be tidied",
            finding: findings.find(isFailure),
          }
        : { ...outcome, content: contentOf(draft) },
    );
  }
}
