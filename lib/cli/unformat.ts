import { byPath } from "../pipeline/draft.ts";
import { locate } from "../pipeline/findings/locate.ts";
import { FormattedTexts } from "../pipeline/formatted-texts.ts";
import type { Version } from "../pipeline/read/version.ts";
import { type Source, workspaceOf } from "../pipeline/source.ts";
import { unformat as unformatVersions, unformatWorkingCopies } from "../pipeline/unformat.ts";
import { skipFindings, type VersionsRun } from "../pipeline/versions.ts";
import { formattersAmong } from "../project/formatters.ts";
import { openProject, type Project } from "../project/project.ts";
import { openSteps, type Step } from "../project/steps.ts";
import { exitCodeOf, type Report } from "../report/report.ts";
import { advice, announce, printReport } from "../report/text.ts";
import { assertAtRest, readRange } from "../sources/commits/range.ts";
import { branchSource } from "../sources/commits/source.ts";
import { assertNoUnmergedSettings } from "../sources/conflicts/settings.ts";
import { type FileFilter, namedFiles, namedBy } from "../sources/named-paths.ts";
import { stagedView } from "../sources/staged-view.ts";
import { openFormatters, withTool } from "./chosen-formatters.ts";
import { enterRepository } from "./enter-repository.ts";
import { stdout } from "./screens.ts";

interface UnformatFlags extends Pick<FileFilter, "staged" | "since"> {
  commits?: boolean;
  tool?: string;
  gpgSign?: boolean;
  cache?: boolean;
}

export async function unformat(paths: string[], flags: UnformatFlags): Promise<number> {
  const asConfigured = await openProject(await enterRepository("unformat", flags));
  const project = withTool(asConfigured, flags.tool);
  const report = await (flags.commits ? inCommits : inFiles)(project, paths, flags);
  const files = [...report.files, ...(report.commits ?? []).flatMap((commit) => commit.files)];
  const failure = flags.commits ? "nothing was changed" : "some files are left as they are";
  printReport(stdout, report, { failure, done: "took the formatting out of" });
  if (files.length + report.findings.length === 0)
    announce(stdout, "there is no formatting to take out");
  stdout.inform(advice(stdout, [await ifHookReformats(asConfigured, files)]));
  return exitCodeOf(report);
}

async function inFiles(project: Project, paths: string[], flags: UnformatFlags): Promise<Report> {
  await assertNoUnmergedSettings(project);
  const { staged, since } = flags;
  const { source, unmerged } = await namedFiles(project, {
    paths,
    staged,
    since,
    changed: !staged,
  });
  const steps = await openFormatters(project);
  const { files, skipped } = await source.versions();
  const view = await stagedView(project, steps, files);
  const run = await unformatAmong(project, steps, { ...source, view }, files);

  const results = [...run.results.values()];
  const drafts = byPath(results.map(({ draft }) => draft));
  const found = results.flatMap(({ findings }) => findings);
  const written = await source.write(run.workspace, {
    drafts,
    assignments: new Map(),
    hasFailed: false,
    forWorkingCopies: run.forWorkingCopies,
  });
  const findings = [
    ...project.invocation.warnings,
    ...(await skipFindings(steps, skipped)),
    ...unmerged.map((path) => ({
      severity: "warning" as const,
      path,
      message: "left as it is: it has merge conflicts",
    })),
    ...(await locate(run.workspace, drafts, found, false)),
    ...written.findings,
  ];
  return { isWritten: true, examined: drafts.size, files: written.files, findings };
}

async function inCommits(project: Project, paths: string[], flags: UnformatFlags): Promise<Report> {
  await assertAtRest(project);
  const range = await readRange(project.repo, flags.since);
  const steps = await openFormatters(project);
  const source = await branchSource(project, steps, range, flags, "parent");
  const { files } = await source.versions();
  const isNamed = namedBy(
    project,
    paths,
    files.map(({ path }) => path),
  );
  const named = files.filter(({ path }) => isNamed(path));
  return source.write(await unformatAmong(project, steps, source, named));
}

async function unformatAmong(
  project: Project,
  steps: readonly Step[],
  source: Source,
  versions: readonly Version[],
): Promise<VersionsRun> {
  const texts = new FormattedTexts(workspaceOf(project, source), steps);
  const all = await source.basesOf(versions);
  const bases = new Map(
    versions.flatMap((version) => {
      const [base] = all.get(version) ?? [];
      return base ? [[version, base] as const] : [];
    }),
  );
  return {
    workspace: texts.workspace,
    fixers: [],
    results: await unformatVersions(texts, bases),
    forWorkingCopies: (edited, staged) => unformatWorkingCopies(texts, edited, staged),
  };
}

async function ifHookReformats(
  project: Project,
  files: Report["files"],
): Promise<string | undefined> {
  if (files.length === 0) return undefined;
  const names = new Set<string>();
  for (const step of await formattersAmong(project, await openSteps(project))) {
    const candidates = files.filter((file) => !step.whyExcluded(file));
    const skipped = candidates.length > 0 ? await step.skips?.(candidates) : undefined;
    if (step.options["format-lines"] === "all" && candidates.length > (skipped?.size ?? 0))
      names.add(step.name);
  }
  if (names.size === 0) return undefined;
  return `The hook would reformat these lines again. Give ${[...names].join(" and ")} \`format-lines: changed\` in .tidyhook.yml, or commit with SKIP=${[...names].join(",")}.`;
}
