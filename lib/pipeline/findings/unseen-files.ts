/**
 * Tools see only what is staged. This module finds the files that a failure names and that are untracked or
 * have unstaged edits.
 */
import { readStatus } from "../../git/changes.ts";
import { isPartialCommit } from "../../git/update-index.ts";
import type { Project } from "../../project/project.ts";
import { hasOwnTurn, type Step } from "../../project/steps.ts";
import type { Report, ReportedFinding, UnseenFile } from "../../report/report.ts";
import { asUserError } from "../../system/errors.ts";
import { Mentions } from "../../system/mentions.ts";
import { isFailure } from "../../tool/finding.ts";
import type { Source } from "../source.ts";

/** Only the first failures are searched. Further failures would add little. */
const MAX_SEARCHED = 100;

export async function withUnseenFiles(
  { repo }: Project,
  steps: readonly Step[],
  { view, change }: Source,
  report: Report,
): Promise<Report> {
  const stepOf = ({ tool }: ReportedFinding): Step | undefined =>
    steps.find((step) => step.name === tool && !hasOwnTurn(step));
  const failures = new Set(
    report.findings.filter((each) => isFailure(each) && stepOf(each)).slice(0, MAX_SEARCHED),
  );
  if (failures.size === 0) return report;
  const status = await readStatus(repo).catch((error: unknown) => void asUserError(error));
  if (!status) return report;

  const taken = new Set(change.files.map(({ path }) => path));
  const isOfOtherPath = (path: string): boolean => isPartialCommit(repo) && !taken.has(path);
  const candidates = [
    ...[...status.untrackedPaths].filter((path) => view.side === "index" || !taken.has(path)),
    ...(view.side === "index" ? status.unstagedPaths : []),
  ].map((path): UnseenFile => ({
    path,
    kind: isOfOtherPath(path) ? "not-named" : view.tree.has(path) ? "edited" : "new",
  }));

  function unseenIn(finding: ReportedFinding): UnseenFile[] {
    const { message, detail = "", path: about, line } = finding;
    const cwd = stepOf(finding)?.options.cwd ?? "";
    const context = { root: repo.root, cwd, has: (path: string) => view.tree.has(path) };
    const mentions = new Mentions(`${message}\n${detail}`, context, line ? about : undefined);
    return candidates.filter(({ path }) => path === about || mentions.hasFile(path));
  }
  const findings = report.findings.map((finding) =>
    failures.has(finding) ? { ...finding, unseen: unseenIn(finding) } : finding,
  );
  return { ...report, findings };
}
