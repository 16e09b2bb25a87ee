/**
 * What a run is about to overwrite. A record is a directory with `run.json` and, for each old
 * content, a plain file named by its hash. docs/safety.md describes the format.
 */
import fs from "node:fs";
import * as v from "valibot";
import type { Repository } from "../git/repository.ts";
import { attempt, UserError } from "../system/errors.ts";
import { ownedName, type Stored } from "../system/scratch.ts";

const KEPT_RUNS = 20;
const hash = v.pipe(v.string(), v.hexadecimal());

const runSchema = v.object({
  version: v.literal(1),
  time: v.string(),
  command: v.string(),
  head: v.optional(hash),
  /** `before` names a saved file; `after` is the id of the blob that was staged. */
  index: v.array(v.object({ path: v.string(), before: hash, after: hash })),
  /** `before` is missing for a new file; `after` is the hash of what was written. */
  working: v.array(v.object({ path: v.string(), before: v.optional(hash), after: hash })),
});

export interface UndoRecord extends v.InferOutput<typeof runSchema> {
  id: number;
  directory: string;
  isUndone: boolean;
}

const recordsOf = (repo: Repository): string => `${repo.gitDir}/tidyhook/undo`;

/** Newest first. */
export function recordIds(repo: Repository): number[] {
  const names = attempt(() => fs.readdirSync(recordsOf(repo))) ?? [];
  return names
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => b - a);
}

/** The writes that a run is about to make. With no `before`, a file is new. */
export interface Writes {
  index: readonly { path: string; before: Stored; oid: string }[];
  working: readonly { path: string; before: Stored | undefined; after: Stored }[];
}

/** `command` is shown by `undo --list`. Undefined if there is nothing to write. */
export function saveUndoRecord(
  repo: Repository,
  command: string,
  writes: Writes,
): { discard(): void } | undefined {
  const { index } = writes;
  const working = writes.working.filter(({ before, after }) => before !== after);
  if (index.length + working.length === 0) return undefined;
  const run: v.InferOutput<typeof runSchema> = {
    version: 1,
    time: new Date().toISOString(),
    command,
    head: repo.head,
    index: index.map(({ path, before, oid }) => ({ path, before: before.hash, after: oid })),
    working: working.map(({ path, before, after }) => ({
      path,
      before: before?.hash,
      after: after.hash,
    })),
  };
  const contents = new Set([...index, ...working].map(({ before }) => before));

  // It gets its name only when it is complete.
  const draft = `${repo.privateDirectory("new")}/${ownedName()}-undo`;
  const [newest = 0, ...older] = recordIds(repo);
  const directory = `${repo.privateDirectory("undo")}/${newest + 1}`;
  try {
    fs.mkdirSync(draft, { mode: 0o700 });
    for (const content of contents)
      if (content) fs.writeFileSync(`${draft}/${content.hash}`, content.read(), { mode: 0o600 });
    fs.writeFileSync(`${draft}/run.json`, JSON.stringify(run), { mode: 0o600 });
    fs.renameSync(draft, directory);
  } finally {
    remove(draft);
  }
  for (const id of older.slice(KEPT_RUNS - 2)) remove(`${recordsOf(repo)}/${id}`);
  return { discard: () => remove(directory) };
}

function remove(directory: string): void {
  attempt(() => fs.rmSync(directory, { recursive: true, force: true }));
}

export function readUndoRecord(repo: Repository, id: number): UndoRecord {
  const directory = `${recordsOf(repo)}/${id}`;
  const text = attempt(() => fs.readFileSync(`${directory}/run.json`, "utf8"));
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), runSchema), text);
  if (!parsed.success) {
    const next = `The saved copies are plain files in ${directory}. Take what you need, and remove it.`;
    throw new UserError(`the record of run ${id} is damaged, or from a later tidyhook`, next);
  }
  return { ...parsed.output, id, directory, isUndone: fs.existsSync(`${directory}/undone`) };
}

export function markUndone({ directory }: UndoRecord): void {
  fs.writeFileSync(`${directory}/undone`, "", { mode: 0o600 });
}
