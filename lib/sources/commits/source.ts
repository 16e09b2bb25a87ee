/**
 * A branch as a source. The versions are the distinct texts that each file has in the commits and in the
 * index.
 */
import { changesSince } from "../../git/changes.ts";
import type { Commit } from "../../git/objects.ts";
import type { Entry } from "../../git/tree.ts";
import { readVersions } from "../../pipeline/read/from-git.ts";
import type { Version } from "../../pipeline/read/version.ts";
import { NO_CHANGE } from "../../pipeline/source.ts";
import { skipFindings, type VersionSource } from "../../pipeline/versions.ts";
import type { Project } from "../../project/project.ts";
import type { Step } from "../../project/steps.ts";
import type { Report } from "../../report/report.ts";
import { isFailure } from "../../tool/finding.ts";
import { stagedView } from "../staged-view.ts";
import {
  type BranchFile,
  type BranchFiles,
  isOfBranch,
  isWork,
  readBranchFiles,
  updatesFrom,
} from "./files.ts";
import type { CommitRange } from "./range.ts";
import { type BranchVersions, tidiedBranch } from "./results.ts";
import { commitChange, rewriteBranch } from "./rewrite.ts";
import { assertSignaturesKept } from "./signatures.ts";

type Key = string | BranchFile;

/**
 * With `rewriting`, the results replace the commits. Otherwise the results are only reported. A version is
 * compared with the file from before the branch, or with the file in the parent of the version's commit.
 */
export async function branchSource(
  project: Project,
  steps: readonly Step[],
  range: CommitRange,
  rewriting: { gpgSign?: boolean } | undefined,
  comparedWith: "base" | "parent" = "base",
): Promise<VersionSource<Report>> {
  const keepsOldLines = steps.some(({ options }) => options["format-lines"] === "changed");
  const baseEntries = ({ path, bases, previous }: BranchFile): Entry[] => {
    const entries =
      comparedWith === "parent" ? [previous ?? []].flat() : keepsOldLines ? bases : [];
    return entries.map(({ mode, oid }) => ({ path, mode, oid }));
  };
  // If a result depends on the parent's result, two files with the same blob can have different results.
  const keyOf = (file: BranchFile): Key =>
    comparedWith === "parent"
      ? file
      : [file.path, file.oid, ...baseEntries(file).map(({ oid }) => oid)].join("\0");

  const { history, tip } = await readBranchFiles(project.repo, range);
  if (rewriting) await assertSignaturesKept(project.repo, steps, history, rewriting);
  const wanted = new Map<Key, { file: BranchFile; commit?: Commit }>();
  const want = (file: BranchFile, commit?: Commit): void => {
    if (isWork(file) && !wanted.has(keyOf(file))) wanted.set(keyOf(file), { file, commit });
  };
  for (const { commit, updates } of history)
    for (const file of updates.values()) if (file) want(file, commit);
  const inIndex = rewriting ? await filesInIndex(project, tip) : [];
  for (const { file } of inIndex) want(file);

  const files = [...wanted.values()].map(({ file }) => file);
  const { originalOf, skipped } = await readVersions(project, [
    ...files,
    ...files.flatMap(baseEntries),
  ]);
  const versions = new Map<Key, Version>();
  const bases = new Map<Version, Version[]>();
  for (const [key, { file }] of wanted) {
    const original = originalOf(file);
    const version = original && asStaged(project, original);
    if (!version) continue;
    versions.set(key, version);
    const { previous } = file;
    const ofParent = previous && isOfBranch(previous) ? versions.get(previous) : undefined;
    bases.set(
      version,
      ofParent ? [ofParent] : baseEntries(file).flatMap((base) => originalOf(base) ?? []),
    );
  }

  const versionOf = (file: BranchFile): Version | undefined =>
    isWork(file) ? versions.get(keyOf(file)) : undefined;
  return {
    view: await stagedView(project, steps, [...versions.values()]),
    change: NO_CHANGE,
    versions: () => Promise.resolve({ files: [...versions.values()], skipped }),
    basesOf: () => Promise.resolve(bases),

    async write(run) {
      const firstSeen = [...wanted.values()];
      const branch = tidiedBranch({ range, history, tip, firstSeen, inIndex, versionOf }, run);
      const findings = [
        ...project.invocation.warnings,
        ...(await skipFindings(steps, skipped)),
        ...branch.findings,
      ];
      const report = { isWritten: false, examined: versions.size, files: [], findings };
      if (!rewriting)
        return {
          ...report,
          commits: Array.from(branch.untidy, ([commit, drafts]) => commitChange(commit, drafts)),
        };
      if (findings.some(isFailure)) return { ...report, commits: [] };
      const { commits, findings: more } = await rewriteBranch(project, branch, rewriting);
      return { ...report, isWritten: true, commits, findings: [...findings, ...more] };
    },
  };
}

/** The index counts as one more descendant. Returns the index's files that descend from a file of the tip. */
async function filesInIndex(
  { repo, index }: Project,
  tip: BranchFiles,
): Promise<BranchVersions["inIndex"]> {
  const changes = tip.size > 0 ? await changesSince(repo, repo.head, "index", ["-M"]) : [];
  const oldNames = new Map(changes.map(({ path, before }) => [path, before?.path]));
  const files = new Map([...tip, ...updatesFrom({ files: tip, changes })]);
  return [...files.values()].flatMap((file) => {
    if (!file) return [];
    const ofTip = tip.get(oldNames.get(file.path) ?? file.path);
    return ofTip && index.tree.has(file.path) ? [{ file, ofTip }] : [];
  });
}

/**
 * Copies a version. If the index has the same blob, the copy gets the index entry, as a commit's entry has no
 * flags and may have another mode.
 */
function asStaged({ index }: Project, version: Version): Version {
  const { path, inGit } = version;
  const entry = index.tree.entries.get(path);
  return entry && inGit?.entry.oid === entry.oid
    ? { ...version, mode: entry.mode, inGit: { ...inGit, entry } }
    : { ...version };
}
