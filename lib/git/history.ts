/** Questions about commits and branches. */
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

export function mergeBase(repo: Repository, a: string, b: string): Promise<string | undefined> {
  return firstLine(repo, ["merge-base", a, b]);
}

export async function isShallow(repo: Repository): Promise<boolean> {
  return (await firstLine(repo, ["rev-parse", "--is-shallow-repository"])) === "true";
}

export async function revList(repo: Repository, args: string[]): Promise<string[]> {
  return splitLines(await repo.git(["rev-list", ...args, "--"]));
}

/** Where the commits that no remote has yet begin; undefined if that is all of them. */
export async function unpushedBase(repo: Repository, commit: string): Promise<string | undefined> {
  const listed = await revList(repo, ["--boundary", commit, "--not", "--remotes"]);
  return listed.length === 0 ? commit : listed.find((line) => line.startsWith("-"))?.slice(1);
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
    label: ref.replace(/^refs\/\w+\//, ""),
  }));
}

/** What git writes to the pre-push hook: the remote's ref, its new id and its present one. */
export function pushedRefs(stdin: Buffer): { ref: string; local: string; remote: string }[] {
  return splitLines(stdin).map((line) => {
    const [local = "", ref = "", remote = ""] = line.split(" ").slice(-3);
    return { ref, local, remote };
  });
}

/** The author that a commit made now would have; undefined if git knows of none. */
export async function author(
  repo: Repository,
): Promise<{ name: string; email: string } | undefined> {
  const args = ["-c", "user.useConfigOnly=true", "var", "GIT_AUTHOR_IDENT"];
  const [, name, email] =
    /^(.*) <(.*)>/.exec((await repo.git(args, { accept: () => true })).toString()) ?? [];
  return name && email ? { name, email } : undefined;
}
