/** Of all that a program can tell a terminal, only colours and styles are passed on. */
import { stripVTControlCharacters } from "node:util";

// eslint-disable-next-line no-control-regex
const COLOR_CODE = /(\x1b\[[\d;:]*m)/;
const RESET = "\x1b[0m";

const parametersOf = (code: string): string[] =>
  code
    .slice(2, -1)
    .replace(/\b[345]8;(5;\d*|2(;\d*){3})/g, "38")
    .split(";");

const hidesText = (code: string): boolean => parametersOf(code).some((each) => Number(each) === 8);
const endsStyle = (code: string): boolean =>
  /^(0*|2[2-9]|[34]9)$/.test(parametersOf(code).at(-1) ?? "");

/** Applies `change` to the text between the colour codes. */
export function mapText(line: string, change: (text: string) => string): string {
  return line
    .split(COLOR_CODE)
    .map((part, i) => (i % 2 ? part : change(part)))
    .join("");
}

/** The lines, with no other escape sequence. Each line starts and ends its own colours. */
export function coloredLinesOf(text: string): string[] {
  let open = "";
  return text.split(/\r?\n/).map((line) => {
    const parts = (open + line)
      .split(COLOR_CODE)
      .map((part, i) => (i % 2 ? (hidesText(part) ? "" : part) : stripVTControlCharacters(part)));
    const last = parts.findLast((part, i) => i % 2 && part);
    open = last && !endsStyle(last) ? last : "";
    return parts.join("") + (last ? RESET : "");
  });
}
