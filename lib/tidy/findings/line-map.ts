/** Finds a place of one version of a text in another. */
import { diffArrays } from "diff";

/** Texts that differ more than this are treated as having nothing in common. */
const MAX_EDITS = 5000;

export interface Match {
  /** The index of the counterpart or, failing one, of where it would be. */
  index: number;
  isKept: boolean;
}

function match(from: string[], to: string[]): Match[] {
  // What is only on one side cannot match, and leaving it out keeps the diff short.
  const shared = (items: string[], others: Set<string>): number[] =>
    items.flatMap((item, i) => (others.has(item) ? i : []));
  const [left, right] = [shared(from, new Set(to)), shared(to, new Set(from))];
  const parts =
    diffArrays(
      left.map((i) => from[i]),
      right.map((i) => to[i]),
      { maxEditLength: MAX_EDITS },
    ) ?? [];
  const pairs = new Map<number | undefined, number | undefined>();
  let [l, r] = [0, 0];
  for (const { added, removed, count } of parts) {
    for (let i = 0; i < count && !added && !removed; i++) pairs.set(left[l + i], right[r + i]);
    if (!added) l += count;
    if (!removed) r += count;
  }
  const matches: Match[] = [];
  let previous = -1;
  for (const i of from.keys())
    matches.push({ index: (previous = pairs.get(i) ?? previous + 1), isKept: pairs.has(i) });
  let limit = Math.max(0, to.length - 1);
  for (const item of matches.toReversed()) limit = item.index = Math.min(item.index, limit);
  return matches;
}

/** For each line of `from`, its line in `to`. */
export function matchLines(
  from: string,
  to: string,
  normalize = (line: string): string => line,
): Match[] {
  const linesOf = (text: string): string[] =>
    text
      .replace(/\r?\n$/, "")
      .split(/\r?\n/)
      .map(normalize);
  return match(linesOf(from), linesOf(to));
}

export interface Position {
  line: number;
  column?: number;
}

interface Token extends Required<Position> {
  text: string;
}

/** Quotes, commas and semicolons are left out: formatters add and change them freely. */
function tokensOf(source: string): Token[] {
  return source.split("\n").flatMap((text, i) =>
    Array.from(text.matchAll(/\w+|[^\s\w'",;]/g), (found) => ({
      text: found[0],
      line: i + 1,
      column: found.index + 1,
    })),
  );
}

/** Follows a position through a change of layout, in which lines split and join but tokens stay. */
export function acrossFormatting(from: string, to: string): (position: Position) => Position {
  const [before, after] = [tokensOf(from), tokensOf(to)];
  const matches = match(
    before.map(({ text }) => text),
    after.map(({ text }) => text),
  );
  const lines = matchLines(from, to);
  return ({ line, column }) => {
    const isOnLine = (token: Token, i: number): boolean =>
      token.line === line && !!matches[i]?.isKept;
    const next = before.findIndex(
      (token, i) => isOnLine(token, i) && token.column + token.text.length > (column ?? 1),
    );
    const i = next >= 0 ? next : before.findLastIndex(isOnLine);
    const [source, target] = [before[i], after[matches[i]?.index ?? -1]];
    if (!source || !target)
      return { line: (lines[line - 1] ?? lines.at(-1) ?? { index: 0 }).index + 1, column };
    return {
      line: target.line,
      column: column && Math.max(1, target.column + column - source.column),
    };
  };
}
