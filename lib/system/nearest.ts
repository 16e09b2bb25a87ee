import { distance } from "fastest-levenshtein";

/** The name that a mistyped word most likely stands for, if any is close. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  const ranked = names.map((name) => ({ name, cost: distance(typed, name.toLowerCase()) }));
  const [best] = ranked.sort((a, b) => a.cost - b.cost);
  return best && best.cost <= Math.max(2, word.length / 3) ? best.name : undefined;
}

/** The next step after a name that is not one of `names`. */
export function suggest(word: string, names: readonly string[]): string {
  const name = nearest(word, names);
  return name ? `Did you mean "${name}"?` : `Use one of: ${names.join(", ")}.`;
}
