import fs from "node:fs";
import { readText } from "../system/optional-files.ts";
import type { Repository } from "./repository.ts";

export type Operation = "rebase" | "am" | "merge" | "cherry-pick" | "revert";

/** A rebase comes first, as it can be in the middle of a merge of its own. */
const SIGNS: [file: string, operation: Operation][] = [
  ["rebase-apply/applying", "am"],
  ["rebase-apply", "rebase"],
  ["rebase-merge", "rebase"],
  ["MERGE_HEAD", "merge"],
  ["CHERRY_PICK_HEAD", "cherry-pick"],
  ["REVERT_HEAD", "revert"],
];

/** What git has begun in this worktree, and not yet finished. */
export function operationIn({ gitDir }: Repository): Operation | undefined {
  const todo = readText(`${gitDir}/sequencer/todo`);
  const inSeries =
    todo === undefined ? undefined : todo.startsWith("revert") ? "revert" : "cherry-pick";
  return SIGNS.find(([file]) => fs.existsSync(`${gitDir}/${file}`))?.[1] ?? inSeries;
}

export function branchBeingRebased({ gitDir }: Repository): string | undefined {
  const names = ["merge", "apply"].map((kind) => readText(`${gitDir}/rebase-${kind}/head-name`));
  return /^refs\/heads\/(.+)/.exec(names.join(""))?.[1];
}
