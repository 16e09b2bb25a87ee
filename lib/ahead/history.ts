/** How working ahead has fared in the last commits, for `warm status`. */
import type { Invocation } from "../invocation.ts";
import { plural, shellQuote } from "../system/text.ts";
import { excuseFor } from "./input-list.ts";
import { ResultStore } from "./store.ts";

/** The first tool that had to run, and why: an input that had changed, or another cause. */
export type Miss = { tool: string } & ({ input: string } | { cause: string });

export interface CommitOutcome {
  savedMs: number;
  miss?: Miss;
}

const KEPT_COMMITS = 20;

const historyIn = (store: ResultStore): CommitOutcome[] =>
  (store.read("history") as CommitOutcome[] | undefined) ?? [];

export function noteOutcome({ repo, scratch }: Invocation, outcome: CommitOutcome): void {
  const store = new ResultStore(repo, scratch);
  store.write("history", [...historyIn(store), outcome].slice(-KEPT_COMMITS));
}

export function describeHistory({ repo, scratch }: Invocation): string[] {
  const history = historyIn(new ResultStore(repo, scratch));
  if (history.length === 0) return [];
  const hits = history.filter(({ miss }) => !miss).length;
  const seconds = history.reduce((sum, { savedMs }) => sum + savedMs, 0) / 1000;
  const summary = `Hits: ${hits} of the last ${plural(history.length, "commit")}. Time saved: about ${seconds.toFixed(seconds < 10 ? 1 : 0)} s.`;
  const at = history.findLastIndex(({ miss }) => miss);
  const miss = history[at]?.miss;
  if (!miss) return [summary];
  const ago = history.length - 1 - at;
  const start = `The last miss was ${ago === 0 ? "the last commit" : `${plural(ago, "commit")} before the last`}: ${miss.tool} ran, as`;
  if ("cause" in miss) return [summary, `${start} ${miss.cause}.`];
  const { input } = miss;
  const excuse = excuseFor(repo.root, input);
  const name = input.startsWith(`${repo.root}/`) ? input.slice(repo.root.length + 1) : input;
  return [
    summary,
    `${start} ${name} had changed.${excuse ? " If no tool depends on that, run:" : ""}`,
    ...(excuse ? [`  git config --add tidyhook.aheadIgnore ${shellQuote(excuse)}`] : []),
  ];
}
