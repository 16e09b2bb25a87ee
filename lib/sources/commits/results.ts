/** Sorts the results for a branch's versions by commit. */
import type { Commit } from "../../git/objects.ts";
import { differs, type Draft } from "../../pipeline/draft.ts";
import type { RawFinding } from "../../pipeline/findings/severity.ts";
import type { Version } from "../../pipeline/read/version.ts";
import type { Tidied, VersionsRun } from "../../pipeline/versions.ts";
import { type ReportedFinding, SHORT_ID } from "../../report/report.ts";
import type { BranchFile, BranchFiles, CommitFiles } from "./files.ts";
import type { CommitRange } from "./range.ts";

export interface BranchVersions {
  range: CommitRange;
  history: readonly CommitFiles[];
  tip: BranchFiles;
  /** Each distinct file, with the first commit that has it. */
  firstSeen: readonly { file: BranchFile; commit?: Commit }[];
  inIndex: readonly { file: BranchFile; ofTip: BranchFile }[];
  versionOf: (file: BranchFile) => Version | undefined;
}

export interface TidiedBranch {
  range: CommitRange;
  run: VersionsRun;
  history: readonly CommitFiles[];
  /** The result for a file, if it differs from the blob. */
  draftOf: (file: BranchFile) => Draft | undefined;
  /** The files that each commit has made untidy. */
  untidy: Map<Commit, Draft[]>;
  /** The staged files whose version at the tip changes. */
  inIndex: { draft: Draft; ofTip: Draft }[];
  findings: ReportedFinding[];
}

export function tidiedBranch(
  { range, history, tip, firstSeen, inIndex, versionOf }: BranchVersions,
  run: VersionsRun,
): TidiedBranch {
  const resultOf = (file: BranchFile): Tidied | undefined => {
    const version = versionOf(file);
    return version && run.results.get(version);
  };
  const changed = (file: BranchFile): Draft[] => {
    const draft = resultOf(file)?.draft;
    return draft && differs(draft) ? [draft] : [];
  };

  const atTip = new Set(Array.from(tip.values(), versionOf));
  const findings = firstSeen.flatMap(({ file, commit }) =>
    (resultOf(file)?.findings ?? []).flatMap((finding) => {
      if (finding.severity === "broken") return finding;
      return commit
        ? inCommit({ path: file.path, ...finding }, commit, atTip.has(versionOf(file)))
        : [];
    }),
  );
  const untidy = new Map<Commit, Draft[]>();
  for (const { commit, own } of history) {
    const drafts = own.flatMap(changed);
    if (drafts.length > 0) untidy.set(commit, drafts);
  }
  return {
    range,
    run,
    history,
    draftOf: (file) => changed(file)[0],
    untidy,
    inIndex: inIndex.flatMap(({ file, ofTip: tipFile }) => {
      const [draft, [ofTip]] = [resultOf(file)?.draft, changed(tipFile)];
      return draft && ofTip ? [{ draft, ofTip }] : [];
    }),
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
