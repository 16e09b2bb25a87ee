/**
 * Searches for the fewest hunks with which a text is still the same program. The search runs no tool: it
 * proposes texts, and is told whether the tools turn each text into the formatted text.
 */
import { linesOf } from "../../system/text.ts";
import type { Candidate } from "../../tool/tool.ts";
import type { Hunk } from "./hunks.ts";

/** Once a wider text has passed, how many more texts may be tried to narrow the result again. */
const MAX_NARROWING = 12;
/** How many enclosing blocks are tried, before the whole top-level statement. */
const MAX_DEPTH = 3;
const NEARBY_LINES = 20;

/** Hunks that are taken or left together. */
export type Group = Hunk[];
type LineRange = [start: number, end: number];

/** Returns the text to use, or undefined if only the whole formatted file will do. */
export type Search = Generator<string, string | undefined, boolean>;

export interface HunkChoice {
  /** The hunks lead from `lines` to `formatted`. */
  lines: readonly string[];
  formatted: readonly string[];
  groups: readonly Group[];
  /** The groups that are always taken. */
  wanted: readonly Group[];
  textWith: (extra: Iterable<Group>) => string;
  /** A text that is known to pass. */
  whole: string;
  isIndentSyntax: boolean;
}

export function* searchHunks({
  lines,
  formatted,
  groups,
  wanted,
  textWith,
  whole,
  isIndentSyntax,
}: HunkChoice): Search {
  const verdicts = new Map([[whole, true]]);
  function* passes(extra: Iterable<Group>): Generator<string, boolean, boolean> {
    const text = textWith(extra);
    const isMixed = isIndentSyntax && mixesIndents(text, formatted);
    const verdict = verdicts.get(text) ?? (!isMixed && (yield text));
    verdicts.set(text, verdict);
    return verdict;
  }
  if (yield* passes([])) return textWith([]);

  // Widen, one ring of hunks around each edit at a time.
  const extra = new Set<Group>();
  const rings: Group[][] = [];
  const others = new Set(groups);
  for (const group of wanted) others.delete(group);
  let hasPassed = false;
  let isBlock = true;
  for (const [ranges, followsBlocks] of widerRanges(wanted.flat(), formatted)) {
    for (const [start, end] of ranges) {
      const ring = [...others].filter((group) =>
        group.some(
          ({ newStart, newEnd }) => newStart < end && Math.max(newEnd, newStart + 1) > start,
        ),
      );
      for (const group of ring) {
        others.delete(group);
        extra.add(group);
      }
      if (ring.length > 0) rings.push(ring);
    }
    isBlock = followsBlocks;
    if ((hasPassed = yield* passes(extra))) break;
  }
  if (!hasPassed) return undefined;

  // Narrow again: by rings, the outermost first, and then by halves. A block is indented as a whole.
  const indents = (group: Group): boolean =>
    isBlock &&
    group.some(({ start, newStart }) => indentOf(lines[start]) !== indentOf(formatted[newStart]));
  const parts = [...rings.toReversed(), [...extra].filter((group) => !indents(group))];
  const limit = verdicts.size + MAX_NARROWING;
  for (let next; verdicts.size < limit && (next = parts.shift());) {
    const part = new Set(next.filter((group) => extra.has(group)));
    if (part.size === 0) continue;
    if (yield* passes([...extra].filter((group) => !part.has(group))))
      for (const group of part) extra.delete(group);
    else if (part.size > 1 && !rings.includes(next))
      parts.unshift([...part].slice(part.size >> 1), [...part].slice(0, part.size >> 1));
  }
  return textWith(extra) === whole && extra.size > 0 ? undefined : textWith(extra);
}

/** black takes a mix of tabs and spaces that Python refuses. */
export const mixesIndents = (text: string, formatted: readonly string[]): boolean =>
  mixedIndents(linesOf(text)) > mixedIndents(formatted);

export const hasIndentSyntax = ({ path, shebang }: Candidate): boolean =>
  /\.pyi?$/.test(path) || !!shebang?.includes("python");

/** How often a line's indentation neither continues nor shortens that of the line before. */
function mixedIndents(lines: readonly string[]): number {
  const indents = lines
    .filter((line) => !/^\s*(#|$)/.test(line))
    .map((line) => line.slice(0, indentOf(line)));
  return indents.filter((indent, i) => {
    const last = indents[i - 1] ?? "";
    return !indent.startsWith(last) && !last.startsWith(indent);
  }).length;
}

/** Infinity for a blank line, which ends no block. */
const indentOf = (line = ""): number => (line.trim() === "" ? Infinity : line.search(/\S/));

/** Ever wider ranges of formatted lines around the hunks, and whether they follow the blocks. */
function* widerRanges(
  hunks: readonly Hunk[],
  lines: readonly string[],
): Generator<[LineRange[], boolean]> {
  const indents = lines.map(indentOf);
  /** The lines around a range that are indented by at least `depth`. */
  const extend = ([start, end]: LineRange, depth: number): LineRange => {
    while (start > 0 && (indents[start - 1] ?? 0) >= depth) start--;
    while (end < lines.length && (indents[end] ?? 0) >= depth) end++;
    return [start, end];
  };
  const distinct = (some: LineRange[]): LineRange[] => [
    ...new Map(some.map((range) => [range.join(), range])).values(),
  ];

  let ranges = hunks.map(({ newStart, newEnd }): LineRange => [newStart, newEnd]);
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    // The first round takes the block of the hunk's own line. Each later round takes the block of the line
    // above the previous range.
    ranges = distinct(
      ranges.map((range) =>
        extend(range, Math.max(1, indents[range[0] - Math.min(depth, 1)] ?? 1)),
      ),
    );
    yield [ranges, true];
  }
  ranges = distinct(ranges.map((range) => extend(range, 1)));
  yield [ranges, true];
  for (const margin of [1, NEARBY_LINES])
    yield [ranges.map(([start, end]) => [start - margin, end + margin]), false];
  yield [[[0, lines.length + 1]], false];
}
