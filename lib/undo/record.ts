/**
 * What a run is about to overwrite. A record is a directory with `run.json` and, for each old
 * content, a plain file named by its hash. docs/safety.md describes the format.
 */
import fs from "node:fs";
import * as v from "valibot";
import type { Repository } from "../git/repository.ts";
import { attempt, UserError } from "../system/errors.ts";
import { privatePath } from "../system/records.ts";
import { ownedName, removeAll, type Stored } from "../system/scratch.ts";
import { writeAtomically } from "../system/working-file.ts";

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

const recordsOf = (repo: Repository): string => privatePath(repo.gitDir, "undo");

/** Newest first. */
export function recordIds(repo: Repository): number[] {
  const names = attempt(() => fs.readdirSync(recordsOf(repo))) ?? [];
  return names
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => b - a);
}

/** Writes that a run is about to make. With no `before`, a file is new. */
export interface Writes {
  index: readonly { entry: { path: string }; before: Stored; oid: string }[];
  working: readonly { path: string; before: Stored | undefined; after: Stored }[];
}

type Entries = Pick<UndoRecord, "index" | "working">;

/** The record of one run. It is written before the first write, and again before each later one. */
export class UndoLog {
  private directory: string | undefined;
  private entries: Entries = { index: [], working: [] };
  private previous = this.entries;

  /** `command` is shown by `undo --list`. */
  constructor(
    private readonly repo: Repository,
    private readonly command: string,
  ) {}

  get hasRecord(): boolean {
    return this.directory !== undefined;
  }

  /** A file that is written twice keeps its first `before`, so that one undo takes back the whole run. */
  add({ index, working }: Writes): void {
    this.previous = this.entries;
    if (index.length + working.length === 0) return;
    const entries = {
      index: merged(
        this.entries.index,
        index.map(({ entry, before, oid }) => ({
          path: entry.path,
          before: before.hash,
          after: oid,
        })),
      ),
      working: merged(
        this.entries.working,
        working.map(({ path, before, after }) => ({
          path,
          before: before?.hash,
          after: after.hash,
        })),
      ),
    };
    this.save(
      entries,
      [...index, ...working].flatMap(({ before }) => before ?? []),
    );
  }

  /** For writes that did not happen after all. */
  dropLast(): void {
    this.save(this.previous);
  }

  /** For files that were saved because an in-place fixer might have changed them. */
  dropUnchanged(): void {
    const { index, working } = this.entries;
    this.save({ index, working: working.filter(({ before, after }) => before !== after) });
  }

  private save(entries: Entries, contents: readonly Stored[] = []): void {
    const { repo, command } = this;
    this.entries = entries;
    if (entries.index.length + entries.working.length === 0) {
      if (this.directory) removeAll(this.directory);
      this.directory = undefined;
      return;
    }
    const run: v.InferOutput<typeof runSchema> = {
      version: 1,
      time: new Date().toISOString(),
      command,
      head: repo.head,
      ...entries,
    };
    const writeInto = (directory: string): void => {
      for (const content of new Set(contents)) {
        const file = `${directory}/${content.hash}`;
        if (!fs.existsSync(file)) fs.writeFileSync(file, content.read(), { mode: 0o600 });
      }
      writeAtomically(`${directory}/run.json`, JSON.stringify(run), 0o600);
    };
    if (this.directory) writeInto(this.directory);
    else this.directory = createRecord(repo, writeInto);
  }
}

function merged<T extends { path: string; after: string }>(
  earlier: readonly T[],
  later: readonly T[],
): T[] {
  const entries = new Map(earlier.map((entry) => [entry.path, entry]));
  for (const entry of later)
    entries.set(entry.path, { ...(entries.get(entry.path) ?? entry), after: entry.after });
  return [...entries.values()];
}

/** A record gets its number only when it is complete. */
function createRecord(repo: Repository, writeInto: (directory: string) => void): string {
  const draft = `${repo.privateDirectory("new")}/${ownedName()}-undo`;
  const [newest = 0, ...older] = recordIds(repo);
  const directory = `${repo.privateDirectory("undo")}/${newest + 1}`;
  try {
    fs.mkdirSync(draft, { mode: 0o700 });
    writeInto(draft);
    fs.renameSync(draft, directory);
  } finally {
    removeAll(draft);
  }
  for (const id of older.slice(KEPT_RUNS - 2)) removeAll(`${recordsOf(repo)}/${id}`);
  return directory;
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
