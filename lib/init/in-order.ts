/** The old manager's order, as the option `after`. Fixers need none: they run in the order of the config. */
import type { Task } from "./task.ts";

export interface OrderedTool {
  /** Its command may make something that a later one needs, and tidyhook would not wait for it. */
  mayProduce: boolean;
}

/** For each tool, the producers that had ended before it started, less those that it waits for through others. */
export function toolsToAwait<T extends OrderedTool>(
  placed: readonly { task: Task; tool: T }[],
): Map<T, T[]> {
  const all = new Map<T, Set<T>>();
  for (const [i, { task, tool }] of placed.entries()) {
    const earlier = placed
      .slice(0, i + 1)
      .filter(({ task: other }) => isOneAfterAnother(other, task));
    const groupStart = earlier.findLastIndex((each) => !each.task.isParallel);
    const ended = earlier.slice(0, Math.max(0, groupStart));
    const producers = ended.map((each) => each.tool).filter((other) => other.mayProduce);
    // Two tasks that have become one tool keep the place of the first.
    if (!all.has(tool))
      all.set(tool, new Set(producers.flatMap((other) => [other, ...(all.get(other) ?? [])])));
  }
  return new Map(
    Array.from(all, ([tool, producers]) => [
      tool,
      [...producers].filter((one) => ![...producers].some((other) => all.get(other)?.has(one))),
    ]),
  );
}

const isOneAfterAnother = (one: Task, other: Task): boolean =>
  one.hook === other.hook &&
  (one.sequence === undefined || other.sequence === undefined || one.sequence === other.sequence);
