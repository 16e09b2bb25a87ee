/**
 * Searches for a text that is as close as possible to the old text, and that formats to the same result as
 * the new text.
 */
import { commonItems, firstWhere } from "../../system/diff.ts";
import { withEditedWords } from "./edited-words.ts";
import { withLineEndsOf } from "./edits.ts";
import { applyHunks, groupMoves } from "./hunks.ts";
import { withOldIndents } from "./old-indents.ts";
import { type Group, mixesIndents, type Search, searchHunks } from "./search.ts";
import { alignment, type Unit, type WithFormatted } from "./units.ts";

export interface OldLinesOptions {
  isIndentSyntax: boolean;
  /** The edited lines keep their new indentation, as `format-lines: changed` wants it. */
  keepsEditsTidy?: boolean;
  /** The numbers of new lines that stay, even if only their formatting is new. */
  keptLines?: readonly number[];
}

/** An edit can make perltidy or gofmt align the lines around it anew. */
const withoutAlignment = (line: string): string => line.replace(/(?<=\S)[ \t]+/g, " ");

export function* searchOldLines(
  old: WithFormatted,
  now: WithFormatted,
  { isIndentSyntax, keepsEditsTidy, keptLines = [] }: OldLinesOptions,
): Search {
  const { lines } = old;
  if (keptLines.length === 0 && old.formatted.join("") === now.formatted.join(""))
    return lines.join("");
  const newLines = withLineEndsOf(lines, now.lines);
  const unitsBy = alignment(old, now);
  const exact = unitsBy((line) => line);
  const hasKeptLine = (from: number, to: number): boolean =>
    (keptLines[firstWhere(keptLines.length, (i) => (keptLines[i] ?? 0) >= from)] ?? to) < to;
  // If the old last line has no line end, no line can follow it.
  const isTaken = ({ isEdited, start, end, newStart, newEnd }: Unit): boolean =>
    isEdited ||
    hasKeptLine(newStart, newEnd) ||
    (start < end &&
      end === lines.length &&
      newEnd < newLines.length &&
      !lines.at(-1)?.endsWith("\n"));

  const tried = new Set([lines.join("")]);
  const aligned = keepsEditsTidy ? [] : [unitsBy(withoutAlignment), exact];
  for (const text of proposals(lines, newLines, aligned, isTaken)) {
    if (text === now.lines.join("")) return text;
    if (!tried.has(text) && !(isIndentSyntax && mixesIndents(text, now.formatted)) && (yield text))
      return text;
    tried.add(text);
  }

  const differing = exact.filter(
    ({ start, end, newStart, newEnd }) =>
      lines.slice(start, end).join("") !== newLines.slice(newStart, newEnd).join(""),
  );
  const taken = new Set<unknown>(differing.filter(isTaken));
  const groups = groupMoves(differing, lines, newLines);
  const wanted = groups.filter((group) => group.some((unit) => taken.has(unit)));
  const textWith = (extra: Iterable<Group>): string =>
    applyHunks(lines, newLines, [...wanted, ...extra].flat()).join("");
  const whole = now.lines.join("");
  return yield* searchHunks({
    lines,
    formatted: newLines,
    groups,
    wanted,
    textWith,
    whole,
    isIndentSyntax,
  });
}

/** The edited lines are tidy, unless that costs more than this many lines of diff. */
const FEW_LINES = 4;

/** The texts in which only the edited units are replaced. The text closest to the old text comes first. */
function* proposals(
  lines: readonly string[],
  newLines: readonly string[],
  alignments: readonly Unit[][],
  isTaken: (unit: Unit) => boolean,
): Generator<string> {
  const distance = (other: readonly string[]): number =>
    lines.length + other.length - 2 * commonItems(lines, other).size;
  for (const units of alignments) {
    const indented = withOldIndents(lines, newLines, units);
    const byLines = applyHunks(lines, indented, units.filter(isTaken));
    const byWords = units === alignments[0] && withEditedWords(lines, indented, units, isTaken);
    if (byWords && distance(byWords) + FEW_LINES < distance(byLines)) yield byWords.join("");
    yield byLines.join("");
  }
}
