/** Adds the causes of a failure that tidyhook can see and the tool could not. */
import type { Tree } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import type { Step } from "../../project/steps.ts";
import { placeOf } from "../../report/findings.ts";
import type { Report } from "../../report/report.ts";
import { jsonError } from "../../system/json.ts";
import { directoriesAbove } from "../../system/paths.ts";
import { type Finding, isFailure } from "../../tool/finding.ts";
import type { Source } from "../source.ts";
import { withUnseenFiles } from "./unseen-files.ts";
export async function withCauses(
  project: Project,
  steps: readonly Step[],
  source: Source,
  report: Report,
): Promise<Report> {
  if (!report.findings.some(isFailure)) return report;
  const findings = await Promise.all(
    report.findings.map(async (finding) => {
      const cwd = steps.find(({ name }) => name === finding.tool)?.options.cwd ?? "";
      const next = await invalidManifest(project.index.tree, finding, cwd);
      return next ? { ...finding, next } : finding;
    }),
  );
  return withUnseenFiles(project, steps, source, { ...report, findings });
}

/** Node cannot load a config or a plugin below a package.json that is not JSON. */
async function invalidManifest(
  staged: Tree,
  finding: Finding,
  cwd: string,
): Promise<string | undefined> {
  const { message, detail = "", path = cwd, line } = finding;
  if (!isFailure(finding) || line || !`${message}${detail}`.includes("package.json"))
    return undefined;
  for (const manifest of directoriesAbove(path).map((above) => `${above}package.json`)) {
    const text = await staged.readSettings(manifest).catch(() => undefined);
    const error = text === undefined ? undefined : jsonError(manifest, text);
    if (error) return `${placeOf(error.location)} ${error.message}. ${error.next}`;
  }
  return undefined;
}
