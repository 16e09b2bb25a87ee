/** Indents edited lines as the old lines around them are indented. */
import { indentIn, type Unit } from "./units.ts";

/** How far below an edited line an old line of its block is looked for. */
const MAX_AHEAD = 200;

const firstWord = (line = ""): string | undefined => /\w+|\S/.exec(line)?.[0];

/** Maps the number of a new line to the indentation of the matching old line. */
function oldIndentsOf(
  lines: readonly string[],
  newLines: readonly string[],
  units: readonly Unit[],
): Map<number, string> {
  return new Map(
    units
      .filter(({ start, end, newStart, newEnd, keepsDepth }) => {
        const word = firstWord(lines[start]);
        const isPair = start < end && newStart < newEnd && word === firstWord(newLines[newStart]);
        return keepsDepth && isPair && word;
      })
      .map(({ start, newStart }) => [newStart, indentIn(lines[start])]),
  );
}

/**
 * An edited line is indented like another line of its block, or else one step deeper than the block's first
 * line.
 */
export function withOldIndents(
  lines: readonly string[],
  newLines: readonly string[],
  units: readonly Unit[],
): string[] {
  const known = oldIndentsOf(lines, newLines, units);
  const [[step, oldStep] = [" ", " "]] = [...known]
    .map(([i, old]) => [indentIn(newLines[i]), old] as const)
    .filter(([indent, old]) => indent && old)
    .sort(([a], [b]) => a.length - b.length);
  const inOldSteps = (indent: string): string => indent.replaceAll(step, oldStep);

  function ofLaterSibling(at: number, indent: string): string | undefined {
    for (let i = at; i < at + MAX_AHEAD && i < newLines.length; i++) {
      const { length } = indentIn(newLines[i]);
      if (length < indent.length && firstWord(newLines[i])) break;
      if (length === indent.length && known.has(i)) return known.get(i);
    }
    return undefined;
  }

  const isEdited = newLines.map(() => false);
  for (const unit of units) isEdited.fill(unit.isEdited, unit.newStart, unit.newEnd);
  /** The blocks that are open, each with its new and its old indentation. */
  const open: [now: string, old: string][] = [];
  return newLines.map((line, i) => {
    if (!firstWord(line)) return line;
    const indent = indentIn(line);
    while ((open.at(-1)?.[0].length ?? -1) > indent.length) open.pop();
    const sibling = open.at(-1)?.[0] === indent ? open.pop()?.[1] : undefined;
    const [outer, oldOuter] = open.at(-1) ?? ["", ""];
    const old =
      known.get(i) ??
      sibling ??
      ofLaterSibling(i, indent) ??
      oldOuter + inOldSteps(indent.slice(outer.length));
    open.push([indent, old]);
    return isEdited[i] ? old + line.slice(indent.length) : line;
  });
}
