/** A rewritten commit cannot keep its signature. It is signed again, or the user has to agree. */
import { type Commit, isSignature } from "../../git/objects.ts";
import type { Repository } from "../../git/repository.ts";
import { firstFor, isFixer, type Step } from "../../project/steps.ts";
import { SHORT_ID } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import type { CommitFiles } from "./files.ts";
import { withDescendants } from "./range.ts";
export async function signsCommits(
  repo: Repository,
  gpgSign: boolean | undefined,
): Promise<boolean> {
  return gpgSign ?? (await repo.flag("commit.gpgsign")) ?? false;
}

export function assertUnsigned(commits: readonly Commit[]): void {
  const signed = commits.find(({ headers }) => headers.some(isSignature));
  if (signed)
    throw new UserError(
      `${signed.id.slice(0, SHORT_ID)} would lose its signature if it were rewritten`,
      "Add --gpg-sign to sign the new commits, or --no-gpg-sign to go without. `tidyhook check --commits` shows which commits are untidy.",
    );
}

/**
 * An early check before the formatting, which can take minutes. Assumes that each commit with a file for a
 * fixer will change.
 */
export async function assertSignaturesKept(
  repo: Repository,
  steps: readonly Step[],
  history: readonly CommitFiles[],
  { gpgSign }: { gpgSign?: boolean },
): Promise<void> {
  const commits = history.map(({ commit }) => commit);
  if (gpgSign !== undefined || !commits.some(({ headers }) => headers.some(isSignature))) return;
  if (await signsCommits(repo, gpgSign)) return;
  const mayChange = new Set<Commit>();
  for (const { commit, own } of history)
    for (const step of steps.filter(isFixer)) if (await firstFor(step, own)) mayChange.add(commit);
  assertUnsigned(withDescendants(commits, mayChange).affected);
}
