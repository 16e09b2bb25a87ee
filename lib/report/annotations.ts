/** A report as the workflow commands that GitHub Actions shows beside the code. */
import { contentIn } from "../tool/edit.ts";
import { nextSteps } from "./next-steps.ts";
import { type FileChange, type Report, type ReportedFinding, sorted } from "./report.ts";
import { printable, type Screen } from "./screen.ts";

const LEVELS = { note: "notice", warning: "warning", error: "error", broken: "error" };

export function printAnnotations(screen: Screen, { files, findings, isWritten }: Report): void {
  if (!screen.isOnGitHub) return;
  for (const finding of sorted([...(isWritten ? [] : files.map(untidy)), ...findings]))
    screen.writeAsIs(`${annotation(finding)}\n`);
}

function untidy({ path, tools, before, after }: FileChange): ReportedFinding {
  const old = contentIn(before)?.read().toString("latin1").split("\n") ?? [];
  const tidy = contentIn(after)?.read().toString("latin1").split("\n") ?? [];
  const first = old.findIndex((line, i) => line !== tidy[i]);
  return {
    severity: "error",
    path,
    line: first < 0 ? old.length || 1 : first + 1,
    tool: tools.join(", "),
    message: "This file is not tidy. Run `tidyhook fix`.",
  };
}

function annotation(finding: ReportedFinding): string {
  const { severity, path: file, line, column: col, tool = "tidyhook", rule } = finding;
  const title = rule ? `${tool} (${rule})` : tool;
  const properties = Object.entries({ file, line, col, title }).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${encoded(String(value), /[%\r\n:,]/g)}`,
  );
  const text = [finding.message, finding.detail, ...nextSteps([finding])]
    .filter(Boolean)
    .join("\n");
  return `::${LEVELS[severity]} ${properties.join(",")}::${encoded(text, /[%\r\n]/g)}`;
}

/** The runner decodes `special` again. Other control characters are spelled out. */
function encoded(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent).split("\t").map(printable).join("\t");
}
