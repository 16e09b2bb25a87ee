/** Formats each distinct version of each file of a branch, once. Nothing is written. */
import { changesSince } from "../../git/changes.ts";
import type { Commit } from "../../git/objects.ts";
import type { Entry } from "../../git/tree.ts";
import { differs, type Draft } from "../../pipeline/draft.ts";
import type { RawFinding } from "../../pipeline/findings/severity.ts";
import { readVersions } from "../../pipeline/read.ts";
import { type Tidied, type VersionWithBases, VersionFormatter } from "../../pipeline/versions.ts";
import { firstFor, type Step } from "../../project/steps.ts";
import type { Project } from "../../project/project.ts";
import { type ReportedFinding, SHORT_ID } from "../../report/report.ts";
import { indexSource } from "../index-source.ts";
import { type BranchFile, filesOfChild, isWork, walkFiles } from "./files.ts";
import type { CommitRange } from "./range.ts";

export interface TidiedBranch {
  range: CommitRange;
  /** Calls `visit` for each commit, with the results that differ from its blobs. */
  walk(visit: (commit: Commit, drafts: Draft[]) => void): void;
  /** The files that each commit has made untidy. */
  untidy: Map<Commit, Draft[]>;
  /** The index is one more descendant. These are the versions of it that follow the tip. */
  inIndex: { version: VersionWithBases; result: Tidied; ofTip: Draft }[];
  formatter: VersionFormatter;
  examined: number;
  findings: ReportedFinding[];
}

export async function tidyBranch(
  project: Project,
  steps: readonly Step[],
  range: CommitRange,
  withIndex: boolean,
): Promise<TidiedBranch> {
  const { repo, index } = project;
  const keepsOldLines = steps.some(({ options }) => options["format-lines"] === "changed");
  const keyOf = ({ path, oid, bases }: BranchFile): string =>
    [path, oid, ...(keepsOldLines ? bases.map((base) => base.oid) : [])].join("\0");

  const walk = await walkFiles(repo, range);
  const wanted = new Map<string, { file: BranchFile; commit?: Commit }>();
  const want = (file: BranchFile, commit?: Commit): void => {
    if (isWork(file) && !wanted.has(keyOf(file))) wanted.set(keyOf(file), { file, commit });
  };
  const tip = walk((commit, files) => files.forEach((file) => want(file, commit)));
  const stagedChanges =
    withIndex && tip.size > 0 ? await changesSince(repo, repo.head, "index", ["-M"]) : [];
  const oldNames = new Map(stagedChanges.map(({ path, before }) => [path, before?.path]));
  const inIndex = [
    ...filesOfChild([{ files: withIndex ? tip : undefined, changes: stagedChanges }]).values(),
  ].flatMap((file) => {
    const ofTip = tip.get(oldNames.get(file.path) ?? file.path);
    return ofTip && index.tree.has(file.path) ? [{ file, ofTip }] : [];
  });
  for (const { file } of inIndex) want(file);

  const files = [...wanted.values()].map(({ file }) => file);
  const basesOf = ({ path, bases }: BranchFile): Entry[] =>
    keepsOldLines ? bases.map((base) => ({ ...base, path })) : [];
  const { originalOf, skipped } = await readVersions(project, [
    ...files,
    ...files.flatMap(basesOf),
  ]);
  const versions = new Map(
    files.flatMap((file) => {
      const original = originalOf(file);
      return original
        ? [
            [
              keyOf(file),
              { original, bases: basesOf(file).flatMap((base) => originalOf(base) ?? []) },
            ] as const,
          ]
        : [];
    }),
  );
  const formatter = new VersionFormatter(project, steps, indexSource(project));
  const formatted = await formatter.format([...versions.values()]);
  const results = new Map([...versions.keys()].map((key, i) => [key, formatted[i]]));
  const changed = (file: BranchFile): Draft | undefined => {
    const draft = isWork(file) ? results.get(keyOf(file))?.draft : undefined;
    return draft && differs(draft) ? draft : undefined;
  };

  const findings: ReportedFinding[] = [];
  for (const file of skipped)
    if (
      (
        await Promise.all(
          steps.filter((step) => step.formatter).map((step) => firstFor(step, [file])),
        )
      ).some(Boolean)
    )
      findings.push(file.finding);
  const atTip = new Set([...tip.values()].map(keyOf));
  for (const [key, { file, commit }] of wanted)
    for (const finding of results.get(key)?.findings ?? []) {
      if (finding.severity === "broken") findings.push(finding);
      else if (commit)
        findings.push(inCommit({ path: file.path, ...finding }, commit, atTip.has(key)));
    }

  const untidy = new Map<Commit, Draft[]>();
  walk((commit, all, own) => {
    const drafts = [...own]
      .flatMap((path) => all.get(path) ?? [])
      .flatMap((file) => changed(file) ?? []);
    if (drafts.length > 0) untidy.set(commit, drafts);
  });
  return {
    range,
    walk: (visit) =>
      void walk((commit, all) =>
        visit(
          commit,
          [...all.values()].flatMap((file) => changed(file) ?? []),
        ),
      ),
    untidy,
    inIndex: inIndex.flatMap(({ file, ofTip: tipFile }) => {
      const [version, result, ofTip] = [
        versions.get(keyOf(file)),
        results.get(keyOf(file)),
        changed(tipFile),
      ];
      return version && result && ofTip && isWork(file) ? [{ version, result, ofTip }] : [];
    }),
    formatter,
    examined: versions.size,
    findings: [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()],
  };
}

/** Work in progress need not parse, but the tip must. */
function inCommit(finding: RawFinding, { id }: Commit, isAtTip: boolean): ReportedFinding {
  const isKept = finding.severity === "error" && !isAtTip;
  return {
    ...finding,
    commit: id,
    ...(isKept && { severity: "warning", next: undefined }),
    message: `in ${id.slice(0, SHORT_ID)}${isKept ? ", where it stays as it is" : ""}: ${finding.message}`,
  };
}
