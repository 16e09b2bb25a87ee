/** What is staged. Its results go into the index, and then onto the disk. */
import { type Index, readIndex } from "../git/read-index.ts";
import { type EntryChange, refreshEntries } from "../git/update-index.ts";
import { byPath, changedAmong, differs, type Draft, draftOf } from "../pipeline/draft.ts";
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
import { stampOf } from "../system/stamp.ts";
import type { Finding, ToolFinding } from "../tool/finding.ts";
import { mirror } from "./mirror.ts";
import { prepareStaging, stage } from "./stage.ts";
import { treeSource } from "./tree-source.ts";
import { planWorkingCopies } from "./working-copies.ts";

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

    // It keeps to its own files, and gains those that have been staged since.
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

/** The results become entries of one tree. So after any failure none is staged. */
async function writeResults(workspace: Workspace, formatted: Formatted): Promise<Written> {
  const { hasFailed: isHeldBack } = formatted;
  const changed = changedAmong(formatted.drafts);
  const kept = changed.filter(isKeptOnDisk);
  if (isHeldBack && kept.length === 0) return { files: [], findings: [], isHeldBack };
  const mayNotStage = !isHeldBack && !workspace.project.invocation.intent.mayStage;
  const unstaged = mayNotStage
    ? changed.filter((draft) => draft.onlyIn !== "disk" && differs(draft))
    : [];
  const drafts = byPath([
    ...(isHeldBack ? kept : formatted.drafts.values()),
    // Such a draft can be written nowhere, so it goes back to what it was.
    ...unstaged.map((draft): Draft =>
      draft.onlyIn ? draftOf(draft.original) : { ...draft, onlyIn: "disk" },
    ),
  ]);
  const written = await writeStaged(workspace, { ...formatted, drafts });
  const findings = [...written.findings, ...kept.map(keptOnDisk), ...unstaged.map(notStaged)];
  return { ...written, findings, isHeldBack };
}

const notStaged = ({ path }: Draft): Finding => ({
  severity: "error",
  path,
  message: "its changes are not staged, as a hook of pre-commit or prek must leave the index alone",
  next: "Stage them with `git add`, and commit again. If the fixes are rolled back, run `tidyhook fix --staged`.",
});

/** Under `on-change: keep`: a command has changed this tracked file, which is not part of the commit. */
const isKeptOnDisk = ({ onlyIn, original }: Draft): boolean =>
  onlyIn === "disk" && !!original.inGit;

const keptOnDisk = ({ path, tools }: Draft): ToolFinding => ({
  severity: "error",
  path,
  tool: tools.join(", "),
  message: "has changed this file, which is not part of the commit",
  next: "Look at the changes on disk, stage them with `git add`, and commit again. `tidyhook undo` takes them back.",
});

/** Both writes are prepared before either begins. */
export async function writeStaged(
  workspace: Workspace,
  formatted: Formatted,
  beforeWriting?: () => Promise<void>,
): Promise<Written> {
  const { project } = workspace;
  const { index } = workspace.source.view;
  project.repo.removeLeftovers();
  const changed = changedAmong(formatted.drafts);
  const staging = await prepareStaging(project, changed);
  const drafts = changed.filter(
    ({ path }) => !staging.refused.some((finding) => finding.path === path),
  );
  const plans = await planWorkingCopies(workspace, formatted, drafts);
  await beforeWriting?.();
  await stage(project, index, staging);
  const inIndex = new Set(staging.changes.map(({ draft }) => draft));
  const { files, findings, matching } = await mirror(project, drafts, plans, inIndex);
  // Without this, the next `git status` is only slower.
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
