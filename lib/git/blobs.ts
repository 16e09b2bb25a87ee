import { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { asUserError, UserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import { quotePath } from "../system/paths.ts";
import type { Stored } from "../system/scratch.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type { ObjectType, Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

const asLines = (lines: readonly string[]): Buffer => Buffer.from(`${lines.join("\n")}\n`);

/**
 * Reads blobs with two git processes, however many blobs there are, and holds one blob at a time in memory.
 * `keep` says what to keep of each blob. A blob over `maxSize` is not read, and not in the result.
 */
export async function readBlobs<T>(
  repo: Repository,
  oids: readonly string[],
  maxSize: number,
  keep: (bytes: Buffer) => T,
  type: ObjectType = "blob",
): Promise<Map<string, T>> {
  const kept = new Map<string, T>();
  const wanted = (await blobSizes(repo, [...new Set(oids)], type)).filter(
    ({ size }) => size <= maxSize,
  );
  if (wanted.length === 0) return kept;

  let chunks: Buffer[] = [];
  let buffered = 0;
  const take = (chunk: Buffer): void => {
    chunks.push(chunk);
    buffered += chunk.length;
    for (let next; (next = wanted[kept.size]);) {
      const start = `${next.oid} ${type} ${next.size}\n`.length;
      const end = start + next.size;
      if (buffered <= end) return;
      const all = chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
      kept.set(next.oid, keep(all.subarray(start, end)));
      chunks = [all.subarray(end + 1)];
      buffered -= end + 1;
    }
  };
  // An error must not stop the reading: git would wait at a full pipe for ever.
  const errors: unknown[] = [];
  const sink = new Writable({
    write(chunk: Buffer, _, done) {
      try {
        if (errors.length === 0) take(chunk);
      } catch (error) {
        errors.push(error);
      }
      done();
    },
  });
  const input = asLines(wanted.map(({ oid }) => oid));
  await Promise.all([
    repo.git(["cat-file", "--batch", "--buffer"], { input, sink }),
    finished(sink),
  ]);
  if (errors.length > 0) throw errors[0];
  if (kept.size < wanted.length) throw new UserError("git cat-file ended early", "Try again.");
  return kept;
}

export async function blobSizes(
  repo: Repository,
  oids: string[],
  wanted: ObjectType = "blob",
): Promise<{ oid: string; size: number }[]> {
  if (oids.length === 0) return [];
  const output = await repo.git(["cat-file", "--batch-check", "--buffer"], {
    input: asLines(oids),
  });
  return splitLines(output).map((line) => {
    const [id, type, size] = line.split(" ");
    const oid = present(id, "an object's id");
    if (type !== wanted)
      throw new UserError(`git has lost the ${wanted} ${oid}`, "Run `git fsck`.");
    return { oid, size: Number(size) };
  });
}

/** Stores contents that are in index form already: converting them again would corrupt them. */
export async function writeBlobs(
  repo: Repository,
  contents: readonly { file: string }[],
  type: ObjectType = "blob",
): Promise<void> {
  if (contents.length === 0) return;
  const input = asLines(contents.map(({ file }) => quotePath(file)));
  // Newer gits would refuse an old commit's odd header, which is only being copied.
  const form = type === "blob" ? [] : ["-t", type, "--literally"];
  await repo.git(["hash-object", "-w", ...form, "--no-filters", "--stdin-paths"], { input });
}

type MergeInputs = Record<"ours" | "base" | "theirs", Stored>;

/** Merges the changes from `base` to `theirs` into `ours`, in the user's conflict style. */
export async function mergeWithMarkers(
  repo: Repository,
  { ours, base, theirs }: MergeInputs,
  flags: readonly string[] = [],
): Promise<{ bytes: Buffer; isClean: boolean }> {
  const args = ["merge-file", "--stdout", ...flags, ours.file, base.file, theirs.file];
  // The exit code counts the conflicts, up to 127.
  const { code, stdout } = await repo.run(args, { accept: (count) => count < 128 });
  return { bytes: stdout, isClean: code === 0 };
}

/** Undefined on a conflict, or if one of the sides is binary. */
export async function mergeContents(
  repo: Repository,
  sides: MergeInputs,
): Promise<Buffer | undefined> {
  const merged = await mergeWithMarkers(repo, sides).catch(
    (error: unknown) => void asUserError(error),
  );
  return merged?.isClean ? merged.bytes : undefined;
}

/** The id of the blob that a commit has at a path. */
export async function blobAt(
  repo: Repository,
  commit: string,
  path: string,
): Promise<string | undefined> {
  const output = await repo.git(["--literal-pathspecs", "ls-tree", commit, "--", path]);
  return /^\d+ blob (\w+)/.exec(output.toString())?.[1];
}

/** A working file that hashes to an entry's id is that blob, and saves asking git. */
export function workingCopyOf(
  repo: Repository,
  { path, oid }: { path: string; oid: string },
  maxSize: number,
): Buffer | undefined {
  const bytes = readWorkingFile(repo.root, path, maxSize);
  return typeof bytes !== "string" && repo.objectId("blob", bytes) === oid ? bytes : undefined;
}
