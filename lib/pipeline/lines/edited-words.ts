/**
 * A longer name can make a formatter wrap a whole statement anew. Where an edit has only changed words within
 * lines, the same words are changed in the old lines, so that the old lines keep their layout.
 */
import { commonItems } from "../../system/diff.ts";
import { applyHunks, type Hunk } from "./hunks.ts";
import type { Unit } from "./units.ts";

interface Word {
  key: string;
  start: number;
  end: number;
}

/** A word is not the backslash that continues a line, nor the comma that a formatter adds to a wrapped list. */
const WORD = /[\w$\x80-\xff]+|(?!\\\r?\n|,\s*[)\]}])\S/g;
/** Brackets in a string can keep a statement open, so the search for its end is limited. */
const MAX_UNITS = 200;

const wordsIn = (text: string): Word[] =>
  Array.from(text.matchAll(WORD), ({ 0: word, index }) => ({
    key: word.replace("'", '"'),
    start: index,
    end: index + word.length,
  }));

const keysOf = (words: readonly Word[]): string[] => words.map(({ key }) => key);

const depthOf = (text: string): number => text.split(/[([{]/).length - text.split(/[)\]}]/).length;

/**
 * The old lines, with the taken units applied. A unit is applied word by word if possible, and otherwise as
 * its new lines.
 */
export function withEditedWords(
  lines: readonly string[],
  newLines: readonly string[],
  units: readonly Unit[],
  isTaken: (unit: Unit) => boolean,
): string[] {
  const sources = [...newLines];
  const hunks: Hunk[] = [];
  for (let i = 0; i < units.length; i++) {
    const unit = units[i];
    if (!unit || !isTaken(unit)) continue;
    const statement = unit.isEdited ? statementAt(units, i) : [];
    const [start, end] = [unit.start, statement.at(-1)?.end ?? unit.start];
    const textOf = (side: 0 | 1): string =>
      statement.map(({ formatted }) => formatted[side]).join("");
    const text = start < end && carryEdit(lines.slice(start, end).join(""), textOf(0), textOf(1));
    if (text) {
      hunks.push({ start, end, newStart: sources.length, newEnd: sources.push(text) });
      i += statement.length - 1;
    } else hunks.push(unit);
  }
  return applyHunks(lines, sources, hunks);
}

/** The units from `first` on, until the old and the new text have as many brackets open. */
function statementAt(units: readonly Unit[], first: number): Unit[] {
  const next = units.slice(first, first + MAX_UNITS);
  let difference = 0;
  const last = next.findIndex(
    ({ formatted: [old, now] }) => (difference += depthOf(now) - depthOf(old)) === 0,
  );
  return next.slice(0, last + 1);
}

/**
 * Applies to `old` the word changes from `before` to `after`. Undefined if whole lines differ, or if no word
 * differs.
 */
function carryEdit(old: string, before: string, after: string): string | undefined {
  const [oldWords, from, to] = [wordsIn(old), wordsIn(before), wordsIn(after)];
  const inOld = commonItems(keysOf(from), keysOf(oldWords));
  const oldWord = (i: number): Word | undefined => oldWords[inOld.get(i) ?? -1];
  let [result, copied] = ["", 0];
  for (const { start: i, end: nextI, newStart: j, newEnd: nextJ } of editsOf(from, to)) {
    const [removed, added] = [from.slice(i, nextI), to.slice(j, nextJ)];
    if (!isWithinLine(before, removed, added) || !isWithinLine(after, added, removed)) return;
    const isReplaced = removed.length > 0 && added.length > 0;
    // A word is added or removed together with the space before it.
    const start = isReplaced ? oldWord(i)?.start : oldWord(i - 1)?.end;
    const end = oldWord(nextI - 1)?.end;
    if (start === undefined || end === undefined) return;
    const words = after.slice(isReplaced ? to[j]?.start : to[j - 1]?.end, to[nextJ - 1]?.end);
    result += old.slice(copied, start) + words.replace(/^\s+/, " ");
    copied = end;
  }
  return copied > 0 ? result + old.slice(copied) : undefined;
}

/** The word edits, without the pairs of parentheses that a formatter puts around a wrapped expression. */
function editsOf(from: readonly Word[], to: readonly Word[]): Hunk[] {
  const edits: { hunk: Hunk; text: string }[] = [];
  let [start, newStart] = [0, 0];
  const kept = [...commonItems(keysOf(from), keysOf(to)), [from.length, to.length] as const];
  for (const [end, newEnd] of kept) {
    const text = keysOf([...from.slice(start, end), ...to.slice(newStart, newEnd)]).join("");
    if (text) edits.push({ hunk: { start, end, newStart, newEnd }, text });
    [start, newStart] = [end + 1, newEnd + 1];
  }
  const parentheses = edits.filter(({ text }) => /^[()]+$/.test(text));
  const arePairs = depthOf(parentheses.map(({ text }) => text).join("")) === 0;
  return edits.filter((edit) => !arePairs || !parentheses.includes(edit)).map(({ hunk }) => hunk);
}

/** Words that only replace `others` may fill their line. Added or removed words must not start a line. */
function isWithinLine(text: string, words: readonly Word[], others: readonly Word[]): boolean {
  const [first, last] = [words[0], words.at(-1)];
  if (!first || !last) return true;
  const lineStart = text.lastIndexOf("\n", first.start) + 1;
  const startsLine = text.slice(lineStart, first.start).trim() === "";
  return !text.slice(first.start, last.end).includes("\n") && (others.length > 0 || !startsLine);
}
