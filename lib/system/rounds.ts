/** Splits versions of files into as few lists as possible, so that no list has a path twice. */
export function inRounds<T>(items: readonly T[], pathOf: (item: T) => string): T[][] {
  const rounds: T[][] = [];
  const counts = new Map<string, number>();
  for (const item of items) {
    const count = counts.get(pathOf(item)) ?? 0;
    counts.set(pathOf(item), count + 1);
    (rounds[count] ??= []).push(item);
  }
  return rounds;
}
