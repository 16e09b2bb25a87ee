/**
 * What a run has overwritten. A record is a directory with `run.json` and, for each old content, a
 * plain file named by its hash. docs/safety.md describes the format.
 */
import fs from "node:fs";
import * as v from "valibot";
import type { Repository } from "../git/repository.ts";
import { attempt, UserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { readJson } from "../system/json.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { privatePath } from "../system/records.ts";

const hash = v.pipe(v.string(), v.hexadecimal());
const path = v.string();
const header = { time: v.string(), command: v.string(), head: v.optional(hash) };

/** `saved` names a copy of the blob. Format 1 has no modes, and no id of the old blob. */
const indexEntry = v.optional(
  v.object({ mode: v.optional(v.string()), oid: v.optional(hash), saved: v.optional(hash) }),
);

/** Where `before` or `after` is missing, there was no entry or file. */
const version2 = v.object({
  version: v.literal(2),
  ...header,
  index: v.array(v.object({ path, before: indexEntry, after: indexEntry })),
  working: v.array(
    v.object({
      path,
      before: v.optional(hash),
      /** The old permissions, if the run may have changed them or removed the file. */
      mode: v.optional(v.number()),
      /** "unknown" while an in-place tool has the file. */
      after: v.optional(v.union([hash, v.literal("unknown")])),
    }),
  ),
  /** Texts that are saved, but that `undo` does not put back. */
  kept: v.array(v.object({ path, saved: hash })),
  /** The branches that `fix --commits` has moved. */
  refs: v.optional(v.array(v.object({ ref: v.string(), before: hash, after: hash })), []),
  /** The files that `resolve` has changed, each with the blob that it has staged. */
  conflicts: v.optional(
    v.array(
      v.object({
        path,
        stages: v.array(v.object({ stage: v.number(), mode: v.string(), oid: hash })),
        after: v.optional(hash),
      }),
    ),
    [],
  ),
  /** `init --yes` has installed the hooks, and has removed this `core.hooksPath`. Or `undo` has taken that back. */
  hooks: v.optional(
    v.object({ hooksPath: v.optional(v.string()), areRemoved: v.optional(v.boolean()) }),
  ),
  /** While an in-place tool runs: a copy of the index from before the tool started. */
  savedIndex: v.optional(hash),
});

export type RunFile = v.InferOutput<typeof version2>;

const version1 = v.pipe(
  v.object({
    version: v.literal(1),
    ...header,
    index: v.array(v.object({ path, before: hash, after: hash })),
    working: v.array(v.object({ path, before: v.optional(hash), after: hash })),
  }),
  v.transform((run): RunFile => ({
    ...run,
    version: 2,
    index: run.index.map(({ path, before, after }) => ({
      path,
      before: { saved: before },
      after: { oid: after },
    })),
    kept: [],
    refs: [],
    conflicts: [],
  })),
);

export interface UndoRecord extends RunFile {
  id: number;
  directory: string;
  isUndone: boolean;
}

export const recordDirectory = (repo: Repository, id: number): string =>
  `${privatePath(repo.gitDir, "undo")}/${id}`;

/** Newest first. */
export function recordIds(repo: Repository): number[] {
  const names = namesInDirectory(privatePath(repo.gitDir, "undo"));
  return names
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => b - a);
}

export function readUndoRecord(repo: Repository, id: number): UndoRecord {
  const directory = recordDirectory(repo, id);
  const text = readText(`${directory}/run.json`);
  const run = readJson(text, v.union([version2, version1]));
  if (!run) {
    const next = `The saved copies are plain files in ${directory}. Take what you need, and remove it.`;
    throw new UserError(`the record of run ${id} is damaged, or from a later tidyhook`, next);
  }
  return { ...run, id, directory, isUndone: fs.existsSync(`${directory}/undone`) };
}

/** Whether a plain `undo` takes this run. `undo` skips its own records, or it would never get further back. */
export function isDue(record: UndoRecord): boolean {
  return (
    !record.isUndone && record.command !== "undo" && (hasChanges(record) || !!record.savedIndex)
  );
}

export function hasChanges({
  index,
  working,
  refs,
  conflicts,
  hooks,
}: Pick<RunFile, "index" | "working" | "refs" | "conflicts" | "hooks">): boolean {
  return !!hooks || index.length + working.length + refs.length + conflicts.length > 0;
}

export function markUndone({ directory }: UndoRecord): void {
  fs.writeFileSync(`${directory}/undone`, "", { mode: 0o600 });
}

export function readSaved({ directory }: UndoRecord, name: string): Buffer {
  const bytes = attempt(() => fs.readFileSync(`${directory}/${name}`));
  if (bytes && digest(bytes) === name) return bytes;
  throw new UserError(
    `the saved copy ${directory}/${name} is missing or damaged`,
    "Pick another run from `tidyhook undo --list`.",
  );
}
