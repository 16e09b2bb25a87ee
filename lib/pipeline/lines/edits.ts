/** Which lines of a file the user has added or changed. */
import { commonItems } from "../../system/diff.ts";
import type { Stored } from "../../system/scratch.ts";
import { linesOf } from "../../system/text.ts";

/** One character for each byte, so that every encoding survives. */
export const linesIn = (content: Stored): string[] => linesOf(content.read().toString("latin1"));

/** For each line, whether every earlier version lacks the line. Line ends do not count. */
export function editedLines(
  lines: readonly string[],
  versions: readonly (readonly string[])[],
): boolean[] {
  const bare = (some: readonly string[]): string[] =>
    some.map((line) => line.replace(/\r?\n$/, ""));
  const kept = versions.map((version) => commonItems(bare(lines), bare(version)));
  return lines.map((_, i) => !kept.some((pairs) => pairs.has(i)));
}

/** A formatter that changes all line ends must not leave a mix of them. */
export function withLineEndsOf(lines: readonly string[], formatted: readonly string[]): string[] {
  const ends = new Set(lines.flatMap((line) => /\r?\n$/.exec(line)?.[0] ?? []));
  const [end] = ends;
  return formatted.map((line) => (end && ends.size === 1 ? line.replace(/\r?\n$/, end) : line));
}
