/**
 * Tidies texts that are not simply the files of one tree: the texts of many commits, of a conflict, or of a
 * buffer.
 */
import type { Tree } from "../git/tree.ts";
import { withSyntaxErrorsOnly } from "../project/formatters.ts";
import type { Project } from "../project/project.ts";
import { firstFor, hasOwnTurn, isFixer, type Step } from "../project/steps.ts";
import { activity, whileRunning } from "../system/activity.ts";
import { allDirectoriesAbove, stepsTo } from "../system/paths.ts";
import { inRounds } from "../system/rounds.ts";
import { kindOf } from "../system/text.ts";
import { contentIn } from "../tool/edit.ts";
import { type Finding, isFailure } from "../tool/finding.ts";
import { keepsEdits } from "../tool/tool.ts";
import { type Draft, draftOf } from "./draft.ts";
import type { RawFinding } from "./findings/severity.ts";
import type { SkippedFile, Version } from "./read/version.ts";
import { type RunResult, runTools } from "./run-tools.ts";
import { type Formatted, type Source, type Workspace, workspaceOf } from "./source.ts";

export interface Tidied {
  /** After a failure, the draft has the original text. */
  draft: Draft;
  findings: RawFinding[];
}

export interface VersionsRun extends Pick<Formatted, "forWorkingCopies"> {
  workspace: Workspace;
  /** The steps that could take part. */
  fixers: readonly Step[];
  results: ReadonlyMap<Version, Tidied>;
}

export interface VersionSource<Result> extends Source {
  write(run: VersionsRun): Result | Promise<Result>;
}

/** All versions share one snapshot. Only the text of a version can change. */
export async function tidyVersions(
  project: Project,
  steps: readonly Step[],
  source: Source,
): Promise<VersionsRun> {
  const workspace = workspaceOf(project, source);
  const { files } = await source.versions();
  await nameUnfitTools(project, steps, files);
  const fixers = steps.filter((step) => isFixer(step) && !whyUnfit(step)).map(withSyntaxErrorsOnly);
  return { workspace, fixers, results: await runInRounds(workspace, fixers, files) };
}

/** Runs in rounds, as a copy can hold only one version of a path at a time. */
export function runInRounds(
  workspace: Workspace,
  fixers: readonly Step[],
  versions: readonly Version[],
): Promise<Map<Version, Tidied>> {
  return whileRunning("versions", async () => {
    const results = new Map<Version, Tidied>();
    const misfits = misfitsAmong(versions, workspace.source.view.tree);
    const others = versions.filter((version) => !misfits.has(version));
    const rounds = [
      ...inRounds(others, ({ path }) => path),
      ...Array.from(misfits, (each) => [each]),
    ];
    for (const files of rounds) {
      const run = await runTools(workspace, fixers, { files, skipped: [] });
      const paths = new Set(files.map(({ path }) => path));
      for (const version of files) {
        const result = resultFor(version, run, paths);
        results.set(version, misfits.has(version) ? asFaultOfFile(result) : result);
      }
      activity.emit("progress", "versions", results.size, versions.length);
    }
    return results;
  });
}

/**
 * Versions whose path may not fit into the copy: a directory has since become a file or a link, or the
 * reverse.
 */
function misfitsAmong(versions: readonly Version[], tree: Tree): Set<Version> {
  const strangers = versions.filter(({ path }) => !tree.has(path));
  if (strangers.length === 0) return new Set();
  const directories = allDirectoriesAbove([...strangers, ...tree.entries.values()]);
  return new Set(
    strangers.filter(
      ({ path }) => directories.has(`${path}/`) || stepsTo(path).some((step) => tree.has(step)),
    ),
  );
}

/**
 * The other versions show that the tools work. So a broken tool counts as an error in this file, which is
 * left as it is.
 */
const asFaultOfFile = ({ draft, findings }: Tidied): Tidied => ({
  draft,
  findings: findings.map((finding) =>
    finding.severity === "broken" ? { ...finding, severity: "error", next: undefined } : finding,
  ),
});

/** A finding that names none of `paths` is about all files of its tool. */
function resultFor(version: Version, run: RunResult, paths: ReadonlySet<string>): Tidied {
  const { path, mode } = version;
  const takes = (tool: string | undefined): boolean =>
    [...run.assignments].some(([{ name }, taken]) => name === tool && taken.has(path));
  const findings = run.findings.filter((finding) =>
    paths.has(finding.path ?? "") ? finding.path === path : takes(finding.tool),
  );
  const draft = run.drafts.get(path);
  const content =
    draft?.hasFailed || findings.some(isFailure) ? undefined : contentIn(draft?.state);
  return draft && content && (content === version.content || kindOf(content.read()) === "text")
    ? { draft: { ...draft, state: { content, mode } }, findings }
    : { draft: { ...draftOf(version), hasFailed: true }, findings };
}

async function nameUnfitTools(
  project: Project,
  steps: readonly Step[],
  files: readonly Version[],
): Promise<void> {
  for (const step of steps) {
    const reason = whyUnfit(step);
    const { generator } = step;
    const isConcerned = async (): Promise<boolean> =>
      generator
        ? files.some(({ path }) => generator.triggers.includes(path))
        : !!(await firstFor(step, files));
    if (reason && (await isConcerned()))
      project.invocation.warn({
        severity: "warning",
        tool: step.name,
        message: `was not run: ${reason}`,
      });
  }
}

export function whyUnfit(step: Step): string | undefined {
  if (step.generator)
    return "it makes one file from another, which only a commit or a plain `fix` does";
  if (step.formatter && hasOwnTurn(step))
    return "it runs in place, and these texts are not in the working tree";
  return step.check && keepsEdits(step)
    ? "it works on the whole project, and cannot be given a file"
    : undefined;
}

/** Why files that a formatter would take were not read. */
export async function skipFindings(
  steps: readonly Step[],
  skipped: readonly SkippedFile[],
): Promise<Finding[]> {
  const formatters = steps.filter(({ formatter }) => formatter);
  const findings = new Map<string, Finding>();
  for (const file of skipped)
    if ((await Promise.all(formatters.map((step) => firstFor(step, [file])))).some(Boolean))
      findings.set(JSON.stringify(file.finding), file.finding);
  return [...findings.values()];
}
