import { stripVTControlCharacters } from "node:util";
import { withOwnCommand } from "./own-command.ts";
import { printable } from "./screen.ts";

/** One long path should not push every other message to the right. */
const MAX_COLUMN = 48;
const MIN_TEXT = 28;

/** Node takes a millisecond to compile its pattern for control codes, which most texts do not need. */
const widthOf = (text: string): number =>
  (text.includes("\x1b") ? stripVTControlCharacters(text) : text).length;

/** Breaks text between words, but never in a command in backticks. Lines after the first start with `indent`. */
export function wrap(first: string, given: string, indent: string, width: number): string[] {
  const text = withOwnCommand(given);
  if (width === Infinity) return [(first + text).trimEnd()];
  const lines: string[] = [];
  let line = first;
  let isFresh = true;
  for (const [, word = ""] of ` ${text}`.matchAll(/ ((?:`[^`]*`|[^ ])*)/g)) {
    if (!isFresh && widthOf(line) + 1 + widthOf(word) > width) {
      lines.push(line);
      line = indent + word;
    } else line += (isFresh ? "" : " ") + word;
    isFresh = false;
  }
  return [...lines, line.trimEnd()];
}

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;

/** How many cells of a terminal a text takes. */
export const cellsOf = (text: string): number =>
  Array.from(text.replace(/\p{M}/gu, "").replace(WIDE, "  ")).length;

/** The start of a text that fits for certain. Terminals disagree on which characters take two cells. */
export function cutToWidth(text: string, width: number): string {
  let cells = 0;
  const end = Array.from(text).findIndex((char) => (cells += char < "\u1100" ? 1 : 2) > width);
  return end < 0 ? text : Array.from(text).slice(0, end).join("");
}

/** Text from elsewhere, as lines that are safe to print. */
export function quotedLines(text: string | undefined): string[] {
  return text ? text.split(/\r?\n/).map(quoted) : [];
}

export const quoted = (line: string): string => line.split("\t").map(printable).join("\t");

export interface Row {
  cells: string[];
  text: string;
  /** Lines to put below the row, unchanged. */
  detail?: string[];
}

/** Aligned cells, then the text. Where that leaves too little room, the text goes below. */
export function table(rows: readonly Row[], width: number): string[] {
  const widths = (rows[0]?.cells ?? []).map((_, i) =>
    rows.reduce(
      (most, { cells }) => Math.max(most, Math.min(MAX_COLUMN, widthOf(cells[i] ?? ""))),
      0,
    ),
  );
  return rows.flatMap(({ cells, text, detail = [] }) => {
    const padded = cells.map((cell, i) =>
      widths[i] ? cell + " ".repeat(Math.max(0, widths[i] - widthOf(cell)) + 2) : "",
    );
    const start = `  ${padded.join("")}`;
    const hasRoom = widthOf(start) + Math.min(MIN_TEXT, widthOf(text)) <= width;
    const lines = hasRoom
      ? wrap(start, text, " ".repeat(widthOf(start)), width)
      : [start.trimEnd(), ...wrap("    ", text, "    ", width)];
    return [...lines, ...detail.map((line) => `    ${line}`.trimEnd())];
  });
}
