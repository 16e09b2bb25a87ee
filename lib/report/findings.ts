/** A list of findings as text for people. */
import picocolors from "picocolors";
import { mapText } from "../system/color-codes.ts";
import type { Location } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { isFailure } from "../tool/finding.ts";
import { codeFrame } from "./code-frame.ts";
import { quoted, quotedLines, type Row, table, wrap } from "./layout.ts";
import { type ReportedFinding, sorted } from "./report.ts";
import { isVerbose, printable, type Screen, shownPath } from "./screen.ts";

export const MAX_FINDINGS = 30;
/** In a terminal, the first finding of so many rules is shown with its code and its explanation. */
const MAX_EXPLAINED = 3;

export type KeepAll = (lines: string[]) => string | undefined;
type Display = Pick<Screen, "colors" | "width" | "isTerminal">;

/** Errors are the last to be cut. Findings that are on the screen already are only counted. */
export function shortList(
  screen: Screen,
  all: readonly ReportedFinding[],
  hasErrors: boolean,
  keepAll: KeepAll | undefined,
): string[] {
  const plain = { colors: picocolors.createColors(false), width: Infinity, isTerminal: false };
  const problems = all.filter(({ isShown }) => !isShown);
  const reminders = shownAbove(screen, all);
  const isLong = problems.length > MAX_FINDINGS + 5;
  const way = isLong ? keepAll?.(findingLines(plain, all, hasErrors)) : undefined;
  if (!way) return [...findingLines(screen, problems, hasErrors), ...reminders];
  const isWarning = ({ severity }: ReportedFinding): number => Number(severity === "warning");
  const ranked = problems.toSorted((a, b) => isWarning(a) - isWarning(b));
  const rest = ranked.slice(MAX_FINDINGS);
  const warnings = rest.filter(isWarning).length;
  const counts = [
    rest.length > warnings && plural(rest.length - warnings, "more error"),
    warnings > 0 && plural(warnings, "more warning"),
  ];
  return [
    ...findingLines(screen, sorted(ranked.slice(0, MAX_FINDINGS)), hasErrors),
    ...wrap("  ", `and ${counts.filter(Boolean).join(" and ")}. ${way}`, "  ", screen.width),
    ...reminders,
  ];
}

function shownAbove({ colors, width }: Screen, findings: readonly ReportedFinding[]): string[] {
  const tools = findings.filter(({ isShown }) => isShown).map(({ tool = "" }) => tool);
  const rows = [...new Set(tools)].map((tool) => ({
    cells: [colors.dim(printable(tool))],
    text: `${plural(tools.filter((each) => each === tool).length, "error")}, shown above`,
  }));
  return table(rows, width);
}

/** `marksWarnings` tells the warnings apart where there are errors too. */
export function findingLines(
  screen: Display,
  findings: readonly ReportedFinding[],
  marksWarnings = false,
): string[] {
  const { colors, width } = screen;
  const explained = toExplain(screen, findings);
  const rows = findings.map((finding): Row => {
    const { tool = "", severity, rule, isStagedOnly, isSyntaxError, line = 0, excerpt } = finding;
    const [first = "", ...more] = quotedLines(finding.message);
    const text = [
      marksWarnings && severity === "warning" && colors.yellow("warning:"),
      first,
      rule && colors.dim(`(${printable(rule)})`),
      isStagedOnly && "[only in the staged version]",
    ];
    const cells = [placeOf(finding), printable(tool)];
    const isExplained = explained.has(finding);
    return {
      cells: cells.map((cell, i) => cell && (i === 0 ? colors.cyan(cell) : colors.dim(cell))),
      text: text.filter(Boolean).join(" "),
      detail: [
        ...(excerpt && (isSyntaxError || isExplained) ? codeFrame(screen, line, excerpt, 4) : []),
        ...more,
        ...detailLines(screen, finding),
        ...quotedLines(isExplained ? finding.explanation : undefined)
          .flatMap((each) => wrap("", each, "", width - 4))
          .map(colors.dim),
      ],
    };
  });
  const hasPlace = ({ cells }: Row): boolean => cells[0] !== "";
  return [
    ...table(
      rows.filter((row) => !hasPlace(row)),
      width,
    ),
    ...table(rows.filter(hasPlace), width),
  ];
}

function toExplain(screen: Display, findings: readonly ReportedFinding[]): Set<ReportedFinding> {
  const all = findings.filter(({ explanation }) => explanation !== undefined);
  if (isVerbose()) return new Set(all);
  const byRule = new Map<string | undefined, ReportedFinding>();
  for (const finding of screen.isTerminal ? all.filter(isFailure) : [])
    if (byRule.size < MAX_EXPLAINED && !byRule.has(finding.rule)) byRule.set(finding.rule, finding);
  return new Set(byRule.values());
}

function detailLines({ colors }: Display, { detail, coloredLines }: ReportedFinding): string[] {
  const colored = new Map(colors.isColorSupported ? coloredLines : []);
  return (detail ? detail.split(/\r?\n/) : []).map((line) => {
    const inColor = colored.get(line);
    return inColor ? mapText(inColor, quoted) : quoted(line);
  });
}

export function placeOf({ path, line, column }: Location): string {
  return path === undefined
    ? ""
    : [shownPath(path), line, line && column].filter(Boolean).join(":");
}
