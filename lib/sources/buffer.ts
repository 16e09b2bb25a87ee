/** An editor's text for a path, which need not exist. Nothing is written. */
import { blobAt } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import { contentOf, differs } from "../pipeline/draft.ts";
import { readBuffer, readFromGit } from "../pipeline/read.ts";
import { VersionFormatter } from "../pipeline/versions.ts";
import type { Step } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { ReportedFinding } from "../report/report.ts";
import { isFailure } from "../tool/finding.ts";
import { indexSource } from "./index-source.ts";

/** With no `bytes`, there has been a failure. */
export async function formatBuffer(
  project: Project,
  steps: readonly Step[],
  { path, bytes, base }: { path: string; bytes: Buffer; base: string | undefined },
): Promise<{ bytes?: Buffer; findings: ReportedFinding[] }> {
  const { repo, invocation } = project;
  const {
    files: [original],
    skipped,
  } = await readBuffer(project, path, bytes);
  const formatter = new VersionFormatter(project, steps, indexSource(project));
  const oid = base && (await blobAt(repo, base, path));
  const { files: bases } = await readFromGit(
    project,
    project.index.tree,
    oid ? [{ path, mode: "100644", oid }] : [],
  );
  const [result] = original ? await formatter.format([{ original, bases }]) : [];

  const findings: ReportedFinding[] = [
    ...invocation.warnings,
    ...skipped.map(({ finding }) => finding),
    ...(result?.findings ?? []),
  ];
  if (findings.some(isFailure)) return { findings };
  if (!result || !differs(result.draft)) return { bytes, findings };
  const tidy = toWorking(contentOf(result.draft).read(), bytes, result.draft.original.conversion);
  return tidy
    ? { bytes: tidy, findings }
    : {
        findings: [{ severity: "error", path, message: "its encoding cannot hold the tidy text" }],
      };
}
