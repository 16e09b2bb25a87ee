/** Maps a position in one version of a text to another version. */
import { commonItems, firstWhere } from "../../system/diff.ts";
import { commonTokens, type Token } from "../../system/tokens.ts";

export interface Match {
  /** The index of the matching line. If no line matches, the index where the line would be. */
  index: number;
  isKept: boolean;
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
  const [before, after] = [linesOf(from), linesOf(to)];
  const pairs = commonItems(before, after);
  let previous = -1;
  const matches = before.map((_, i) => ({
    index: (previous = pairs.get(i) ?? previous + 1),
    isKept: pairs.has(i),
  }));
  let limit = after.length - 1;
  for (const item of matches.toReversed()) limit = item.index = Math.min(item.index, limit);
  return matches;
}

export interface Position {
  line: number;
  column?: number;
}

/** Quotes, commas and semicolons are left out: formatters add and change them freely. */
const TOKEN = /\w+|[^\s\w'",;]/g;

/** Follows a position through a change of layout. */
export function acrossFormatting(from: string, to: string): (position: Position) => Position {
  const lines = matchLines(from, to);
  const keptOnLine: [Token, Token][][] = [];
  for (const pair of commonTokens(from.split("\n"), to.split("\n"), TOKEN))
    (keptOnLine[pair[0].line] ??= []).push(pair);
  const endOf = (token?: Token): number => (token ? token.column + token.text.length : 0);
  return ({ line, column }) => {
    // The first token that ends after the column, or else the last. A minified line has very many.
    const kept = keptOnLine[line - 1] ?? [];
    const at = firstWhere(kept.length, (i) => endOf(kept[i]?.[0]) >= (column ?? 1));
    const [source, target] = kept[at] ?? kept.at(-1) ?? [];
    if (!source || !target)
      return { line: (lines[line - 1] ?? lines.at(-1) ?? { index: 0 }).index + 1, column };
    return {
      line: target.line + 1,
      column: column && Math.max(1, target.column + column - source.column),
    };
  };
}
