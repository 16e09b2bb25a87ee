/** A report as text for people. */
import type { UserError } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { isFailure } from "../tool/finding.ts";
import { findingLines, type KeepAll, MAX_FINDINGS, placeOf, shortList } from "./findings.ts";
import { quotedLines, type Row, table, wrap } from "./layout.ts";
import { needsCorrection, nextSteps } from "./next-steps.ts";
import {
  type DiffSize,
  EXIT,
  exitCodeOf,
  type FileChange,
  type Report,
  type ReportedFinding,
  reportOf,
  SHORT_ID,
  sorted,
} from "./report.ts";
import { isQuiet, printable, type Screen, shownPath } from "./screen.ts";

/** What to say when a run fails, which depends on what it was for. */
export interface FailureText {
  failure: string;
  /** What has been done to the files. Default: "tidied". */
  done?: string;
  /** The next step after findings in the content. */
  next?: string;
  /** How to take the work up again, after any failure. */
  retry?: string;
  /**
   * Gets the whole of a long list of findings, and says how to see the list. Without `keepAll`, all findings
   * are shown.
   */
  keepAll?: KeepAll;
}

/** A hook's output is mixed with git's, so the list of tidied files is kept short. */
const MAX_LISTED = 20;

export function headline(
  screen: Screen,
  text: string,
  color: "red" | "yellow" | "green",
): string[] {
  return wrap(
    `${screen.colors.bold(screen.colors[color]("tidyhook:"))} `,
    text,
    "  ",
    screen.width,
  );
}

export function advice(screen: Screen, steps: readonly (string | undefined)[]): string[] {
  return [...new Set(steps)].flatMap((step) =>
    quotedLines(step).flatMap((line) => wrap("", line, "", screen.width)),
  );
}

export function printReport(screen: Screen, report: Report, failureText: FailureText): void {
  const { files, isWritten } = report;
  const hasFailed = exitCodeOf(report) !== EXIT.fine;
  const findings = sorted(report.findings).filter(
    ({ severity }) => !isQuiet() || severity !== "note",
  );
  // Lists are added whole: spreading a very long one into `push` would overflow the stack.
  const lines: (string | string[])[] = [];

  if (files.length > 0 && !isWritten) {
    lines.push(
      ...headline(
        screen,
        `${plural(files.length, "file")} ${files.length === 1 ? "is" : "are"} not tidy`,
        "red",
      ),
    );
    lines.push(
      table(
        files.map((file) => fileRow(screen, file, isWritten)),
        screen.width,
      ),
    );
  } else if (files.length > 0 && !isQuiet()) {
    const listed = files.filter((file, i) => i < MAX_LISTED || file.generated);
    lines.push(
      ...headline(
        screen,
        `${failureText.done ?? "tidied"} ${plural(files.length, "file")}`,
        "green",
      ),
    );
    lines.push(
      table(
        listed.map((file) => fileRow(screen, file, isWritten)),
        screen.width,
      ),
    );
    if (files.length > listed.length) lines.push(`  and ${files.length - listed.length} more`);
  }

  if (!(isWritten && isQuiet())) lines.push(commitLines(screen, report));

  const notes = findings.filter(({ severity }) => severity === "note");
  const problems = findings.filter(({ severity }) => severity !== "note");
  const hasErrors = problems.some(({ severity }) => severity !== "warning");
  for (const { tool = "", path, message, isBrief } of notes) {
    if (isBrief) lines.push(headline(screen, printable(`${tool}: ${message}`), "green"));
    else if (path === undefined)
      lines.push(
        headline(screen, printable(tool), "green"),
        quotedLines(message).flatMap((line) => wrap("  ", line, "  ", screen.width)),
      );
    else lines.push(headline(screen, `${shownPath(path)}: ${printable(message)}`, "green"));
  }
  if (problems.length > 0) {
    lines.push(
      ...(hasErrors
        ? headline(screen, failureText.failure, "red")
        : headline(screen, plural(problems.length, "warning"), "yellow")),
    );
    lines.push(shortList(screen, problems, hasErrors, failureText.keepAll));
  }
  const needsGeneral =
    problems.some(needsCorrection) ||
    (files.length + (report.commits?.length ?? 0) > 0 && !isWritten);
  lines.push(
    advice(screen, [
      ...nextSteps(problems),
      hasFailed && needsGeneral ? failureText.next : undefined,
      hasFailed ? failureText.retry : undefined,
    ]),
  );
  screen.print(lines.flat());
}

function commitLines(screen: Screen, { commits = [], isWritten }: Report): string[] {
  if (commits.length === 0) return [];
  const count = plural(commits.length, "commit");
  const short = (id: string): string => screen.colors.yellow(id.slice(0, SHORT_ID));
  const rows = commits.map(({ id, newId, subject, files }): Row => ({
    cells: [
      newId === undefined ? short(id) : `${short(id)} -> ${newId ? short(newId) : "dropped"}`,
    ],
    text: printable(subject) + (newId === null ? " (it only changed formatting)" : ""),
    detail: files.map(
      (file) => `${screen.colors.cyan(shownPath(file.path))}  ${whatChanged(file)}`,
    ),
  }));
  return [
    ...(isWritten
      ? headline(screen, `rewrote ${count}; \`tidyhook undo\` takes that back`, "green")
      : headline(screen, `${count} ${commits.length === 1 ? "is" : "are"} not tidy`, "red")),
    ...table(rows, screen.width),
  ];
}

/** For failures that are known while other tools still run. Returns the findings that were printed. */
export function printEarly(
  screen: Screen,
  findings: readonly ReportedFinding[],
  running: readonly string[],
): ReportedFinding[] {
  const failures = sorted(findings.filter(isFailure)).slice(0, MAX_FINDINGS);
  const tools = [...new Set(failures.map(({ tool }) => tool))].join(", ");
  const text = `${tools} failed; still running: ${running.join(", ")}`;
  screen.print([...headline(screen, printable(text), "red"), ...findingLines(screen, failures)]);
  return failures;
}

export function printWarnings(screen: Screen, warnings: ReportedFinding[]): void {
  printReport(screen, reportOf(warnings), { failure: "" });
}

function fileRow({ colors }: Screen, file: FileChange, isWritten: boolean): Row {
  const { path, after, hasUnstagedEdits, generated } = file;
  const remarks = [
    after === "absent" && (isWritten ? "removed" : "to be removed"),
    hasUnstagedEdits && "your unstaged edits are kept",
    generated && `${isWritten ? "made" : "stale; made"} from ${shownPath(generated.source)}`,
    isWritten &&
      generated?.replacesEdits &&
      "this replaced edits made by hand, which `tidyhook undo` brings back",
  ].filter(Boolean);
  const remark = remarks.length > 0 ? ` (${remarks.join("; ")})` : "";
  return { cells: [colors.cyan(shownPath(path))], text: whatChanged(file) + remark };
}

function whatChanged({ tools, diffSizes }: FileChange): string {
  const size = ({ added, removed }: DiffSize): string => `+${added} -${removed}`;
  return diffSizes
    ? `${size(diffSizes.before)} is now ${size(diffSizes.after)}`
    : printable(tools.join(", "));
}

export function printError(screen: Screen, { message, next, location }: UserError): void {
  const [first = "", ...more] = quotedLines(message);
  const where = placeOf(location);
  const start = where && `${screen.colors.cyan(where)}${location.line ? ":" : ""} `;
  screen.print([
    ...headline(screen, start + first, "red"),
    ...more.map((line) => `  ${line}`),
    ...advice(screen, [next]),
  ]);
}

/** One piece of good news, and the lines that go with it. */
export function announce(screen: Screen, text: string, details: readonly string[] = []): void {
  screen.inform([
    ...headline(screen, printable(text), "green"),
    ...details.map((line) => `  ${printable(line)}`),
  ]);
}
