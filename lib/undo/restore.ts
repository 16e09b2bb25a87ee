/** Takes back a run's changes, wherever the state is still as the run left it. */
import { writeBlobs } from "../git/blobs.ts";
import { readStatus } from "../git/changes.ts";
import type { RefChange } from "../git/refs.ts";
import { openRepository } from "../git/repository.ts";
import { readIndex } from "../git/read-index.ts";
import {
  differences,
  type EntryChange,
  refreshEntries,
  updateEntries,
} from "../git/update-index.ts";
import type { Invocation } from "../invocation.ts";
import { asUserError } from "../system/errors.ts";
import type { Stored } from "../system/scratch.ts";
import { isGone, modeOf, readWorkingFile } from "../system/working-file.ts";
import type { Finding } from "../tool/finding.ts";
import { withBlobs } from "./log.ts";
import { markUndone, readSaved, type UndoRecord } from "./record.ts";
import { type FileReplacement, replaceWorkingFiles } from "./replace.ts";
import { type Refuse, restoreRefs, restoreUnmerged } from "./restore-history.ts";

export interface Undone {
  refs: RefChange[];
  index: string[];
  working: string[];
  failures: Finding[];
}

/** What `undo` overwrites goes into a new undo record. */
export async function undo(invocation: Invocation, record: UndoRecord): Promise<Undone> {
  let { repo } = invocation;
  repo.removeLeftovers();
  const failures: Finding[] = [];
  const refuse: Refuse = (path, cause, saved) => {
    const detail = saved && `the saved copy is ${record.directory}/${saved}`;
    failures.push({ severity: "error", path, message: `not restored: ${cause}`, detail });
  };
  const refs = await restoreRefs(invocation, record, refuse);
  if (refs.length > 0) repo = await openRepository(repo.root, repo.env);
  const { restored, refused } = await restoreUnmerged(repo, record, refuse);
  // The files of a rewritten branch belong to its old commits.
  const isElsewhere = record.refs.length > 0 && repo.head !== record.head;
  const rest = {
    ...record,
    index: isElsewhere ? [] : record.index,
    working: record.working.filter(({ path }) => !isElsewhere && !refused.has(path)),
  };
  const writer = { repo, scratch: invocation.scratch, undo: invocation.undo };
  const index = await restoreIndex(writer, rest, refuse);
  const working = await restoreFiles(writer, rest, refuse);
  await refreshEntries(
    repo,
    index.flatMap(({ after }) => after ?? []),
  );
  markUndone(record);
  return { refs, index: [...restored, ...index.map(({ path }) => path)], working, failures };
}

type Writer = Pick<Invocation, "repo" | "scratch" | "undo">;

async function restoreIndex(
  invocation: Writer,
  record: UndoRecord,
  refuse: Refuse,
): Promise<EntryChange[]> {
  const { repo, scratch } = invocation;
  const index = await readIndex(repo);
  const stagedPaths = new Set(index.sinceHead.map(({ path }) => path));
  const isSameHead = repo.head === record.head;

  // A run that was killed could not take back what its in-place tool did to the index.
  const left =
    record.savedIndex && isSameHead
      ? (await readIndex(repo.withIndex(scratch.store(readSaved(record, record.savedIndex)).file)))
          .tree
      : index.tree;
  // But what looks like a `git add` of another file may have been staged since.
  const { unstagedPaths } =
    left === index.tree ? { unstagedPaths: new Set() } : await readStatus(repo);
  const isTools = ({ path, before }: EntryChange): boolean =>
    !before ||
    !stagedPaths.has(path) ||
    unstagedPaths.has(path) ||
    record.working.some((file) => file.path === path);
  const changes = new Map(
    differences(index.tree, left)
      .filter(isTools)
      .map((change) => [change.path, change]),
  );
  const blobs: Stored[] = [];
  for (const { path, before, after } of record.index) {
    if (!isSameHead && !stagedPaths.has(path)) continue;
    const entry = left.entries.get(path);
    const blob = before?.saved ? scratch.store(readSaved(record, before.saved)) : undefined;
    const oid = blob ? repo.objectId("blob", blob.read()) : before?.oid;
    if (entry?.oid === after?.oid) {
      const mode = before?.mode ?? entry?.mode ?? "100644";
      const old = oid ? { ...entry, path, mode, oid } : undefined;
      changes.set(path, { path, before: index.tree.entries.get(path), after: old });
      if (blob) blobs.push(blob);
    } else if (entry?.oid !== oid && stagedPaths.has(path))
      refuse(path, "something else has been staged for it since", before?.saved);
  }
  // The old blobs may have been pruned.
  await writeBlobs(repo, blobs);
  if (changes.size > 0) {
    invocation.undo.add({ index: await withBlobs(invocation, [...changes.values()]) });
    await updateEntries(repo, index, [...changes.values()]);
  }
  return [...changes.values()];
}

async function restoreFiles(
  invocation: Writer,
  record: UndoRecord,
  refuse: Refuse,
): Promise<string[]> {
  const { repo, scratch } = invocation;
  const replacements = record.working.flatMap(
    ({ path, before, mode, after }): FileReplacement[] => {
      const bytes = readWorkingFile(repo.root, path, 2 ** 31 - 1);
      const now = typeof bytes === "string" ? undefined : scratch.store(bytes);
      const holds = (hash?: string): boolean =>
        hash ? now?.hash === hash : isGone(repo.root, path);
      if (holds(before) && (!before || !mode || mode === modeOf(repo.root, path))) return [];
      // After a kill, nothing tells the tool's work from a later edit, unless a commit has followed.
      const isAsLeft =
        after === "unknown" ? repo.head === record.head && holds(now?.hash) : holds(after);
      try {
        const saved = before === undefined ? undefined : scratch.store(readSaved(record, before));
        if (isAsLeft) return [{ path, before: now, after: saved, mode }];
        if (!holds(before)) refuse(path, "it has been edited since", before);
      } catch (error) {
        refuse(path, asUserError(error).message, before);
      }
      return [];
    },
  );
  const refusals = await replaceWorkingFiles(invocation, replacements);
  return replacements.flatMap(({ path, after }) => {
    const refusal = refusals.get(path);
    if (!refusal) return [path];
    refuse(path, refusal === "edited" ? "it has been edited since" : refusal.message, after?.hash);
    return [];
  });
}
