/** The other worktrees of a repository, as its git directory records them. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../system/errors.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { baseName } from "../system/paths.ts";
import type { Repository } from "./repository.ts";

/** The git directory of each worktree, the main one first. */
export function worktreeGitDirs({ commonDir }: Repository): string[] {
  const linked = namesInDirectory(`${commonDir}/worktrees`);
  return [commonDir, ...linked.map((name) => `${commonDir}/worktrees/${name}`)];
}

/** The top directories of the other worktrees. */
export function otherWorktrees(repo: Repository): string[] {
  return worktreeGitDirs(repo)
    .filter((gitDir) => gitDir !== repo.gitDir)
    .map((gitDir) => path.resolve(gitDir, readText(`${gitDir}/gitdir`)?.trim() ?? "."))
    .filter((dotGit) => baseName(dotGit) === ".git")
    .flatMap((dotGit) => attempt(() => fs.realpathSync(path.dirname(dotGit))) ?? []);
}

export function isWorktreeOf(root: string, checkout: string): boolean {
  const common = commonDirectoryOf(checkout);
  return common !== undefined && common === commonDirectoryOf(root);
}

/** The git directory that all worktrees of a repository share. */
function commonDirectoryOf(checkout: string): string | undefined {
  const pathIn = (file: string): string | undefined =>
    readText(file)?.replace(/^gitdir: |\r?\n$/g, "");
  const gitDir = path.resolve(checkout, pathIn(`${checkout}/.git`) ?? ".git");
  return attempt(() => fs.realpathSync(path.resolve(gitDir, pathIn(`${gitDir}/commondir`) ?? ".")));
}

/**
 * The branches that other worktrees have checked out, or are rebasing or bisecting. Git would not refuse to
 * move these branches.
 */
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
