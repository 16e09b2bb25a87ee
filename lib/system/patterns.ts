/** Runs the regular expressions that users write, so that a slow one can be stopped. */
import { UserError } from "./errors.ts";
import { withinTime } from "./interruptible.ts";
import { withTimeLimit } from "./time-limit.ts";

export type PatternMatch = { index: number; text: string } | undefined;

/** Nearly every search ends within this time. A slower search starts again in a thread. */
const MAIN_THREAD_MS = 100;

/** This function also runs in the thread, from its source text, so it may use nothing but its arguments. */
function search(patterns: readonly RegExp[], texts: readonly string[]): PatternMatch[] {
  return texts.map((text) => {
    for (const pattern of patterns) {
      const match = pattern.exec(text);
      if (match) return { index: match.index, text: match[0] };
    }
    return undefined;
  });
}

/** For each text, the match of the first pattern that matches. */
export async function matchPatterns(
  patterns: readonly (RegExp | string)[],
  texts: readonly string[],
  timeout: number,
): Promise<PatternMatch[]> {
  if (patterns.length === 0 || texts.length === 0) return texts.map(() => undefined);
  const expressions = patterns.map((pattern) => new RegExp(pattern));
  const quick = withinTime(Math.min(MAIN_THREAD_MS, timeout), () => search(expressions, texts));
  if (quick) return quick.value;

  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const code = `const { parentPort, workerData } = require("node:worker_threads");
    parentPort.postMessage((${search.toString()})(...workerData));`;
  const worker = new Worker(code, { eval: true, workerData: [expressions, texts] });
  const reply = new Promise<PatternMatch[]>((resolve, reject) =>
    worker.once("message", resolve).once("error", reject),
  );
  const matches = await withTimeLimit(timeout, reply).finally(() => void worker.terminate());
  if (matches) return matches;
  throw new UserError(
    `matching ${expressions.join(", ")} was stopped at its time limit of ${timeout / 1000} s`,
    "Simplify the pattern (a leading `.*` is never needed), exclude the file, or raise `timeout`.",
  );
}

export async function isMatch(pattern: string, text: string, timeout: number): Promise<boolean> {
  return (await matchPatterns([pattern], [text], timeout))[0] !== undefined;
}
