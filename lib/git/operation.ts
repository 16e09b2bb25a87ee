import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { readStatus } from "./changes.ts";
import type { Repository } from "./repository.ts";
import { runGit } from "./run.ts";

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
  const todo = attempt(() => fs.readFileSync(`${gitDir}/sequencer/todo`, "utf8"));
  const inSeries =
    todo === undefined ? undefined : todo.startsWith("revert") ? "revert" : "cherry-pick";
  return SIGNS.find(([file]) => fs.existsSync(`${gitDir}/${file}`))?.[1] ?? inSeries;
}

export function branchBeingRebased({ gitDir }: Repository): string | undefined {
  const names = ["merge", "apply"].map((kind) =>
    attempt(() => fs.readFileSync(`${gitDir}/rebase-${kind}/head-name`, "utf8")),
  );
  return /^refs\/heads\/(.+)/.exec(names.join(""))?.[1];
}

/** Goes on as `git rebase --continue` and its like do, and keeps each message as it is. */
export async function continueOperation(
  repo: Repository,
  operation: Operation,
): Promise<{ hasPassed: boolean; output: string }> {
  // A rebase drops a commit that has become empty. These would stop and ask. Skipping discards unstaged edits.
  const asks =
    operation !== "merge" &&
    ["CHERRY_PICK_HEAD", "REVERT_HEAD", "rebase-apply"].some((file) =>
      fs.existsSync(`${repo.gitDir}/${file}`),
    );
  const { staged, unstaged } = await readStatus(repo);
  const isEmpty =
    asks && !fs.existsSync(`${repo.gitDir}/rebase-merge`) && staged.size + unstaged.size === 0;
  const env = { ...repo.inPlaceEnvironment(), GIT_EDITOR: "true" };
  const { code, stdout, stderr } = await runGit([operation, isEmpty ? "--skip" : "--continue"], {
    cwd: repo.root,
    env,
    accept: () => true,
  });
  return {
    hasPassed: code === 0,
    output: `${stdout.toString()}\n${stderr}`.replace(/.*\r/g, "").trim(),
  };
}
