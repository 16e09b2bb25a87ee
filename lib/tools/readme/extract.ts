/** Takes documentation out of source code, as it is. */
import { linesOf } from "../../system/text.ts";
import { podLines } from "../perl/pod-lines.ts";

/** The text of the doc comment that a JavaScript file starts with, after any `#!` and `//` lines. */
export function leadingComment(source: string): string {
  const body =
    /^(?:\xef\xbb\xbf)?(?:[ \t\r\n]|(?:#!|\/\/)[^\n]*\n)*\/\*\*(?!\/)([^]*?)\*+\//.exec(
      source,
    )?.[1] ?? "";
  const lines = body
    .split(/\r?\n/)
    .map((line, i) => line.replace(i === 0 ? /^[ \t]+/ : /^[ \t]*\* ?/, ""));
  return trimmed(lines.join("\n"));
}

export function podOf(source: string): string {
  const lines = linesOf(source.replaceAll("\r\n", "\n"));
  const isPod = podLines(lines);
  const kept = lines.flatMap((line, i) => {
    if (!isPod[i]) return [];
    // A =cut line is dropped, but the paragraph before the line still has to end.
    return /^=cut(?![a-zA-Z])/.test(line) ? (lines[i - 1] === "\n" ? [] : "\n") : line;
  });
  return trimmed(kept.join(""));
}

function trimmed(text: string): string {
  return `${text.replace(/^[ \t\n]*\n|(?<![ \t\n])[ \t\n]+$/g, "")}\n`;
}
