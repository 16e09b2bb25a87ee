/** Writes the undo record of this run: before the first write, and again before each later one. */
import fs from "node:fs";
import { readBlobs } from "../git/blobs.ts";
import type { Repository } from "../git/repository.ts";
import { SUBMODULE } from "../git/tree.ts";
import type { EntryChange } from "../git/update-index.ts";
import { ownedName, removeAll, type Scratch, type Stored } from "../system/scratch.ts";
import { writeAtomically } from "../system/working-file.ts";
import { hasChanges, recordDirectory, recordIds, type RunFile } from "./record.ts";

const KEPT_RUNS = 20;

/** Writes that are about to be made. With no `before` or `after`, there is no file. */
export interface Writes {
  /** `blob` is the content of the old entry. */
  index?: readonly (EntryChange & { blob?: Stored })[];
  working?: readonly { path: string; before?: Stored; mode?: number; after?: Stored | "unknown" }[];
  kept?: readonly { path: string; content: Stored }[];
  savedIndex?: Stored;
  refs?: RunFile["refs"];
  conflicts?: RunFile["conflicts"];
  hooks?: RunFile["hooks"];
}

type RecordedWrites = Omit<RunFile, "version" | "time" | "command" | "head">;

export class UndoLog {
  directory: string | undefined;
  private entries: RecordedWrites = { index: [], working: [], kept: [], refs: [], conflicts: [] };
  private previous = this.entries;

  /** `command` is shown by `undo --list`. */
  constructor(
    private readonly repo: Repository,
    private readonly command: string,
  ) {}

  get hasChanges(): boolean {
    return hasChanges(this.entries);
  }

  add(writes: Writes): void {
    this.previous = this.entries;
    if (Object.values(writes).flat().length > 0) this.save(writes);
  }

  /** For when the last writes did not happen after all, or have only now become known. */
  replaceLast(writes: Writes = {}): void {
    const old = namesIn(this.entries);
    this.save(writes);
    const needed = namesIn(this.entries);
    for (const name of old)
      if (this.directory && !needed.has(name)) removeAll(`${this.directory}/${name}`);
  }

  /** Removes the oldest records, if this run has added one. */
  prune(): void {
    if (!this.directory) return;
    for (const id of recordIds(this.repo).slice(KEPT_RUNS))
      removeAll(recordDirectory(this.repo, id));
  }

  private save(writes: Writes): void {
    const { repo, command } = this;
    const { index = [], working = [], kept = [], savedIndex } = lasting(repo, writes);
    const entries = merged(this.previous, { ...writes, index, working, kept, savedIndex });
    if (namesIn(entries).size === 0 && !hasChanges(entries)) {
      if (this.directory) removeAll(this.directory);
      this.directory = undefined;
      this.entries = entries;
      return;
    }
    const run: RunFile = {
      version: 2,
      time: new Date().toISOString(),
      command,
      head: repo.head,
      ...entries,
    };
    const contents = [
      ...index.map(({ blob }) => blob),
      ...working.map(({ before }) => before),
      ...kept.map(({ content }) => content),
      savedIndex,
    ].filter((content) => content !== undefined);
    const writeInto = (directory: string): void => {
      for (const content of new Set(contents)) {
        const file = `${directory}/${content.hash}`;
        const size = fs.statSync(file, { throwIfNoEntry: false })?.size;
        if (size !== content.size) fs.writeFileSync(file, content.read(), { mode: 0o600 });
      }
      writeAtomically(`${directory}/run.json`, JSON.stringify(run), 0o600);
    };
    if (this.directory) writeInto(this.directory);
    else this.directory = createRecord(repo, writeInto);
    this.entries = entries;
  }
}

/** Git commits a temporary index or drops it, so `undo` will have nothing to put back in that index. */
function lasting(repo: Repository, writes: Writes): Writes {
  if (!repo.indexFile.endsWith(".lock")) return writes;
  const blobs = (writes.index ?? []).flatMap(({ path, blob }) =>
    blob ? [{ path, content: blob }] : [],
  );
  return { working: writes.working, kept: [...(writes.kept ?? []), ...blobs] };
}

/**
 * A path that is written twice keeps its first `before`, so that one undo takes back the whole run. But if a
 * file was saved in between, undo goes back only to that save.
 */
function merged(earlier: RecordedWrites, later: Writes): RecordedWrites {
  const index = new Map(earlier.index.map((entry) => [entry.path, entry]));
  for (const { path, before, after, blob } of later.index ?? []) {
    const first = index.get(path) ?? {
      before: before && { mode: before.mode, oid: before.oid, saved: blob?.hash },
    };
    index.set(path, { ...first, path, after: after && { mode: after.mode, oid: after.oid } });
  }
  const kept = [
    ...earlier.kept,
    ...(later.kept ?? []).map(({ path, content }) => ({ path, saved: content.hash })),
  ];
  const working = new Map(earlier.working.map((entry) => [entry.path, entry]));
  for (const { path, before, mode, after } of later.working ?? []) {
    const first = working.get(path);
    const start =
      first && first.after === before?.hash ? { mode, ...first } : { before: before?.hash, mode };
    for (const saved of [first?.before, before?.hash])
      if (saved && saved !== start.before) kept.push({ path, saved });
    working.set(path, { ...start, path, after: after === "unknown" ? after : after?.hash });
  }
  return {
    index: [...index.values()],
    working: [...working.values()],
    kept,
    refs: [...earlier.refs, ...(later.refs ?? [])],
    conflicts: [...earlier.conflicts, ...(later.conflicts ?? [])],
    hooks: later.hooks ?? earlier.hooks,
    savedIndex: later.savedIndex?.hash,
  };
}

function namesIn({ index, working, kept, savedIndex }: RecordedWrites): Set<string> {
  const names = [
    ...index.map(({ before }) => before?.saved),
    ...working.map(({ before }) => before),
    ...kept.map(({ saved }) => saved),
    savedIndex,
  ];
  return new Set(names.filter((name) => name !== undefined));
}

/** A record gets its number only when it is complete. */
function createRecord(repo: Repository, writeInto: (directory: string) => void): string {
  const draft = `${repo.privateDirectory("new")}/${ownedName()}-undo`;
  const directory = `${repo.privateDirectory("undo")}/${(recordIds(repo)[0] ?? 0) + 1}`;
  try {
    fs.mkdirSync(draft, { mode: 0o700 });
    writeInto(draft);
    fs.renameSync(draft, directory);
  } finally {
    removeAll(draft);
  }
  return directory;
}

/** A larger blob is left to git, which keeps it for two weeks. */
const MAX_BLOB = 16 * 2 ** 20;

/** Changes to the index with their old contents, as `Writes` has them. */
export async function withBlobs(
  { repo, scratch }: { repo: Repository; scratch: Scratch },
  changes: readonly EntryChange[],
): Promise<NonNullable<Writes["index"]>> {
  const oids = changes.flatMap(({ before }) =>
    before && before.mode !== SUBMODULE ? before.oid : [],
  );
  const blobs = await readBlobs(repo, oids, MAX_BLOB, (bytes) => scratch.store(bytes));
  return changes.map((change) => ({
    ...change,
    blob: change.before && blobs.get(change.before.oid),
  }));
}
