/** Reads versions from blobs. */
import { readBlobs, workingCopyOf } from "../../git/blobs.ts";
import { givenBlob, toText } from "../../git/conversion.ts";
import { smudge } from "../../git/filters.ts";
import { type Entry, isFile, type Tree } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import { mapWithPauses, pause } from "../../system/interruptible.ts";
import { inRounds } from "../../system/rounds.ts";
import { Stored } from "../../system/scratch.ts";
import { type Loaded, mayBeText, sortedOut, tooLarge, withText } from "./text-files.ts";
import {
  type Described,
  type FilesRead,
  type Reader,
  readWorking,
  type SkippedFile,
  type Version,
} from "./version.ts";

export async function readFromGit(
  project: Reader,
  tree: Tree,
  entries: readonly Entry[],
): Promise<FilesRead> {
  const [files, blobs] = await Promise.all([
    mayBeText(project, entries),
    blobsOf(project, entries.filter(isFile)),
  ]);
  return sortedOut(await fromBlobs(project, tree, files, blobs));
}

/** Reads entries of several trees, so a path may come more than once. */
export async function readVersions(
  project: Project,
  entries: readonly Entry[],
): Promise<{ originalOf: (entry: Entry) => Version | undefined; skipped: SkippedFile[] }> {
  const keyOf = ({ path, mode, oid }: Entry): string => `${mode} ${oid} ${path}`;
  const distinct = new Map(
    entries.map(({ path, mode, oid }) => [keyOf({ path, mode, oid }), { path, mode, oid }]),
  );
  const { files, skipped } = await readFromGit(project, project.index.tree, [...distinct.values()]);
  const originals = new Map(
    files.flatMap((file) => (file.inGit ? [[keyOf(file.inGit.entry), file] as const] : [])),
  );
  return { originalOf: (entry) => originals.get(keyOf(entry)), skipped };
}

async function blobsOf(
  { repo, maxFileSize, scratch }: Reader,
  entries: readonly Entry[],
): Promise<Map<string, Stored>> {
  const onDisk = new Map<string, Stored>();
  for (const entry of entries) {
    const bytes = workingCopyOf(repo, entry, maxFileSize);
    if (bytes) onDisk.set(entry.oid, scratch.store(bytes));
    await pause();
  }
  const rest = entries.map(({ oid }) => oid).filter((oid) => !onDisk.has(oid));
  const fromGit = await readBlobs(repo, rest, maxFileSize, (bytes) => scratch.store(bytes));
  return new Map([...onDisk, ...fromGit]);
}

async function fromBlobs(
  project: Reader,
  tree: Tree,
  files: (Entry & Described)[],
  blobs: Map<string, Stored>,
): Promise<Loaded[]> {
  const { repo, maxFileSize, scratch } = project;
  const filtered = files.filter(({ conversion, oid }) => conversion.filter && blobs.has(oid));
  const smudgedFiles = new Map<string, Stored | undefined>();
  for (const round of inRounds(filtered, ({ path }) => path)) {
    const contents = await smudge(repo, round, maxFileSize, scratch);
    for (const { path, oid } of round) smudgedFiles.set(oid + path, contents.get(path));
  }
  return mapWithPauses(files, ({ path, mode, oid, attributes, conversion: general }) => {
    // Prefer the tree's own entry, which has the flags.
    const inTree = tree.entries.get(path);
    const entry = inTree?.oid === oid && inTree.mode === mode ? inTree : { path, mode, oid };
    const blob = blobs.get(oid);
    const smudged = smudgedFiles.get(oid + path);
    if (!blob || (general.filter && !smudged)) return tooLarge(repo, path, general);
    const bytes = blob.read();
    const conversion = givenBlob(general, bytes);
    const text = smudged ? toText(smudged.read(), conversion) : bytes;
    return withText(project, path, text, () => ({
      mode,
      attributes,
      conversion,
      inGit: { entry, blob, smudged },
      working: readWorking(project, path),
    }));
  });
}
