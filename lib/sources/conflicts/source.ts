/** Unmerged files. Their three versions are formatted and merged again, which leaves only what really differs. */
import { autoMerged, conflictsIn } from "../../git/conflicts.ts";
import { contentOf } from "../../pipeline/draft.ts";
import { readVersions } from "../../pipeline/read/from-git.ts";
import { NO_CHANGE } from "../../pipeline/source.ts";
import { runInRounds, type VersionSource, type VersionsRun } from "../../pipeline/versions.ts";
import type { Step } from "../../project/steps.ts";
import type { Project } from "../../project/project.ts";
import { toolSettingsAmong } from "../../project/tool-settings.ts";
import type { ReportedFinding } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import { present } from "../../system/invariant.ts";
import { linesOf } from "../../system/text.ts";
import { isFailure } from "../../tool/finding.ts";
import { stagedView } from "../staged-view.ts";
import { type Conflict, MARKER, mergeAgain, type MergeResult } from "./merge.ts";
import { type ResolvedFile, writeOutcomes } from "./write.ts";

export interface Resolved {
  /** These are staged. */
  settled: ResolvedFile[];
  findings: ReportedFinding[];
}

export async function conflictsSource(
  project: Project,
  steps: readonly Step[],
): Promise<VersionSource<Resolved>> {
  const { repo, index } = project;
  const all = conflictsIn(index);
  const [settings] = await toolSettingsAmong(project, index.unmerged);
  if (settings)
    throw new UserError(
      "has merge conflicts, and the tools need it",
      "Resolve those first, and stage it.",
      { path: settings },
    );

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

  const files = conflicts.flatMap(({ sides }) =>
    Object.values(sides).filter((side) => side !== undefined),
  );
  return {
    view: await stagedView(project, steps, files),
    change: NO_CHANGE,
    // Two sides with the same blob are one version.
    versions: () => Promise.resolve({ files: [...new Set(files)], skipped: [] }),
    basesOf: () => Promise.resolve(new Map()),

    async write(run) {
      for (const conflict of conflicts) {
        const entry = fromGit?.entries.get(conflict.path);
        const asGitLeftIt = entry && originalOf(entry)?.content;
        outcomes.set(conflict.path, await mergeAgain(project, conflict, run.results, asGitLeftIt));
      }
      await tidyMerged(run, conflicts, outcomes);
      return writeResults(run, conflicts, outcomes);
    },
  };
}

async function writeResults(
  { workspace: { project }, results }: VersionsRun,
  conflicts: readonly Conflict[],
  outcomes: Map<string, MergeResult>,
): Promise<Resolved> {
  const broken = [
    ...project.invocation.warnings,
    ...[...results.values()].flatMap(({ findings }) => findings),
  ].filter(({ severity }) => severity === "broken");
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
  { workspace, fixers }: VersionsRun,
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
