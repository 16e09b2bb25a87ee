/** Node handles Ctrl-C and timers only between tasks, so no task on the main thread may run for long. */
import vm from "node:vm";

const SLICE_MS = 50;
let lastPause = Date.now();

/** For a long loop to await in each round. It waits only if the loop has run for a while. */
export async function pause(): Promise<void> {
  if (Date.now() - lastPause < SLICE_MS) return;
  await new Promise(setImmediate);
  lastPause = Date.now();
}

/** `items.map(work)`, with pauses. */
export async function mapWithPauses<T, R>(items: Iterable<T>, work: (item: T) => R): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) {
    results.push(work(item));
    await pause();
  }
  return results;
}

let sandbox: { context: vm.Context; script: vm.Script } | undefined;

/** Undefined if the work was cut off. This also stops a regular expression. */
export function withinTime<T>(milliseconds: number, work: () => T): { value: T } | undefined {
  sandbox ??= { context: vm.createContext(), script: new vm.Script("work()") };
  sandbox.context.work = work;
  try {
    return { value: sandbox.script.runInContext(sandbox.context, { timeout: milliseconds }) as T };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
}
