/** A line of source with a mark under a place in it. */
import { cellsOf } from "./layout.ts";
import type { Excerpt } from "./report.ts";
import { printable, type Screen } from "./screen.ts";

const MAX_WIDTH = 100;

const shown = (text: string): string => printable(text.replaceAll("\t", "  "));

/** `indent` is the room that the caller takes on the left. A long line is cut around the place. */
export function codeFrame(
  { colors, width }: Pick<Screen, "colors" | "width">,
  line: number,
  { text, column }: Excerpt,
  indent: number,
): string[] {
  const gutter = `${line} | `;
  const room = Math.max(20, Math.min(width, MAX_WIDTH) - indent - gutter.length);
  const at = Math.max(0, (column ?? 1) - 1);
  let before = shown(text.slice(Math.max(0, at - room), at));
  if (at > room || before.length > room - 10) before = `...${before.slice(-Math.floor(room / 2))}`;
  const left = room - cellsOf(before);
  const rest = shown(text.slice(at, at + left + 1));
  const after = rest.length > left ? `${rest.slice(0, Math.max(0, left - 3))}...` : rest;
  const mark = `${colors.dim("| ".padStart(gutter.length))}${" ".repeat(cellsOf(before))}${colors.red("^")}`;
  return [colors.dim(gutter) + before + after, ...(column === undefined ? [] : [mark])];
}
