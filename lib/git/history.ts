/** Questions about commits and branches. */
import { UserError } from "../system/errors.ts";
import { nearest } from "../system/nearest.ts";
import { shortName } from "./refs.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

const answersNo = (code: number): boolean => code === 1;

/** Git's way of saying "no commit" to a hook. */
export const isNullId = (id: string): boolean => /^0*$/.test(id);

async function firstLine(repo: Repository, args: string[]): Promise<string | undefined> {
  return splitLines(await repo.git(args, { accept: answersNo }))[0];
}

export function resolveCommit(repo: Repository, name: string): Promise<string | undefined> {
  return firstLine(repo, [
    "rev-parse",
    "--verify",
    "--quiet",
    "--end-of-options",
    `${name}^{commit}`,
  ]);
}

export async function parentsOf(repo: Repository, commit: string): Promise<string[]> {
  return splitLines(await repo.git(["rev-parse", `${commit}^@`]));
}

/** The merge base of HEAD and a name that the user typed. */
export async function forkPoint(repo: Repository, name: string): Promise<string> {
  const commit = await resolveCommit(repo, name);
  const base = commit && repo.head && (await firstLine(repo, ["merge-base", commit, repo.head]));
  if (base) return base;
  const cause = commit
    ? `HEAD has no history in common with ${name}`
    : `git knows no commit "${name}"`;
  if ((await firstLine(repo, ["rev-parse", "--is-shallow-repository"])) === "true") {
    throw new UserError(
      `${cause} in this shallow clone`,
      "Fetch that branch with its history (`git fetch --unshallow`; on GitHub Actions, `fetch-depth: 0`).",
    );
  }
  const labels = (await branches(repo)).map(({ label }) => label);
  const meant = commit
    ? undefined
    : (labels.find((label) => label.endsWith(`/${name}`)) ?? nearest(name, labels));
  throw new UserError(
    cause,
    meant
      ? `Did you mean "${meant}"?`
      : "Name the branch that this one began from; it may need a `git fetch`.",
  );
}

export async function revList(repo: Repository, args: string[]): Promise<string[]> {
  return splitLines(await repo.git(["rev-list", ...args, "--"]));
}

/**
 * The newest ancestors of `commit` that `known` (arguments of rev-list) reaches. If `known` reaches `commit`
 * itself, the result is `commit`.
 */
export async function basesOf(
  repo: Repository,
  commit: string,
  known: readonly string[],
): Promise<string[]> {
  const listed = await revList(repo, ["--boundary", commit, "--not", ...known]);
  const bases = listed.filter((line) => line.startsWith("-")).map((line) => line.slice(1));
  if (listed.length === 0) return [commit];
  return bases.length > 1
    ? splitLines(await repo.git(["merge-base", "--independent", ...bases]))
    : bases;
}

/** Undefined with a detached HEAD. */
export async function currentBranch(repo: Repository): Promise<string | undefined> {
  return (await firstLine(repo, ["symbolic-ref", "--quiet", "HEAD"]))?.replace(
    /^refs\/heads\//,
    "",
  );
}

/** Local and remote-tracking branches. `name` has no remote in it; `label` has. */
export async function branches(
  repo: Repository,
): Promise<{ ref: string; name: string; label: string }[]> {
  const refs = splitLines(
    await repo.git(["for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes"]),
  );
  return refs.map((ref) => ({
    ref,
    name: ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, ""),
    label: shortName(ref),
  }));
}

/** What git writes to the pre-push hook: the remote's ref, the ref's new id, and the ref's current id. */
export function pushedRefs(stdin: Buffer): { ref: string; local: string; remote: string }[] {
  return splitLines(stdin).map((line) => {
    const [local = "", ref = "", remote = ""] = line.split(" ").slice(-3);
    return { ref, local, remote };
  });
}

/** False also if `older` has never been fetched. */
export async function isAncestor(repo: Repository, older: string, newer: string): Promise<boolean> {
  const args = ["merge-base", "--is-ancestor", older, newer];
  return (await repo.run(args, { accept: () => true })).code === 0;
}

/** Who a commit made now would name; undefined if git would have to guess. */
export async function identity(
  repo: Repository,
  role: "AUTHOR" | "COMMITTER",
): Promise<{ name: string; email: string } | undefined> {
  const args = ["-c", "user.useConfigOnly=true", "var", `GIT_${role}_IDENT`];
  const [, name, email] =
    /^(.*) <(.*)>/.exec((await repo.git(args, { accept: () => true })).toString()) ?? [];
  return name && email ? { name, email } : undefined;
}
