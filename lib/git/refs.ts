import fs from "node:fs";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { encodePath } from "../system/paths.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

export const shortName = (ref: string): string => ref.replace(/^refs\/\w+\//, "");

/** The git directory of each worktree, the main one first. */
export function worktreeGitDirs({ commonDir }: Repository): string[] {
  const linked = namesInDirectory(`${commonDir}/worktrees`);
  return [commonDir, ...linked.map((name) => `${commonDir}/worktrees/${name}`)];
}

export interface RefChange {
  ref: string;
  before: string;
  after: string;
}

/** All or none, and only if each is still at `before`. */
export async function moveRefs(
  repo: Repository,
  changes: readonly RefChange[],
  reason: string,
): Promise<void> {
  if (changes.length === 0) return;
  const input = encodePath(
    changes.map(({ ref, before, after }) => `update ${ref} ${after} ${before}\n`).join(""),
  );
  await repo.git(["update-ref", "-m", reason, "--stdin"], { input });
}

/** Ids by the full names of refs. Symbolic refs are left out. `flags` are those of for-each-ref. */
export async function listRefs(
  repo: Repository,
  flags: readonly string[],
): Promise<Map<string, string>> {
  const lines = splitLines(
    await repo.git(["for-each-ref", "--format=%(objectname) %(refname) %(symref)", ...flags]),
  );
  return new Map(
    lines
      .map((line) => line.split(" "))
      .flatMap(([id, ref, target]) => (id && ref && !target ? [[ref, id] as const] : [])),
  );
}

/** The branches that other worktrees have checked out, or are rebasing or bisecting. Git would move them all the same. */
export async function branchesInOtherWorktrees(repo: Repository): Promise<Set<string>> {
  // A bare repository has a HEAD, but no index.
  const others = worktreeGitDirs(repo).filter(
    (directory) => directory !== repo.gitDir && fs.existsSync(`${directory}/index`),
  );
  const branches = new Set<string>();
  for (const directory of others) {
    const read = (file: string): string => readText(`${directory}/${file}`) ?? "";
    const head = await repo.git(["symbolic-ref", "--quiet", "HEAD"], {
      env: { GIT_DIR: directory },
      accept: (code) => code === 1,
    });
    const records = [
      head.toString(),
      ...["rebase-merge/head-name", "rebase-merge/update-refs", "rebase-apply/head-name"].map(read),
      `refs/heads/${read("BISECT_START").trim()}`,
    ];
    for (const ref of records.join("\n").match(/refs\/heads\/.+/g) ?? []) branches.add(ref);
  }
  return branches;
}
