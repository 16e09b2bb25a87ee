/** Searches for the least formatting that tidies the edited lines of one file and keeps its program. */
import { editedLines, withLineEndsOf } from "./edits.ts";
import { applyHunks, groupMoves, hunksBetween, touches } from "./hunks.ts";
import { type Group, type Search, searchHunks } from "./search.ts";

const MAX_ROUNDS = 5;

export function* searchPartial(
  lines: string[],
  whole: string[],
  versions: readonly string[][],
  isIndentSyntax = false,
): Search {
  const edited = editedLines(lines, versions);
  if (!edited.includes(false)) return whole.join("");
  const formatted = withLineEndsOf(lines, whole);
  const groups = groupMoves(hunksBetween(lines, formatted), lines, formatted);
  const wanted = groups.filter((group) => group.some((hunk) => touches(hunk, edited)));
  if (wanted.length === 0) return lines.join("");

  const textWith = (extra: Iterable<Group>): string =>
    withFollowUpHunks(
      applyHunks(lines, formatted, [...wanted, ...extra].flat()),
      formatted,
      versions,
    ).join("");
  const choice = { lines, formatted, groups, wanted, textWith, isIndentSyntax };
  return yield* searchHunks({ ...choice, whole: whole.join("") });
}

/**
 * Formatting changes lines, and the next run counts the changed lines as edited too. So the hunks that the
 * next run would take are taken now. Otherwise `check --since` would reject the commit.
 */
function withFollowUpHunks(
  start: string[],
  formatted: readonly string[],
  versions: readonly string[][],
): string[] {
  let lines = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const edited = editedLines(lines, versions);
    const touched = groupMoves(hunksBetween(lines, formatted), lines, formatted).filter((group) =>
      group.some((hunk) => touches(hunk, edited)),
    );
    if (touched.length === 0) break;
    lines = applyHunks(lines, formatted, touched.flat());
  }
  return lines;
}
