/**
 * A new worktree has no packages. If another worktree has installed the very lock file that is staged
 * here, tools use those packages. Nothing is written to either worktree.
 */
import fs from "node:fs";
import { PACKAGES } from "../ecosystems/ecosystems.ts";
import type { Repository } from "../git/repository.ts";
import type { Tree } from "../git/tree.ts";
import { otherWorktrees } from "../git/worktrees.ts";
import { attempt } from "../system/errors.ts";
import { namesInDirectory } from "../system/optional-files.ts";
import { baseName, directoryOf } from "../system/paths.ts";

export interface Loan {
  /** The directory of the lock file, as a prefix. The loan covers everything below this directory. */
  prefix: string;
  /** The name of the directories that hold the packages. */
  directory: string;
  /** The top of the other worktree. */
  lender: string;
}

const known = new WeakMap<Tree, Loan[]>();

export function loansFor(repo: Repository, staged: Tree): Loan[] {
  const loans = known.get(staged) ?? findLoans(repo, staged);
  known.set(staged, loans);
  return loans;
}

/** The top of the worktree whose packages hold for a directory. */
export function packagesRootFor(repo: Repository, staged: Tree, prefix: string): string {
  return (
    loansFor(repo, staged).findLast((loan) => prefix.startsWith(loan.prefix))?.lender ?? repo.root
  );
}

/** A directory with only caches in it has no packages. */
export const hasPackages = (directory: string): boolean =>
  namesInDirectory(directory).some((name) => !name.startsWith(".") || name === ".pnpm");

function findLoans(repo: Repository, staged: Tree): Loan[] {
  const others = otherWorktrees(repo);
  if (others.length === 0) return [];
  const loans = PACKAGES.flatMap(({ directory = "", lockFiles = [], isInstalledFrom }) =>
    lockFiles
      .flatMap((name) => staged.endingIn(name).filter((entry) => baseName(entry.path) === name))
      .flatMap(({ path: lockFile, oid }): Loan[] => {
        const prefix = directoryOf(lockFile);
        if (hasPackages(`${repo.root}/${prefix}${directory}`)) return [];
        const lender = others.find((root) => {
          if (!hasPackages(`${root}/${prefix}${directory}`)) return false;
          const bytes = attempt(() => fs.readFileSync(`${root}/${lockFile}`));
          const isSame = !!bytes && repo.objectId("blob", bytes) === oid;
          return isSame && isInstalledFrom?.(`${root}/${lockFile}`) !== false;
        });
        return lender ? [{ prefix, directory, lender }] : [];
      }),
  );
  return loans.sort((a, b) => a.prefix.length - b.prefix.length);
}
