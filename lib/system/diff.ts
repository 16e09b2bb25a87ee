/** What two lists have in common, in a time that stays near linear however much they differ. */
import { diffArrays } from "diff";

/** The search for the shortest diff is quadratic in the number of edits, so it is given up here. */
const FEW_EDITS = 100;
const MAX_EDITS = 1500;

/** The smallest index below `length` that passes a test which fails up to some point. Else `length`. */
export function firstWhere(length: number, test: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** For each item of `from` that is kept, its index in `to`. The entries are in order. */
export function commonItems(from: readonly string[], to: readonly string[]): Map<number, number> {
  const pairs = new Map<number, number>();

  function compare(allLeft: number[], allRight: number[], maySplit: boolean): void {
    // What is only on one side cannot match, and leaving it out keeps the diff short.
    const [inLeft, inRight] = [
      new Set(allLeft.map((i) => from[i])),
      new Set(allRight.map((i) => to[i])),
    ];
    const left = allLeft.filter((i) => inRight.has(from[i]));
    const right = allRight.filter((i) => inLeft.has(to[i]));
    const [a, b] = [left.map((i) => from[i]), right.map((i) => to[i])];
    if (a.length === 0) return;
    const pair = (l: number, r: number): unknown => pairs.set(left[l] ?? 0, right[r] ?? 0);

    const short = diffArrays(a, b, { maxEditLength: maySplit ? FEW_EDITS : MAX_EDITS });
    let [l, r] = [0, 0];
    for (const { added, removed, count } of short ?? []) {
      for (let i = 0; i < count && !added && !removed; i++) pair(l + i, r + i);
      if (!added) l += count;
      if (!removed) r += count;
    }
    if (short !== undefined || !maySplit) return;

    const anchors = uniquePairs(a, b);
    for (const [nextLeft, nextRight] of anchors) {
      compare(left.slice(l, nextLeft), right.slice(r, nextRight), false);
      pair(nextLeft, nextRight);
      [l, r] = [nextLeft + 1, nextRight + 1];
    }
    compare(left.slice(l), right.slice(r), false);
  }

  compare([...from.keys()], [...to.keys()], true);
  return pairs;
}

type Pair = [left: number, right: number];

/** As in the patience diff: the longest run, in order, of the items that each side has exactly once. */
function uniquePairs<T>(a: readonly T[], b: readonly T[]): Pair[] {
  const onlyIndex = (items: readonly T[]): Map<T, number> => {
    const indexes = new Map<T, number>();
    for (const [i, item] of items.entries()) indexes.set(item, indexes.has(item) ? -1 : i);
    return indexes;
  };
  const inRight = onlyIndex(b);
  interface Link {
    pair: Pair;
    previous: Link | undefined;
  }
  const tails: Link[] = [];
  for (const [item, left] of onlyIndex(a)) {
    const right = inRight.get(item) ?? -1;
    if (left < 0 || right < 0) continue;
    const at = firstWhere(tails.length, (i) => (tails[i]?.pair[1] ?? 0) > right);
    tails[at] = { pair: [left, right], previous: tails[at - 1] };
  }
  const run: Pair[] = [];
  for (let link = tails.at(-1); link; link = link.previous) run.push(link.pair);
  return run.reverse();
}
