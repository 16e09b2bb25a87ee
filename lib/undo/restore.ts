import fs from "node:fs";
import { writeBlobs } from "../git/blobs.ts";
import { changesSince } from "../git/changes.ts";
import type { Repository } from "../git/repository.ts";
import { readIndex } from "../git/staged.ts";
import { refreshEntries, updateEntries } from "../git/update-index.ts";
import { asUserError, attempt, UserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { readWorkingFile, replaceWorkingFile } from "../system/working-file.ts";
import type { Finding } from "../tool/finding.ts";
import { markUndone, type UndoRecord } from "./record.ts";

export interface Undone {
  index: string[];
  working: string[];
  failures: Finding[];
}

/** Puts back what a run changed, wherever that is still as the run left it. */
export async function undo(repo: Repository, record: UndoRecord): Promise<Undone> {
  repo.removeLeftovers();
  const failures: Finding[] = [];
  const refuse = (path: string, cause: string, saved: string | undefined): void => {
    const detail = saved && `the saved copy is ${record.directory}/${saved}`;
    failures.push({ severity: "error", path, message: `not restored: ${cause}`, detail });
  };

  const index = await readIndex(repo);
  const uncommitted =
    repo.head === record.head
      ? undefined
      : new Set((await changesSince(repo, repo.head, "index")).map(({ path }) => path));
  const updates = record.index.flatMap(({ path, before, after }) => {
    if (uncommitted && !uncommitted.has(path)) return [];
    const entry = index.tree.entries.get(path);
    const oid = repo.objectId("blob", readSaved(record, before));
    if (entry?.oid === after) return [{ entry, oid, file: `${record.directory}/${before}` }];
    if (entry?.oid !== oid) refuse(path, "something else has been staged for it since", before);
    return [];
  });
  // The old blobs may have been pruned.
  await writeBlobs(repo, updates);
  if (updates.length > 0) await updateEntries(repo, index, updates);

  const working = record.working.filter(({ path, before, after }) => {
    const now = readWorkingFile(repo.root, path, 2 ** 31 - 1);
    if (typeof now === "string" ? now === "absent" && !before : digest(now) === before)
      return false;
    try {
      const saved = before === undefined ? undefined : readSaved(record, before);
      const isAsLeft = typeof now !== "string" && digest(now) === after;
      if (
        isAsLeft &&
        replaceWorkingFile(repo.root, repo.privateDirectory("new"), {
          path,
          before: now,
          after: saved,
        })
      )
        return true;
      refuse(path, "it has been edited since", before);
    } catch (error) {
      refuse(path, asUserError(error).message, before);
    }
    return false;
  });
  await refreshEntries(
    repo,
    updates.map(({ entry }) => entry),
  );
  if (failures.length === 0) markUndone(record);
  return {
    index: updates.map(({ entry }) => entry.path),
    working: working.map(({ path }) => path),
    failures,
  };
}

function readSaved({ directory }: UndoRecord, hash: string): Buffer {
  const bytes = attempt(() => fs.readFileSync(`${directory}/${hash}`));
  if (bytes && digest(bytes) === hash) return bytes;
  throw new UserError(
    `the saved copy ${directory}/${hash} is missing or damaged`,
    "Pick another run from `tidyhook undo --list`.",
  );
}
