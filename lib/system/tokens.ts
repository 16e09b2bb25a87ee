/** Aligns two layouts of one text, in which lines split and join but tokens stay. */
import { commonItems } from "./diff.ts";

/** `line` and `column` count from 0. */
export interface Token {
  text: string;
  line: number;
  column: number;
}

/** The tokens that are on both sides, in order. `pattern` is global, and matches one token. */
export function commonTokens(
  from: readonly string[],
  to: readonly string[],
  pattern: RegExp,
): [from: Token, to: Token][] {
  const tokensOf = (lines: readonly string[]): Token[] =>
    lines.flatMap((text, line) =>
      Array.from(text.matchAll(pattern), (found) => ({
        text: found[0],
        line,
        column: found.index,
      })),
    );
  const textsOf = (tokens: Token[]): string[] => tokens.map(({ text }) => text);
  const [before, after] = [tokensOf(from), tokensOf(to)];
  return [...commonItems(textsOf(before), textsOf(after))].flatMap(([i, j]) =>
    before[i] && after[j] ? [[before[i], after[j]]] : [],
  );
}
