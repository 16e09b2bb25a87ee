import type { OrderedTool } from "./in-order.ts";
import type { CommandKind } from "./known-commands.ts";
import type { Data } from "./project-files.ts";
import type { BuiltInUse, Task } from "./task.ts";

/** Tasks that differ only in their globs are one tool. */
export interface Merged extends OrderedTool {
  task: Task;
  manifest: Data;
  builtIn: BuiltInUse | undefined;
  include: string[] | undefined;
  kind: CommandKind | undefined;
  /** The tools that must be listed before it. */
  after: Set<Merged>;
}

export function follows(tool: Merged, other: Merged, seen = new Set<Merged>()): boolean {
  if (tool === other) return true;
  if (seen.has(tool)) return false;
  seen.add(tool);
  return [...tool.after].some((earlier) => follows(earlier, other, seen));
}
