/** Aligns an old text with a new one by way of their formatted forms, in which only real edits differ. */
import { commonItems } from "../../system/diff.ts";
import { type Hunk, hunksBetween } from "./hunks.ts";

/** The lines of a text, before and after formatting. */
export interface WithFormatted {
  lines: readonly string[];
  formatted: readonly string[];
}

/** Lines of the old text, and the matching lines of the new text. */
export interface Unit extends Hunk {
  /** The old and the new lines differ by more than formatting. */
  isEdited: boolean;
  /** Once formatted, the old and the new lines start with the same indentation. */
  keepsDepth: boolean;
  /** What the formatters make of the old lines, and of the new ones. */
  formatted: [old: string, now: string];
}

/** For a place between two formatted lines: the lines there that the formatters have dropped. Undefined within a hunk. */
type Boundaries = ([from: number, to: number] | undefined)[];

function boundariesOf({ lines, formatted }: WithFormatted): Boundaries {
  const boundaries: Boundaries = [];
  const add = (at: number, line: number): unknown =>
    (boundaries[at] = [boundaries[at]?.[0] ?? line, line]);
  let [line, at] = [0, 0];
  const last = {
    start: lines.length,
    end: lines.length,
    newStart: formatted.length,
    newEnd: formatted.length,
  };
  for (const { start, end, newStart, newEnd } of [...hunksBetween(lines, formatted), last]) {
    while (at < newStart) add(at++, line++);
    add(newStart, start);
    add(newEnd, end);
    [line, at] = [end, newEnd];
  }
  return boundaries;
}

export const indentIn = (line = ""): string => /^[ \t]*/.exec(line)?.[0] ?? "";

/**
 * The smallest units, in order, which together cover both texts. Formatted lines with the same `key` count as
 * equal.
 */
export function alignment(
  old: WithFormatted,
  now: WithFormatted,
): (key: (line: string) => string) => Unit[] {
  const [inOld, inNew] = [boundariesOf(old), boundariesOf(now)];
  return (key) => {
    const [before, after] = [old.formatted.map(key), now.formatted.map(key)];
    const cuts = [...commonItems(before, after)].flatMap(([i, j]) => [
      [i, j],
      [i + 1, j + 1],
    ]);
    const units: Unit[] = [];
    let [start, newStart, from, newFrom] = [0, 0, 0, 0];
    const add = (end: number, newEnd: number, [to, newTo]: [number, number]): void => {
      const isEdited = before.slice(from, to).join("") !== after.slice(newFrom, newTo).join("");
      const formatted: Unit["formatted"] = [
        old.formatted.slice(from, to).join(""),
        now.formatted.slice(newFrom, newTo).join(""),
      ];
      const keepsDepth = indentIn(before[from]) === indentIn(after[newFrom]);
      const unit = {
        start,
        end: Math.max(start, end),
        newStart,
        newEnd: Math.max(newStart, newEnd),
      };
      if (unit.end > start || unit.newEnd > newStart || isEdited)
        units.push({ ...unit, isEdited, keepsDepth, formatted });
      [start, newStart] = [unit.end, unit.newEnd];
    };
    for (const [i = 0, j = 0] of [[0, 0], ...cuts, [before.length, after.length]]) {
      const [here, there] = [inOld[i], inNew[j]];
      if (!here || !there) continue;
      add(here[0], there[0], [i, j]);
      add(here[1], there[1], [from, newFrom]);
      [from, newFrom] = [i, j];
    }
    return units;
  };
}
