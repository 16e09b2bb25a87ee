/** The index as a source. The results go into the index, and then onto the disk. */
import { type Index, readIndex } from "../git/read-index.ts";
import { type EntryChange, refreshEntries } from "../git/update-index.ts";
import {
  byPath,
  changedAmong,
  differs,
  type Draft,
  isKept,
  keptTogether,
} from "../pipeline/draft.ts";
import {
  type ChangeSet,
  changeSetOf,
  type Formatted,
  type WorkingSource,
  type Workspace,
  type Written,
} from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { asUserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import { stampOf } from "../system/stamp.ts";
import { blockedOnDisk, forDiskAlone, keptOnDisk, notStaged } from "./disk-alone.ts";
import { mirror } from "./mirror.ts";
import { prepareStaging, stage } from "./stage.ts";
import { treeSource } from "./tree-source.ts";
import { planWorkingCopies, type WorkingCopyPlan } from "./working-copies.ts";

export const stagedChange = ({ changes, parents }: Index): ChangeSet =>
  changeSetOf(changes, parents);

export function indexSource(
  project: Project,
  change = stagedChange(project.index),
  index = project.index,
): WorkingSource {
  const { repo } = project;
  return {
    ...treeSource(project, { side: "index", tree: index.tree, index, stagedSettings: [] }, change),

    write: writeResults,

    // The new source keeps this source's files, and gains the files that have been staged since.
    async reread() {
      if (stampOf(repo.indexFile) === index.stamp) return this;
      const now = await readIndex(repo);
      const known = new Set([...change.files, ...index.changes].map(({ path }) => path));
      const changesNow = new Map(now.changes.map((each) => [each.path, each]));
      const files = [
        ...change.files
          .filter(({ path }) => now.tree.has(path) || changesNow.has(path))
          .map(
            (each) => changesNow.get(each.path) ?? { ...each, ...now.tree.entries.get(each.path) },
          ),
        ...now.changes.filter(({ path }) => !known.has(path)),
      ];
      return indexSource(project, { ...change, files, triggers: files }, now);
    },
  };
}

/** The results become entries of one tree. So after any failure no result is staged. */
async function writeResults(workspace: Workspace, formatted: Formatted): Promise<Written> {
  const { hasFailed: isHeldBack } = formatted;
  const { mayStage } = workspace.project.invocation.intent;
  const kept = isHeldBack
    ? keptTogether(formatted.drafts)
    : changedAmong(formatted.drafts).filter(isKept);
  if (isHeldBack && kept.length === 0) return { files: [], findings: [], isHeldBack };
  const unstaged =
    isHeldBack || mayStage
      ? []
      : changedAmong(formatted.drafts).filter((draft) => draft.onlyIn !== "disk" && differs(draft));
  const drafts = byPath([
    ...(isHeldBack ? [] : formatted.drafts.values()),
    ...[...kept, ...unstaged].map(forDiskAlone),
  ]);

  const { plans, write } = await prepareWrite(workspace, { ...formatted, drafts });
  const blocked = kept.flatMap((draft) =>
    blockedOnDisk(draft, plans.get(present(drafts.get(draft.path), draft.path))),
  );
  if (blocked.length > 0) return { files: [], findings: blocked, isHeldBack: true };
  const written = await write();
  const findings = [...written.findings, ...kept.flatMap(keptOnDisk), ...unstaged.map(notStaged)];
  return { ...written, findings, isHeldBack };
}

/** Both writes are prepared before either begins. */
export async function prepareWrite(
  workspace: Workspace,
  formatted: Formatted,
): Promise<{ plans: ReadonlyMap<Draft, WorkingCopyPlan>; write: () => Promise<Written> }> {
  const { project } = workspace;
  const { index } = workspace.source.view;
  project.repo.removeLeftovers();
  const changed = changedAmong(formatted.drafts);
  const staging = await prepareStaging(project, changed);
  const drafts = changed.filter(
    ({ path }) => !staging.refused.some((finding) => finding.path === path),
  );
  const plans = await planWorkingCopies(workspace, formatted, drafts);

  async function write(): Promise<Written> {
    await stage(project, index, staging);
    const inIndex = new Set(staging.changes.map(({ draft }) => draft));
    const { files, findings, matching } = await mirror(project, drafts, plans, inIndex);
    // A failure here is ignored: it only makes the next `git status` slower.
    await refreshEntries(
      project.repo,
      matching.flatMap(({ path, original, state, onlyIn }) =>
        state === "absent" || onlyIn ? [] : { ...original.inGit?.entry, path, mode: state.mode },
      ),
    ).catch(asUserError);
    return {
      files,
      findings: [...staging.refused, ...findings],
      leavesNothing: leavesNothingToCommit(index, staging.changes),
    };
  }
  return { plans, write };
}

/** Git has looked for something to commit before it ran the hook, and does not look again. */
function leavesNothingToCommit(
  { changes, parents }: Index,
  updates: readonly EntryChange[],
): boolean {
  const oids = new Map(updates.map(({ path, after }) => [path, after?.oid]));
  const isUndone = changes.every(
    ({ path, mode, before }) => before?.mode === mode && before.oid === oids.get(path),
  );
  return isUndone && parents.length === 1 && updates.length === changes.length;
}
