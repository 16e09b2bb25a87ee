/** Where a merge, a rebase or a series of commits has stopped. */
import { writeAtomically } from "../system/working-file.ts";
import { type Operation, operationIn, readRecord, stateRefs } from "./operation.ts";
import type { Repository } from "./repository.ts";
export interface Stop {
  operation: Operation;
  /** The commit that is being applied, reverted or merged. */
  commit: string | undefined;
  /** Git has stopped for another reason than a conflict: an `exec` has failed, or the todo list asks for it. */
  reason: "exec" | "asked" | undefined;
  /** The commit is marked `edit`, and git has stopped for the commit's conflict instead of for the edit. */
  isForEditing: boolean;
  /** The commit after which the new ones come. */
  onto: string | undefined;
  /** Differs for each stop of one operation. */
  key: string;
}

export async function stopIn(repo: Repository): Promise<Stop | undefined> {
  const operation = await operationIn(repo);
  if (!operation) return undefined;
  const read = (file: string): string => readRecord(repo, file).trim();
  const refs = await stateRefs(repo);
  const done = read("rebase-merge/done")
    .split("\n")
    .filter((line) => /^[a-z]/.test(line));
  const command = done.at(-1)?.split(" ")[0] ?? "";
  const isEdit = /^e(dit)?$/.test(command);
  // Git notes a commit for amending once it has made that commit.
  const isAsked = /^b(reak)?$/.test(command) || (isEdit && read("rebase-merge/amend") !== "");
  const commit =
    repo.mergeHeads()[0] ??
    refs.CHERRY_PICK_HEAD ??
    refs.REVERT_HEAD ??
    (operation === "rebase" ? refs.REBASE_HEAD : undefined);
  return {
    operation,
    commit,
    reason: /^(x|exec)$/.test(command) ? "exec" : isAsked ? "asked" : undefined,
    isForEditing: isEdit && !isAsked,
    onto:
      read("rebase-merge/onto") || read("rebase-apply/onto") || read("sequencer/head") || undefined,
    key: [commit, done.length, read("rebase-apply/next")].join(),
  };
}

/** Makes the rebase stop after the current commit is made. */
export function stopAfterThisCommit(repo: Repository): void {
  const file = "rebase-merge/git-rebase-todo";
  const todo = readRecord(repo, file);
  if (!todo.startsWith("break\n"))
    writeAtomically(`${repo.gitDir}/${file}`, Buffer.from(`break\n${todo}`, "latin1"), 0o644);
}
