/** Pairs the lines of a text with the lines of the formatted text. */
import { commonItems } from "../../system/diff.ts";
import { linesOf } from "../../system/text.ts";
import { commonTokens } from "../../system/tokens.ts";

/** Lines `start` up to `end` of the text, and `newStart` up to `newEnd` of the formatted one. */
export interface Hunk {
  start: number;
  end: number;
  newStart: number;
  newEnd: number;
}

/** Formatters add and change white space, quotes, commas, semicolons and parentheses freely. */
const TOKEN = /[\w\x80-\xff]+|[^\s\w'"`,;()\\]/g;
const ONLY_CLOSERS = /^\s*[)\]},;][\s)\]},;]*$/;

/** The smallest runs of lines that hold the same tokens on both sides, and that differ. */
export function hunksBetween(lines: readonly string[], formatted: readonly string[]): Hunk[] {
  const hunks: Hunk[] = [];
  let open: Hunk = { start: 0, end: 0, newStart: 0, newEnd: 0 };

  function closeBefore(start: number, newStart: number): void {
    const gap = pairLines(lines, formatted, {
      start: open.end,
      end: start,
      newStart: open.newEnd,
      newEnd: newStart,
    });
    const [first] = gap;
    // A closing bracket that has gained or lost its own line belongs to the lines before it.
    const isCloser =
      first &&
      (first.start === first.end || first.newStart === first.newEnd) &&
      [
        ...lines.slice(first.start, first.end),
        ...formatted.slice(first.newStart, first.newEnd),
      ].every((line) => ONLY_CLOSERS.test(line));
    hunks.push(isCloser ? { ...open, end: first.end, newEnd: first.newEnd } : open);
    for (const hunk of gap.slice(isCloser ? 1 : 0)) hunks.push(hunk);
    open = { start, end: start, newStart, newEnd: newStart };
  }

  for (const [{ line }, { line: newLine }] of commonTokens(lines, formatted, TOKEN)) {
    if (line >= open.end && newLine >= open.newEnd) closeBefore(line, newLine);
    [open.end, open.newEnd] = [line + 1, newLine + 1];
  }
  closeBefore(lines.length, formatted.length);
  return hunks.filter(
    ({ start, end, newStart, newEnd }) =>
      lines.slice(start, end).join("") !== formatted.slice(newStart, newEnd).join(""),
  );
}

/** Pairs lines that share no token, such as blank lines, by comparing their punctuation. */
function pairLines(lines: readonly string[], formatted: readonly string[], gap: Hunk): Hunk[] {
  const looks = (some: readonly string[]): string[] =>
    some.map((line) => line.replace(/[\s,;]/g, "").replaceAll("'", '"'));
  const hunks: Hunk[] = [];
  let { start, newStart } = gap;
  const advance = (end: number, newEnd: number): void => {
    if (end > start || newEnd > newStart) hunks.push({ start, end, newStart, newEnd });
    [start, newStart] = [end, newEnd];
  };
  if (gap.start < gap.end && gap.newStart < gap.newEnd) {
    for (const [i, j] of commonItems(
      looks(lines.slice(start, gap.end)),
      looks(formatted.slice(newStart, gap.newEnd)),
    )) {
      advance(gap.start + i, gap.newStart + j);
      advance(start + 1, newStart + 1);
    }
  }
  advance(gap.end, gap.newEnd);
  return hunks;
}

/**
 * Groups the hunks that must be taken together. A moved import is two hunks: one loses words, and the other
 * gains them. Either hunk alone would drop the import or double it.
 */
export function groupMoves(
  hunks: readonly Hunk[],
  lines: readonly string[],
  formatted: readonly string[],
): Hunk[][] {
  const changes = new Map<string, { losing: Hunk[]; gaining: Hunk[] }>();
  for (const hunk of hunks) {
    const balance = new Map<string, number>();
    const count = (some: readonly string[], sign: number): void => {
      for (const word of some.join("").match(/[\w\x80-\xff]+/g) ?? [])
        balance.set(word, (balance.get(word) ?? 0) + sign);
    };
    count(lines.slice(hunk.start, hunk.end), -1);
    count(formatted.slice(hunk.newStart, hunk.newEnd), 1);
    for (const [word, gain] of balance) {
      if (gain === 0) continue;
      const sides = changes.get(word) ?? { losing: [], gaining: [] };
      changes.set(word, sides);
      sides[gain < 0 ? "losing" : "gaining"].push(hunk);
    }
  }
  const groupOf = new Map(hunks.map((hunk) => [hunk, [hunk]]));
  for (const { losing, gaining } of changes.values()) {
    if (losing.length === 0 || gaining.length === 0) continue;
    const joined = [...new Set([...losing, ...gaining].map((hunk) => groupOf.get(hunk) ?? []))];
    const group = joined.length > 1 ? joined.flat() : [];
    for (const hunk of group) groupOf.set(hunk, group);
  }
  return [...new Set(groupOf.values())];
}

/** Whether a hunk has a marked line. For a hunk that only inserts, the lines next to the hunk count. */
export function touches({ start, end }: Hunk, marks: readonly boolean[]): boolean {
  return marks
    .slice(start === end ? Math.max(0, start - 1) : start, start === end ? end + 1 : end)
    .includes(true);
}

/** The lines with some hunks, in any order, replaced by their formatted form. */
export function applyHunks(
  lines: readonly string[],
  formatted: readonly string[],
  hunks: readonly Hunk[],
): string[] {
  const parts: string[][] = [];
  let at = 0;
  for (const { start, end, newStart, newEnd } of hunks.toSorted(
    (a, b) => a.start - b.start || a.newStart - b.newStart,
  )) {
    parts.push(lines.slice(at, start), formatted.slice(newStart, newEnd));
    at = end;
  }
  return linesOf([...parts, lines.slice(at)].flat().join(""));
}

/** Marks on the lines of a text, carried over to the lines that a formatter has made of them. */
export function carryMarks(
  lines: readonly string[],
  formatted: readonly string[],
  marks: readonly boolean[],
): boolean[] {
  const hunks = hunksBetween(lines, formatted);
  const marked = new Set(
    groupMoves(hunks, lines, formatted)
      .filter((group) => group.some((hunk) => touches(hunk, marks)))
      .flat(),
  );
  const parts: boolean[][] = [];
  let at = 0;
  for (const hunk of hunks) {
    parts.push(
      marks.slice(at, hunk.start),
      new Array<boolean>(hunk.newEnd - hunk.newStart).fill(marked.has(hunk)),
    );
    at = hunk.end;
  }
  return [...parts, marks.slice(at)].flat();
}
