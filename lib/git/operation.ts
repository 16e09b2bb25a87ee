import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { readText } from "../system/optional-files.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

export type Operation = "rebase" | "am" | "merge" | "cherry-pick" | "revert";

export const TRY_RESOLVE = "`tidyhook resolve` settles the conflicts that are only formatting.";

/**
 * These signs are files, however git stores its refs. A rebase comes first, as a rebase can be in the middle
 * of a merge of its own.
 */
const SIGNS: [file: string, operation: Operation][] = [
  ["rebase-apply/applying", "am"],
  ["rebase-apply", "rebase"],
  ["rebase-merge", "rebase"],
  ["MERGE_HEAD", "merge"],
];

/** What git has begun in this worktree, and not yet finished. */
export async function operationIn(repo: Repository): Promise<Operation | undefined> {
  const sign = SIGNS.find(([file]) => fs.existsSync(`${repo.gitDir}/${file}`));
  if (sign) return sign[1];
  const { CHERRY_PICK_HEAD, REVERT_HEAD } = await stateRefs(repo);
  if (CHERRY_PICK_HEAD ?? REVERT_HEAD) return CHERRY_PICK_HEAD ? "cherry-pick" : "revert";
  const todo = readText(`${repo.gitDir}/sequencer/todo`);
  return todo === undefined ? undefined : todo.startsWith("revert") ? "revert" : "cherry-pick";
}

const STATE_REFS = ["CHERRY_PICK_HEAD", "REVERT_HEAD", "REBASE_HEAD"] as const;
export type StateRefs = Partial<Record<(typeof STATE_REFS)[number], string>>;

/** The ids of the state refs that exist. With reftable, these refs are not files. */
export async function stateRefs(repo: Repository): Promise<StateRefs> {
  const input = Buffer.from(STATE_REFS.map((name) => `${name}\n`).join(""));
  const lines = splitLines(await repo.git(["cat-file", "--batch-check=%(objectname)"], { input }));
  return Object.fromEntries(
    STATE_REFS.map((name, i) => [name, /^[\da-f]+$/.exec(lines[i] ?? "")?.[0]]),
  );
}

export function branchBeingRebased({ gitDir }: Repository): string | undefined {
  const names = ["merge", "apply"].map((kind) => readText(`${gitDir}/rebase-${kind}/head-name`));
  return /^refs\/heads\/(.+)/.exec(names.join(""))?.[1];
}

/** One of git's records of the operation, with one character for each byte. Empty if there is none. */
export function readRecord({ gitDir }: Repository, file: string): string {
  return attempt(() => fs.readFileSync(`${gitDir}/${file}`, "latin1")) ?? "";
}
