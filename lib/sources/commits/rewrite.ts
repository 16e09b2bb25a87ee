/**
 * Replaces blobs, and gives each commit its new parents. Nothing is merged, so nothing conflicts.
 * The order of writes: objects, the undo record, the refs, the index, the files.
 */
import { mergeContents } from "../../git/blobs.ts";
import { assertUnlocked } from "../../git/edit-index.ts";
import { type Commit, subjectOf } from "../../git/objects.ts";
import { moveRefs } from "../../git/refs.ts";
import { runUserHook } from "../../git/run-hook.ts";
import { assertUnchanged } from "../../git/update-index.ts";
import { assign } from "../../pipeline/assign.ts";
import { changeOf, contentOf, type Draft, withContent } from "../../pipeline/draft.ts";
import type { Written } from "../../pipeline/source.ts";
import type { Project } from "../../project/project.ts";
import type { CommitChange, ReportedFinding } from "../../report/report.ts";
import { asUserError, UserError } from "../../system/errors.ts";
import type { Finding } from "../../tool/finding.ts";
import { prepareWrite } from "../index-source.ts";
import { copyNotes, othersPushedCommits, planRefs } from "./following.ts";
import { writeCommits, writeTrees } from "./new-objects.ts";
import { refsHolding, withDescendants } from "./range.ts";
import type { TidiedBranch } from "./results.ts";
import { assertUnsigned, signsCommits } from "./signatures.ts";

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
  const { affected, oldest } = withDescendants(range.commits, new Set(untidy.keys()));
  if (oldest.length === 0) return { commits: [], findings: [] };

  const holding = await refsHolding(
    repo,
    oldest.map(({ id }) => id),
  );
  const signs = await signsCommits(repo, gpgSign);
  if (!signs && gpgSign !== false) assertUnsigned(affected);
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
  const ofOthers = await othersPushedCommits(repo, affected);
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
    await moveRefs(repo, moves, `tidyhook ${invocation.intent.name} --commits`).catch(
      (error: unknown) => {
        invocation.undo.replaceLast();
        throw error;
      },
    );
  });
  const { output } = await runUserHook(repo, "post-rewrite", ["rebase"], scratch.store(pairs));
  const ofHook: ReportedFinding[] = output
    ? [{ severity: "note", tool: "post-rewrite", message: output }]
    : [];
  return { commits, findings: [...refused, ...ofOthers, ...notes, ...findings, ...ofHook] };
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

/** Writes the index and the disk. Staged work that does not parse gets the tip's formatting by a merge. */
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
  const { write } = await prepareWrite(run.workspace, {
    drafts,
    assignments,
    hasFailed: false,
    forWorkingCopies: run.forWorkingCopies,
  });
  await beforeWriting();
  const written = await write().catch((error: unknown) => {
    const { message, location } = asUserError(error);
    throw new UserError(
      `the branch has been rewritten, but the index still has the old text: ${message}`,
      "Once that is put right, run `tidyhook undo`, and then this command again.",
      location,
    );
  });
  return { ...written, findings: [...findings, ...written.findings] };
}
