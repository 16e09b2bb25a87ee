/**
 * Reflows POD to the same bytes as Pod::Tidy 0.10, without Pod::Tidy's bugs. docs/perl.md has the rules.
 * The text has one character for each byte, since that is how Pod::Tidy counts widths.
 */
import { linesOf } from "../../system/text.ts";

const TAB_STOP = 4;
/** Not \s, which would match the byte A0 in the middle of a UTF-8 character. */
const BLANK = /^[ \t\f\v\r]*\n?$/;

/** `isPod` says for each line whether perl itself treats the line as POD. */
export function reflowPod(text: string, columns: number, isPod: readonly boolean[]): string {
  const lines = linesOf(text);
  const output: string[] = [];
  const regions: string[] = [];
  let inPod = false;

  for (let start = 0, end = 0; start < lines.length; start = ++end) {
    while (end < lines.length && !BLANK.test(lines[end] ?? "")) end++;
    const paragraph = lines.slice(start, end);
    const isReal = isPod.slice(start, end).every(Boolean);
    const [, command, format = ""] = /^=(\w+)[ \t]*(\S*)/.exec(paragraph[0] ?? "") ?? [];
    if (command) inPod = command !== "cut";
    for (const line of paragraph.filter((_, i) => isPod[start + i])) {
      if (/^=begin\b/.test(line)) regions.push(line === paragraph[0] ? format : "");
      else if (/^=end\b/.test(line)) regions.pop();
    }

    // The text between `=begin html` and `=end html` is data. With a colon before the name, the text is POD.
    const isData = regions.some((name) => !name.startsWith(":"));
    const isOrdinary =
      /^[^ \t]/.test(paragraph[0] ?? "") && !paragraph.some((line) => line.startsWith("="));
    const wrapped = inPod && isReal && isOrdinary && !isData ? wrap(paragraph, columns) : undefined;
    const eol =
      /\r?\n$/.exec(paragraph[0] ?? "")?.[0] ?? /\r?\n$/.exec(lines[0] ?? "")?.[0] ?? "\n";
    output.push(wrapped ? wrapped.join(eol) + eol + eol : lines.slice(start, end + 1).join(""));
  }
  return output.join("");
}

/**
 * Wraps as Text::Wrap does, and leaves overlong words whole. Undefined if wrapping would split the paragraph.
 */
function wrap(paragraph: readonly string[], columns: number): string[] | undefined {
  const joined = paragraph.map((line) => line.replace(/\r?\n$/, "")).join(" ");
  const text = expandTabs(joined.replace(/(?<![ \t\f\v\r])[ \t\f\v\r]+$/, ""));
  // A line that began with a word such as =cut would be a command.
  const breakAfter = "(?: (?!=[a-zA-Z])|$)";
  const nextLine = new RegExp(`([^]{0,${columns - 1}})${breakAfter}|([^]*?)${breakAfter}`, "y");
  const lines: string[] = [];
  while (nextLine.lastIndex < text.length) {
    const [, fitting, overlong] = nextLine.exec(text) ?? [];
    lines.push(fitting ?? overlong ?? "");
  }
  return lines.some((line) => BLANK.test(line)) ? undefined : lines;
}

function expandTabs(text: string): string {
  return text
    .split("\t")
    .reduce((done, piece) => done + " ".repeat(TAB_STOP - (done.length % TAB_STOP)) + piece);
}
