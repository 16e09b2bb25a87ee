/** Moves branches and notes to the new ids of the rewritten commits. */
import { currentBranch, forkPoint, identity, revList } from "../../git/history.ts";
import type { Commit } from "../../git/objects.ts";
import { listRefs, type RefChange, shortName } from "../../git/refs.ts";
import type { Repository } from "../../git/repository.ts";
import { branchesInOtherWorktrees } from "../../git/worktrees.ts";
import type { ReportedFinding } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import { present } from "../../system/invariant.ts";
import { firstFew, plural, shellQuote } from "../../system/text.ts";
import type { refsHolding } from "./range.ts";

export async function planRefs(
  repo: Repository,
  { local, remote }: Awaited<ReturnType<typeof refsHolding>>,
  ids: ReadonlyMap<string, string>,
): Promise<{ moves: RefChange[]; notes: ReportedFinding[] }> {
  const current = await currentBranch(repo);
  const own = current === undefined ? "HEAD" : `refs/heads/${current}`;
  const inUse = await branchesInOtherWorktrees(repo);
  if (inUse.has(own))
    throw new UserError(
      `another worktree has ${shortName(own)} too`,
      "Switch that one to another branch.",
    );
  const moves: RefChange[] = [];
  const notes: ReportedFinding[] = [];
  const say = (severity: "note" | "warning", message: string): unknown =>
    notes.push({ severity, tool: "branches", message });
  for (const [ref, before] of new Map([...local, [own, present(repo.head, "HEAD")]])) {
    const [after, name] = [ids.get(before), shortName(ref)];
    if (ref !== own && !after)
      say(
        "warning",
        `${name} grows out of the old commits. Move it with \`${await rebaseCommand(repo, ref, ids)}\`. If that stops, \`tidyhook resolve --continue\` settles the formatting.`,
      );
    else if (inUse.has(ref))
      say("warning", `${name} stays on the old commits, as another worktree has it`);
    else if (after) moves.push({ ref, before, after });
  }
  const along = moves.filter(({ ref }) => ref !== own).map(({ ref }) => shortName(ref));
  if (along.length > 0) say("note", `moved along: ${along.join(", ")}`);
  if (remote.length > 0)
    say(
      "note",
      `${remote.map(shortName).join(", ")} has the old commits, so a push has to be forced: \`git push --force-with-lease\``,
    );
  return { moves, notes };
}

/** A plain rebase would replay the old commits too. */
async function rebaseCommand(
  repo: Repository,
  ref: string,
  ids: ReadonlyMap<string, string>,
): Promise<string> {
  const old = await forkPoint(repo, ref);
  const short = (id: string): string => id.slice(0, 12);
  return `git rebase --onto ${short(ids.get(old) ?? old)} ${short(old)} ${shellQuote(shortName(ref))}`;
}

/** Warns of other authors' pushed commits. The authors have these commits, and would have to rebase. */
export async function othersPushedCommits(
  repo: Repository,
  rewritten: readonly Commit[],
): Promise<ReportedFinding[]> {
  const { email = "" } = (await identity(repo, "AUTHOR")) ?? {};
  const unpushed = new Set(
    await revList(repo, ["HEAD", "--not", "--remotes", ...parentsBefore(rewritten)]),
  );
  const authors = rewritten
    .filter(({ id }) => !unpushed.has(id))
    .flatMap(({ headers }) => /^author .*<(.*)>/m.exec(headers.join("\n"))?.[1] ?? [])
    .map((author) => Buffer.from(author, "latin1").toString())
    .filter((author) => author.toLowerCase() !== email.toLowerCase());
  if (authors.length === 0) return [];
  return [
    {
      severity: "warning",
      tool: "branches",
      message: `this has rewritten ${plural(authors.length, "pushed commit")} by ${firstFew([...new Set(authors)])}`,
      next: "Ask them before you force a push. `tidyhook undo` takes the rewrite back.",
    },
  ];
}

/** Where the walk through history can end. */
function parentsBefore(commits: readonly Commit[]): string[] {
  const ids = new Set(commits.map(({ id }) => id));
  return [...new Set(commits.flatMap(({ parents }) => parents))].filter((id) => !ids.has(id));
}

/**
 * Git copies notes only if the config says which notes. Nobody would want to lose notes here, so the default
 * is all notes.
 */
export async function copyNotes(repo: Repository, pairs: Buffer): Promise<void> {
  if ((await listRefs(repo, ["--count=1", "refs/notes"])).size === 0) return;
  const config = await repo.config();
  const defaults = [
    ["notes.rewriteref", "refs/notes/*"],
    ["notes.rewritemode", "overwrite"],
  ].filter(([key = ""]) => !config.has(key));
  await repo.git(
    [
      ...defaults.flatMap((setting) => ["-c", setting.join("=")]),
      "notes",
      "copy",
      "--for-rewrite=rebase",
    ],
    { input: pairs },
  );
}
