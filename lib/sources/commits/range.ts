/** The commits of the branch, and the reasons not to rewrite them. */
import { forkPoint, resolveCommit, revList } from "../../git/history.ts";
import { type Commit, readCommits } from "../../git/objects.ts";
import { operationIn, TRY_RESOLVE } from "../../git/operation.ts";
import { listRefs, shortName } from "../../git/refs.ts";
import type { Repository } from "../../git/repository.ts";
import { splitLines } from "../../git/run.ts";
import type { Project } from "../../project/project.ts";
import { UserError } from "../../system/errors.ts";
import { present } from "../../system/invariant.ts";
import { readText } from "../../system/optional-files.ts";

export interface CommitRange {
  /** Parents come before their children. */
  commits: Commit[];
  /** Includes the parents that are not in the range. */
  byId: ReadonlyMap<string, Commit>;
}

/** The commits that no remote has. With `since`, the commits that `since` does not have. */
export async function readRange(repo: Repository, since: string | undefined): Promise<CommitRange> {
  if (since !== undefined) await forkPoint(repo, since);
  else if ((await listRefs(repo, ["--count=2", "refs/remotes"])).size === 0)
    throw new UserError(
      "there is no remote branch to tell where this one begins",
      "Name the branch that it began from: `--since main`.",
    );
  const known =
    since === undefined ? "--remotes" : present(await resolveCommit(repo, since), since);
  const listed = repo.head
    ? await revList(repo, ["--topo-order", "--reverse", "--boundary", repo.head, "--not", known])
    : [];
  const ids = listed.filter((line) => !line.startsWith("-"));
  const shallow = readText(`${repo.commonDir}/shallow`) ?? "";
  if (ids.some((id) => shallow.includes(id)))
    throw new UserError(
      "the branch reaches back to where this shallow clone ends",
      "Fetch the rest with `git fetch --unshallow`.",
    );
  const byId = await readCommits(
    repo,
    listed.map((line) => line.replace("-", "")),
  );
  const commits = ids.flatMap((id) => byId.get(id) ?? []);
  if (commits.some(({ parents }) => parents.some((id) => !byId.has(id))))
    throw new UserError(
      "a graft gives a commit of the branch other parents",
      "Remove the graft, or name a later commit with --since.",
    );
  return { commits, byId };
}

export async function assertAtRest({ repo, index }: Project): Promise<void> {
  const operation = await operationIn(repo);
  if (operation)
    throw new UserError(
      `git is in the middle of a ${operation}`,
      `Finish it, or run \`git ${operation} --abort\`. ${TRY_RESOLVE}`,
    );
  if (index.unmerged.length > 0)
    throw new UserError("has merge conflicts", `Resolve them first. ${TRY_RESOLVE}`, {
      path: index.unmerged[0],
    });
}

/** The refs that hold one of `oldest`, sorted by what a rewrite means for them. Fails for a tag, or a remote's default branch. */
export async function refsHolding(
  repo: Repository,
  oldest: readonly string[],
): Promise<{ local: Map<string, string>; remote: string[] }> {
  const refs = await listRefs(repo, [
    ...oldest.map((id) => `--contains=${id}`),
    "refs/heads",
    "refs/remotes",
    "refs/tags",
  ]);
  const heads = splitLines(
    await repo.git(["for-each-ref", "--format=%(symref)", "refs/remotes/*/HEAD"]),
  );
  const remoteOf = (ref: string): string => ref.split("/", 3).join("/");
  const isDefault = (ref: string): boolean =>
    heads.includes(ref) ||
    (/^refs\/remotes\/[^/]+\/(main|master)$/.test(ref) &&
      !heads.some((head) => remoteOf(head) === remoteOf(ref)));
  const shared = [...refs.keys()].find((ref) => ref.startsWith("refs/tags/") || isDefault(ref));
  if (shared)
    throw new UserError(
      `${shared.startsWith("refs/tags/") ? "the tag" : "the default branch"} ${shortName(shared)} has commits that would be rewritten`,
      `Take only the later ones, with \`--since ${shortName(shared)}\`.`,
    );
  return {
    local: new Map([...refs].filter(([ref]) => ref.startsWith("refs/heads/"))),
    remote: [...refs.keys()].filter((ref) => ref.startsWith("refs/remotes/")),
  };
}

/**
 * The changed commits and their descendants, which get new ids too. `oldest` are the changed commits with no
 * affected parent.
 */
export function withDescendants(
  commits: readonly Commit[],
  changed: ReadonlySet<Commit>,
): { affected: Commit[]; oldest: Commit[] } {
  const affected = new Map<string, Commit>();
  const oldest: Commit[] = [];
  for (const commit of commits) {
    const follows = commit.parents.some((id) => affected.has(id));
    if (follows || changed.has(commit)) affected.set(commit.id, commit);
    if (!follows && changed.has(commit)) oldest.push(commit);
  }
  return { affected: [...affected.values()], oldest };
}
