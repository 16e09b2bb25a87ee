/** A report as the workflow commands that GitHub Actions shows beside the code. */
import { contentIn } from "../tool/edit.ts";
import { nextSteps } from "./next-steps.ts";
import { withOwnCommand } from "./own-command.ts";
import { hunksOf, isQuotable } from "./patch.ts";
import { type FileChange, type Report, type ReportedFinding, sorted } from "./report.ts";
import { printable, type Screen } from "./screen.ts";

const LEVELS = { note: "notice", warning: "warning", error: "error", broken: "error" };

const MAX_HUNK_LINES = 30;

/** `command` tidies the files. */
export function printAnnotations(screen: Screen, report: Report, command: string): void {
  const { files, findings, isWritten } = report;
  if (!screen.isOnGitHub) return;
  const untidyFiles = isWritten ? [] : files.map((file) => untidy(file, command));
  for (const finding of sorted([...untidyFiles, ...findings]))
    screen.writeAsIs(`${annotation(finding)}\n`);
}

function untidy(file: FileChange, command: string): ReportedFinding {
  const { path, tools, before, after } = file;
  const old = contentIn(before)?.read().toString("latin1").split("\n") ?? [];
  const tidy = contentIn(after)?.read().toString("latin1").split("\n") ?? [];
  const first = old.findIndex((line, i) => line !== tidy[i]);
  return {
    severity: "error",
    path,
    line: first < 0 ? old.length || 1 : first + 1,
    tool: tools.join(", "),
    message: `This file is not tidy. Run \`${command}\`.`,
    detail: isQuotable(file) ? firstHunk(hunksOf(file)) : undefined,
  };
}

function firstHunk(lines: readonly string[]): string {
  const next = lines.findIndex((line, i) => i > 0 && line.startsWith("@@"));
  const shown = lines.slice(0, Math.min(next < 0 ? lines.length : next, MAX_HUNK_LINES));
  const rest = lines.length > shown.length ? ["The step's summary has the rest."] : [];
  const text = Buffer.from([...shown, ...rest].join("\n"), "latin1").toString();
  return text.replace(/^(.{200}).+/gm, "$1...");
}

function annotation(finding: ReportedFinding): string {
  const { severity, path: file, line, column: col, tool = "tidyhook", rule } = finding;
  const title = rule ? `${tool} (${rule})` : tool;
  const properties = Object.entries({ file, line, col, title }).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${encoded(String(value), /[%\r\n:,]/g)}`,
  );
  const text = [
    withOwnCommand(finding.message),
    finding.detail,
    ...nextSteps([finding]).map(withOwnCommand),
  ]
    .filter(Boolean)
    .join("\n");
  return `::${LEVELS[severity]} ${properties.join(",")}::${encoded(text, /[%\r\n]/g)}`;
}

/** The runner decodes `special` again. Other control characters are spelled out. */
function encoded(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent).split("\t").map(printable).join("\t");
}
