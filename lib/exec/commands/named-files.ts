/** The staged files that a command names: as a word, after `=`, or within a line of shell. */
import { posix } from "node:path";
import type { Tree } from "../../git/tree.ts";

/** A program that runs the file after it. */
const RUNNER =
  /(^|\/)(\.|source|exec|env|xargs|(ba|da|k|z)?sh|node|tsx|ts-node|deno|bun|go|make|awk|(perl|python|ruby|php)[\d.]*)$/;
const DATA = /\.(jsonc?|ya?ml|toml|ini|cfg|conf|lock|md|txt|csv|xml)$|(^|\/)\.[^/]*ignore$/;

const piecesOf = (text: string): string[] => text.split(/[\s=;&|<>()'"`]+/).filter(Boolean);

function asPath(piece: string, cwd: string): string {
  return posix.join(cwd, piece.replace(/^(\$\{?(TIDYHOOK_ROOT|PWD)\}?)?\//, ""));
}

function stagedAmong(pieces: readonly string[], staged: Tree, cwd: string): string[] {
  return [...new Set(pieces.map((piece) => asPath(piece, cwd)))].filter((path) => staged.has(path));
}

export function filesNamedIn(words: readonly string[], staged: Tree, cwd: string): string[] {
  return stagedAmong([...words, ...words.flatMap(piecesOf)], staged, cwd);
}

/** The named files that a command may run. Data files change too often to need approval each time. */
export function scriptsNamedIn(words: readonly string[], staged: Tree, cwd: string): string[] {
  const isLine = (word: string): boolean => /[\s;&|]/.test(word) && !staged.has(asPath(word, cwd));
  const inWords = words.flatMap((word, i) => {
    if (i === 0 || RUNNER.test(words[i - 1] ?? "")) return word;
    return isLine(word) ? [] : [word, ...piecesOf(word)].filter((piece) => !DATA.test(piece));
  });
  const inLines = words
    .filter(isLine)
    .flatMap((line) => line.split(/[;&|()`\n]/).map(piecesOf))
    .flatMap((pieces) =>
      pieces.filter((_, i) => i === 0 || pieces.slice(0, i).some((piece) => RUNNER.test(piece))),
    );
  const runnable = filesNamedIn(words, staged, cwd).filter(
    (path) => staged.entries.get(path)?.mode !== "100644",
  );
  return stagedAmong([...inWords, ...inLines, ...runnable], staged, cwd);
}
