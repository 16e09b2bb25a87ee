/** A report as JSON. docs/commands.md describes the object; keys may be added, but none changed. */
import { nextSteps } from "./next-steps.ts";
import { withOwnCommand } from "./own-command.ts";
import { exitCodeOf, type FileChange, type Report, sorted } from "./report.ts";
import type { Screen } from "./screen.ts";

const fileObject = ({ path, tools, generated }: FileChange): object => ({
  path,
  tools,
  generatedFrom: generated?.source ?? null,
});

export function printJson(screen: Screen, report: Report): void {
  const { commits } = report;
  const object = {
    version: 1,
    exitCode: exitCodeOf(report),
    examined: report.examined,
    written: report.isWritten,
    files: [
      ...new Map(
        [...report.files, ...(commits ?? []).flatMap(({ files }) => files)].map((file) => [
          file.path,
          file,
        ]),
      ).values(),
    ].map(fileObject),
    ...(commits && {
      commits: commits.map(({ id, newId, subject, files }) => ({
        id,
        newId: newId ?? null,
        dropped: newId === null,
        subject,
        files: files.map(fileObject),
      })),
    }),
    findings: sorted(report.findings).map((finding) => ({
      severity: finding.severity === "broken" ? "setup" : finding.severity,
      tool: finding.tool ?? null,
      path: finding.path ?? null,
      line: finding.line ?? null,
      column: finding.column ?? null,
      stagedOnly: finding.isStagedOnly ?? false,
      message: finding.message,
      rule: finding.rule ?? null,
      detail: finding.detail || null,
      next: withOwnCommand(nextSteps([finding]).join("\n")) || null,
      ...(commits && { commit: finding.commit ?? null }),
    })),
  };
  // GitHub Actions takes "##[" anywhere in a line for a command. The escape is the same JSON.
  screen.writeAsIs(`${JSON.stringify(object, null, 2).replaceAll("##[", "#\\u0023[")}\n`);
}
