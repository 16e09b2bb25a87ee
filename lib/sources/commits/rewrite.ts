/**
 * Replaces blobs, and gives each commit its new parents. Nothing is merged, so nothing conflicts.
 * The order of writes: objects, the undo record, the refs, the index, the files.
 */
import { mergeContents } from "../../git/blobs.ts";
import { assertUnlocked } from "../../git/edit-index.ts";
import { type Commit, isSignature, subjectOf } from "../../git/objects.ts";
import { moveRefs } from "../../git/refs.ts";
import { runUserHook } from "../../git/run-hook.ts";
import { assertUnchanged } from "../../git/update-index.ts";
import { assign } from "../../pipeline/assign.ts";
import { changeOf, contentOf, type Draft, withContent } from "../../pipeline/draft.ts";
import type { Written } from "../../pipeline/source.ts";
import type { Project } from "../../project/project.ts";
import { type CommitChange, type ReportedFinding, SHORT_ID } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import type { Finding } from "../../tool/finding.ts";
import { prepareWrite } from "../index-source.ts";
import { copyNotes, planRefs } from "./following.ts";
import { writeCommits, writeTrees } from "./new-objects.ts";
import { refsHolding } from "./range.ts";
import type { TidiedBranch } from "./results.ts";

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

/** The index and the disk. Staged work that does not parse gets the tip's formatting by a merge. */
async function writeDescendants(
  { repo, scratch }: Project,
  { inIndex, run }: TidiedBranch,
  beforeWriting: () => Promise<void>,
): Promise<Written> {
  const drafts = new Map<string, Draft>();
  const findings: Finding[] = [];
  for (const { draft, ofTip } of inIndex) {
    const { path, hasFailed } = draft;
    const sides = {
      ours: contentOf(draft),
      base: ofTip.original.content,
      theirs: contentOf(ofTip),
    };
    const merged = hasFailed ? await mergeContents(repo, sides) : undefined;
    if (merged)
      drafts.set(path, { ...withContent(draft, scratch.store(merged)), hasFailed: false });
    else if (hasFailed)
      findings.push({
        severity: "warning",
        path,
        message: "left alone in the index and on disk: its staged text cannot be tidied yet",
      });
    else drafts.set(path, draft);
  }
  const { assignments } = await assign(run.fixers, [...drafts.values()]);
  const { write } = await prepareWrite(run.workspace, { drafts, assignments, hasFailed: false });
  await beforeWriting();
  const written = await write();
  return { ...written, findings: [...findings, ...written.findings] };
}
