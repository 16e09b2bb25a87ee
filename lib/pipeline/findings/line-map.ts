/** Finds a place of one version of a text in another. */
import { commonItems, firstWhere } from "../../system/diff.ts";

export interface Match {
  /** The index of the counterpart or, failing one, of where it would be. */
  index: number;
  isKept: boolean;
}

function match(from: string[], to: string[]): Match[] {
  const pairs = commonItems(from, to);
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
  const keptOnLine = new Map<number, number[]>();
  for (const [i, { line }] of before.entries())
    if (matches[i]?.isKept && !keptOnLine.get(line)?.push(i)) keptOnLine.set(line, [i]);
  const endOf = (i = -1): number => (before[i]?.column ?? 0) + (before[i]?.text.length ?? 0);
  return ({ line, column }) => {
    // The first token that ends after the column, or else the last. A minified line has very many.
    const kept = keptOnLine.get(line) ?? [];
    const i =
      kept[
        Math.min(
          kept.length - 1,
          firstWhere(kept.length, (at) => endOf(kept[at]) > (column ?? 1)),
        )
      ] ?? -1;
    const [source, target] = [before[i], after[matches[i]?.index ?? -1]];
    if (!source || !target)
      return { line: (lines[line - 1] ?? lines.at(-1) ?? { index: 0 }).index + 1, column };
    return {
      line: target.line,
      column: column && Math.max(1, target.column + column - source.column),
    };
  };
}
