/**
 * Replaces blobs, and gives each commit its new parents. Nothing is merged, so nothing conflicts.
 * The order of writes: objects, the undo record, the refs, the index, the files.
 */
import { mergeContents, writeBlobs } from "../../git/blobs.ts";
import { assertUnlocked } from "../../git/edit-index.ts";
import { currentBranch } from "../../git/history.ts";
import {
  type Commit,
  commitBytes,
  editTrees,
  isSignature,
  signCommit,
  subjectOf,
  type TreeEdit,
} from "../../git/objects.ts";
import {
  branchesInOtherWorktrees,
  listRefs,
  moveRefs,
  type RefChange,
  shortName,
} from "../../git/refs.ts";
import type { Repository } from "../../git/repository.ts";
import { runUserHook } from "../../git/run-hook.ts";
import { assertUnchanged } from "../../git/update-index.ts";
import { changeOf, type Draft } from "../../pipeline/draft.ts";
import type { Written } from "../../pipeline/source.ts";
import type { Project } from "../../project/project.ts";
import { type CommitChange, type ReportedFinding, SHORT_ID } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import type { Stored } from "../../system/scratch.ts";
import type { Finding } from "../../tool/finding.ts";
import { storeBlobs } from "../stage.ts";
import { writeStaged } from "../staged.ts";
import { type Range, refsHolding } from "./range.ts";
import type { TidiedBranch } from "./tidy.ts";

export interface Rewritten {
  commits: CommitChange[];
  findings: ReportedFinding[];
}

export async function rewriteBranch(
  project: Project,
  branch: TidiedBranch,
  { gpgSign }: { gpgSign?: boolean },
): Promise<Rewritten> {
  const { repo, scratch, invocation } = project;
  const { range, untidy } = branch;
  const affected = new Set<string>();
  const oldest: Commit[] = [];
  for (const commit of range.commits) {
    const follows = commit.parents.some((id) => affected.has(id));
    if (follows || untidy.has(commit)) affected.add(commit.id);
    if (!follows && untidy.has(commit)) oldest.push(commit);
  }
  if (oldest.length === 0) return { commits: [], findings: [] };

  const holding = await refsHolding(
    repo,
    oldest.map(({ id }) => id),
  );
  const signs = gpgSign ?? (await repo.flag("commit.gpgsign")) ?? false;
  const signed = range.commits.find(
    ({ id, headers }) => affected.has(id) && headers.some(isSignature),
  );
  if (signed && !signs && gpgSign !== false)
    throw new UserError(
      `${signed.id.slice(0, SHORT_ID)} would lose its signature`,
      "Add --gpg-sign to sign the new commits, or --no-gpg-sign to go without.",
    );
  const inRange = new Set(range.commits.map(({ id }) => id));
  const base = range.commits.flatMap(({ parents }) => parents).findLast((id) => !inRange.has(id));
  const allowed = await runUserHook(
    repo,
    "pre-rebase",
    [base ?? "--root"],
    scratch.store(Buffer.alloc(0)),
  );
  if (!allowed.hasPassed)
    throw new UserError(
      `the pre-rebase hook has refused\n${allowed.output}`.trim(),
      "Nothing was changed.",
    );

  const { trees, refused } = await writeTrees(project, branch);
  const { ids, dropped } = await writeCommits(project, range, trees, signs);
  const { moves, notes } = await planRefs(repo, holding, ids);
  if (moves.length === 0) return { commits: [], findings: refused };
  const commits = range.commits
    .filter(({ id }) => ids.has(id))
    .map((commit) =>
      commitChange(commit, untidy.get(commit), dropped.has(commit.id) ? null : ids.get(commit.id)),
    );
  const pairs = Buffer.from(
    commits.map(({ id, newId }) => (newId ? `${id} ${newId}\n` : "")).join(""),
  );

  const { findings } = await writeDescendants(project, branch, async () => {
    await assertUnlocked(repo);
    await assertUnchanged(repo, project.index);
    await copyNotes(repo, pairs);
    invocation.undo.add({ refs: moves });
    await moveRefs(repo, moves, "tidyhook fix --commits").catch((error: unknown) => {
      invocation.undo.replaceLast();
      throw error;
    });
  });
  const { output } = await runUserHook(repo, "post-rewrite", ["rebase"], scratch.store(pairs));
  const ofHook: ReportedFinding[] = output
    ? [{ severity: "note", tool: "post-rewrite", message: output }]
    : [];
  return { commits, findings: [...refused, ...notes, ...findings, ...ofHook] };
}

export function commitChange(
  commit: Commit,
  drafts: readonly Draft[] = [],
  newId?: string | null,
): CommitChange {
  return {
    id: commit.id,
    newId,
    subject: subjectOf(commit),
    files: drafts.map((draft) => changeOf(draft)),
  };
}

async function writeTrees(
  project: Project,
  branch: TidiedBranch,
): Promise<{ trees: Map<string, string>; refused: Finding[] }> {
  const drafts = new Set<Draft>();
  branch.walk((_, some) => some.forEach((draft) => drafts.add(draft)));
  const { oids, refused, stored } = await storeBlobs(project, [...drafts]);
  await stored;

  // A commit has all the files of those before it, so only some commits are in memory at a time.
  const trees = new Map<string, string>();
  const { commits } = branch.range;
  const step = Math.max(1, Math.floor(MAX_EDITS / drafts.size));
  for (let start = 0; start < commits.length; start += step) {
    const part = new Set(commits.slice(start, start + step));
    const edits: TreeEdit[] = [];
    branch.walk((commit, some) => {
      const blobs = part.has(commit)
        ? some.flatMap((draft) =>
            oids.has(draft) ? [[draft.path, oids.get(draft) ?? ""] as const] : [],
          )
        : undefined;
      if (blobs) edits.push({ tree: commit.tree, blobs: new Map(blobs) });
    });
    const ids = await editTrees(project.repo, project.scratch, edits);
    [...part].forEach(({ id, tree }, i) => trees.set(id, ids[i] ?? tree));
  }
  return { trees, refused };
}

const MAX_EDITS = 200_000;

/** `ids` has only the commits that change. One that is dropped has the id of its new parent. */
async function writeCommits(
  { repo, scratch }: Project,
  { commits, byId }: Range,
  trees: ReadonlyMap<string, string>,
  signs: boolean,
): Promise<{ ids: Map<string, string>; dropped: Set<string> }> {
  const [ids, dropped] = [new Map<string, string>(), new Set<string>()];
  const unsigned: Stored[] = [];
  for (const commit of commits) {
    const tree = trees.get(commit.id) ?? commit.tree;
    const parents = [...new Set(commit.parents.map((id) => ids.get(id) ?? id))];
    if (tree === commit.tree && !commit.parents.some((id) => ids.has(id))) continue;
    const only = commit.parents.length === 1 ? byId.get(commit.parents[0] ?? "") : undefined;
    if (only && commit.tree !== only.tree && tree === (trees.get(only.id) ?? only.tree)) {
      ids.set(commit.id, parents[0] ?? only.id);
      dropped.add(commit.id);
      continue;
    }
    const bytes = commitBytes({ ...commit, tree, parents });
    const id = signs
      ? await signCommit(repo, { ...commit, tree, parents })
      : repo.objectId("commit", bytes);
    if (!id)
      throw new UserError(
        `git cannot sign ${commit.id.slice(0, SHORT_ID)} again and keep all its headers`,
        "Add --no-gpg-sign to go without signatures.",
      );
    if (!signs) unsigned.push(scratch.store(bytes));
    ids.set(commit.id, id);
  }
  await writeBlobs(repo, unsigned, "commit");
  return { ids, dropped };
}

async function planRefs(
  repo: Repository,
  { local, remote }: Awaited<ReturnType<typeof refsHolding>>,
  ids: ReadonlyMap<string, string>,
): Promise<{ moves: RefChange[]; notes: ReportedFinding[] }> {
  const current = await currentBranch(repo);
  const own = current === undefined ? "HEAD" : `refs/heads/${current}`;
  const inUse = branchesInOtherWorktrees(repo);
  if (inUse.has(own))
    throw new UserError(
      `another worktree has ${shortName(own)} too`,
      "Switch that one to another branch.",
    );
  const moves: RefChange[] = [];
  const notes: ReportedFinding[] = [];
  const say = (severity: "note" | "warning", message: string): unknown =>
    notes.push({ severity, tool: "branches", message });
  for (const [ref, before] of new Map([...local, [own, repo.head ?? ""]])) {
    const [after, name] = [ids.get(before), shortName(ref)];
    if (ref !== own && !after)
      say(
        "warning",
        `${name} grows out of the old commits. Rebase it onto the new ones; \`tidyhook resolve --continue\` settles the formatting.`,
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

/** Git copies notes only where it is told which. Nobody would want to lose them here. */
async function copyNotes(repo: Repository, pairs: Buffer): Promise<void> {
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

/** The index and the disk. Staged work that does not parse gets the tip's formatting by a merge. */
async function writeDescendants(
  project: Project,
  { staged, formatter }: TidiedBranch,
  beforeWriting: () => Promise<void>,
): Promise<Written> {
  const drafts = new Map<string, Draft>();
  const findings: Finding[] = [];
  for (const {
    result: { draft },
    ofTip,
  } of staged) {
    const { path, original } = draft;
    const merged =
      draft.hasFailed &&
      (await mergeContents(project.repo, {
        ours: draft.content,
        base: ofTip.original.content,
        theirs: ofTip.content,
      }));
    // The version may have been read for a commit, which has no flags, and may have another mode.
    const entry = project.index.tree.entries.get(path);
    const own = {
      ...draft,
      byCommand: draft.byCommand && { mode: entry?.mode, isText: true },
      original: { ...original, staged: original.staged && entry && { ...original.staged, entry } },
    };
    if (merged)
      drafts.set(path, { ...own, hasFailed: false, content: project.scratch.store(merged) });
    else if (draft.hasFailed)
      findings.push({
        severity: "warning",
        path,
        message: "left alone in the index and on disk: its staged text cannot be tidied yet",
      });
    else drafts.set(path, own);
  }
  const versions = staged.map(({ version }) => version);
  const formatted = { drafts, assignments: await formatter.assignmentsFor(versions) };
  const written = await writeStaged(
    formatter.workspaceFor(versions),
    project.index,
    formatted,
    beforeWriting,
  );
  return { ...written, findings: [...findings, ...written.findings] };
}
