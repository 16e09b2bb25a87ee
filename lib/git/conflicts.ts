/** The stages of unmerged files, and what git has written for them. */
import { blobAt } from "./blobs.ts";
import { privateIndexFlags } from "./config-hooks.ts";
import { editIndex } from "./edit-index.ts";
import { resolveCommit } from "./history.ts";
import type { Repository } from "./repository.ts";
import { joinRecords, splitLines, splitRecords } from "./run.ts";
import type { Index } from "./read-index.ts";
import { type Entry, Tree } from "./tree.ts";
import { assertUnchanged } from "./update-index.ts";

/** 1 is the base, 2 is ours and 3 is theirs. */
export interface Stage {
  stage: number;
  mode: string;
  oid: string;
}

export function conflictsIn({ listing, unmerged }: Index): Map<string, Stage[]> {
  const conflicts = new Map(unmerged.map((path): [string, Stage[]] => [path, []]));
  for (const record of unmerged.length > 0 ? splitRecords(listing) : []) {
    const [, mode, oid, stage, path] = /^. (\d+) (\w+) ([123])\t(.*)/s.exec(record) ?? [];
    if (mode && oid && path) conflicts.get(path)?.push({ stage: Number(stage), mode, oid });
  }
  return conflicts;
}

/** Makes these paths unmerged again. */
export async function restoreConflicts(
  repo: Repository,
  index: Index,
  conflicts: readonly { path: string; stages: readonly Stage[] }[],
): Promise<void> {
  const records = conflicts.flatMap(({ path, stages }) => [
    `0 ${repo.objectId("blob")}\t${path}`,
    ...stages.map(({ stage, mode, oid }) => `${mode} ${oid} ${stage}\t${path}`),
  ]);
  await editIndex(repo, repo.indexFile, async (copy) => {
    await assertUnchanged(repo, index);
    await repo.git([...(await privateIndexFlags(repo)), "update-index", "-z", "--index-info"], {
      env: { GIT_INDEX_FILE: copy },
      input: joinRecords(records),
    });
  });
}

/** The files as the merge left them, with their markers. Only the strategy `ort` records these files. */
export async function autoMerged(repo: Repository): Promise<Tree | undefined> {
  const [tree] = splitLines(
    await repo.git(["rev-parse", "--verify", "--quiet", "AUTO_MERGE^{tree}"], {
      accept: () => true,
    }),
  );
  return tree ? Tree.ofCommit(repo, tree) : undefined;
}

/** Whether the merge's base has this blob at this very path. Otherwise one side has renamed the file. */
export async function isInMergeBase(
  repo: Repository,
  { path, oid }: Pick<Entry, "path" | "oid">,
): Promise<boolean> {
  const heads = repo.mergeHeads();
  const bases =
    heads.length > 0
      ? splitLines(
          await repo.git(["merge-base", "--all", "HEAD", ...heads], { accept: () => true }),
        )
      : await Promise.all(
          ["REBASE_HEAD^", "CHERRY_PICK_HEAD^", "REVERT_HEAD", "refs/stash^"].map((name) =>
            resolveCommit(repo, name),
          ),
        );
  for (const base of bases) if (base && (await blobAt(repo, base, path)) === oid) return true;
  return false;
}
