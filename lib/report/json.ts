/** A report as JSON. docs/commands.md describes the object; keys may be added, but none changed. */
import { exitCodeOf, type Report, sorted } from "./report.ts";
import type { Screen } from "./screen.ts";

export function printJson(screen: Screen, report: Report): void {
  const object = {
    version: 1,
    exitCode: exitCodeOf(report),
    examined: report.examined,
    written: report.isWritten,
    files: report.files.map(({ path, tools, generated }) => ({
      path,
      tools,
      generatedFrom: generated?.source ?? null,
    })),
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
      next: finding.next ?? null,
    })),
  };
  // GitHub Actions takes "##[" anywhere in a line for a command. The escape is the same JSON.
  screen.writeAsIs(`${JSON.stringify(object, null, 2).replaceAll("##[", "#\\u0023[")}\n`);
}
