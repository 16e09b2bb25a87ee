/** `tidyhook diff`: the formatted old files against the formatted new ones. */
import { unlockSnapshot } from "../directory/home.ts";
import { type Change, changesSince, type Side, withoutTouched } from "../git/changes.ts";
import { forkPoint, parentsOf, resolveCommit } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { DiffOfFiles } from "../git/show-diff.ts";
import type { Entry } from "../git/tree.ts";
import { contentOf } from "../pipeline/draft.ts";
import { FormattedTexts } from "../pipeline/formatted-texts.ts";
import { readVersions } from "../pipeline/read/from-git.ts";
import { readInView } from "../pipeline/read/in-view.ts";
import { NO_CHANGE, workspaceOf } from "../pipeline/source.ts";
import { openProject, type Project } from "../project/project.ts";
import { EXIT, type ReportedFinding, reportOf } from "../report/report.ts";
import { printReport } from "../report/text.ts";
import { assertNoUnmergedSettings } from "../sources/conflicts/settings.ts";
import { namedBy } from "../sources/named-paths.ts";
import { stagedView } from "../sources/staged-view.ts";
import { treeSource } from "../sources/tree-source.ts";
import { UserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import type { Stored } from "../system/scratch.ts";
import { isFailure } from "../tool/finding.ts";
import { openFormatters, withTool } from "./chosen-formatters.ts";
import { enterRepository } from "./enter-repository.ts";
import { stderr } from "./screens.ts";

interface DiffFlags {
  staged?: boolean;
  commit?: string;
  since?: string;
  tool?: string;
  stat?: boolean;
  exitCode?: boolean;
  cache?: boolean;
}

export async function diff(paths: string[], flags: DiffFlags): Promise<number> {
  const invocation = await enterRepository("diff", flags);
  const project = withTool(await openProject(invocation), flags.tool);
  const { repo, scratch, index } = project;
  await assertNoUnmergedSettings(project);
  const { base, side } = await sidesOf(repo, flags);
  const changes = named(
    project,
    paths,
    await withoutTouched(repo, await changesSince(repo, base, side, ["-M"])),
  );
  const { formatted, findings } = await formatBothSides(project, side, changes);
  const unmerged = side === "index" ? index.unmerged : [];
  for (const path of unmerged)
    findings.push({ severity: "warning", path, message: "not shown: it has merge conflicts" });
  printReport(stderr, reportOf([...invocation.warnings, ...findings]), {
    failure: "the formatters did not run",
  });
  if (findings.some(isFailure)) return EXIT.setUp;

  const files = new DiffOfFiles(repo, scratch);
  const from = await files.treeOf(
    changes.flatMap((change) =>
      change.before ? { ...change.before, content: formatted.get(change)?.[0] } : [],
    ),
  );
  const to = await files.treeOf(
    changes.flatMap((change) =>
      change.status === "deleted" ? [] : { ...change, content: formatted.get(change)?.[1] },
    ),
  );
  // A pager may stay open for long, and a commit in another terminal needs the snapshot.
  unlockSnapshot(invocation);
  if (!(await files.show(from, to, flags.stat ? ["--stat"] : []))) return EXIT.setUp;
  return flags.exitCode && (from !== to || unmerged.length > 0) ? EXIT.content : EXIT.fine;
}

async function sidesOf(
  repo: Repository,
  { staged, commit: name, since }: DiffFlags,
): Promise<{ base: string | undefined; side: Side }> {
  if (name === undefined)
    return {
      base: since === undefined ? repo.head : await forkPoint(repo, since),
      side: staged ? "index" : "working",
    };
  const commit = await resolveCommit(repo, name);
  if (!commit)
    throw new UserError(`"${name}" is not a commit`, "Check the name, or fetch it first.");
  return { base: (await parentsOf(repo, commit))[0], side: { commit } };
}

function named(project: Project, paths: readonly string[], changes: Change[]): Change[] {
  const namesOf = ({ path, before }: Change): string[] => [path, before?.path ?? path];
  // With --exit-code, a mistyped name must not look like "nothing is left".
  const isNamed = namedBy(project, paths, changes.flatMap(namesOf));
  return changes.filter((change) => namesOf(change).some(isNamed));
}

/** A file is in `formatted` only if both of its texts parse. */
async function formatBothSides(
  project: Project,
  side: Side,
  changes: readonly Change[],
): Promise<{ formatted: Map<Change, [Stored, Stored]>; findings: ReportedFinding[] }> {
  const steps = await openFormatters(project);
  const modified = changes.filter(
    ({ status, oid, before }) => status === "modified" && oid !== before?.oid,
  );
  // Both texts get the settings of the new name.
  const oldEntry = ({ path, before }: Change): Entry => ({ ...present(before, path), path });
  const { originalOf } = await readVersions(project, modified.map(oldEntry));
  const { files } = await readInView(project, { side, tree: project.index.tree }, modified);
  const byPath = new Map(files.map((file) => [file.path, file]));
  const pairs = modified.flatMap((change) => {
    const [old, now] = [originalOf(oldEntry(change)), byPath.get(change.path)];
    // Leave out a file with a git filter, as its text differs from its blob.
    return old && now && !now.conversion.filter ? { change, versions: [old, now] as const } : [];
  });
  const view = await stagedView(project, steps, files);
  const texts = new FormattedTexts(
    workspaceOf(project, treeSource(project, view, NO_CHANGE)),
    steps,
  );
  await texts.add(pairs.flatMap(({ versions }) => versions));

  const formatted = new Map<Change, [Stored, Stored]>();
  const findings = new Map<string, ReportedFinding>();
  for (const { change, versions } of pairs) {
    const [old, now] = [texts.of(versions[0]), texts.of(versions[1])];
    const failure = [...now.findings, ...old.findings].find(isFailure);
    const { path } = change;
    if (failure?.severity === "broken" && failure.path === undefined)
      findings.set(failure.message, failure);
    else if (old.draft.hasFailed || now.draft.hasFailed)
      findings.set(path, {
        severity: "warning",
        path,
        tool: failure?.tool,
        message: `shown with its formatting: ${failure?.message ?? "it cannot be formatted"}`,
      });
    else formatted.set(change, [contentOf(old.draft), contentOf(now.draft)]);
  }
  return { formatted, findings: [...findings.values()] };
}
