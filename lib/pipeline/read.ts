/**
 * Reads the text of files, and what is on disk for them, into temp files. Symlinks, submodules,
 * binaries and files in LFS are left out without a word.
 */
import { MAX_OUTPUT } from "../exec/environment.ts";
import { type Attributes, readAttributes } from "../git/attributes.ts";
import { readBlobs, workingCopyOf } from "../git/blobs.ts";
import type { Side } from "../git/changes.ts";
import { type Conversion, conversionFor, givenBlob, toText } from "../git/conversion.ts";
import { smudge } from "../git/filters.ts";
import type { Repository } from "../git/repository.ts";
import { type Entry, isFile, type Tree } from "../git/tree.ts";
import type { Project } from "../project/project.ts";
import { mapWithPauses, pause } from "../system/interruptible.ts";
import { inRounds } from "../system/rounds.ts";
import { type Scratch, Stored } from "../system/scratch.ts";
import { BINARY_PROBE, kindOf, shebangOf } from "../system/text.ts";
import { modeOf, readWorkingFile, readWorkingStart, type Unread } from "../system/working-file.ts";
import { modeFor } from "../tool/edit.ts";
import type { Finding } from "../tool/finding.ts";
import type { Candidate, SourceFile } from "../tool/tool.ts";

/** A file as the run found it. `content` is its text. */
export interface Version extends SourceFile {
  mode: string;
  /** There is no such file yet, so its `content` is empty. */
  isAbsent?: boolean;
  /** Its entry and its blob. Undefined for a file that is read from disk. */
  inGit?: { entry: Entry; blob: Stored; smudged?: Stored };
  conversion: Conversion;
  /** The working file, before any tool ran. */
  working: Stored | Unread;
}

/** A file that no tool can be given. The finding is for when a tool would have taken it. */
export interface SkippedFile extends Candidate {
  finding: Finding;
}

export interface FilesRead {
  files: Version[];
  skipped: SkippedFile[];
}

type Described = Pick<Version, "path" | "attributes" | "conversion">;

/** What a read takes. A project takes text up to its `max-file-size`. */
export type Reader = Pick<Project, "repo" | "scratch" | "maxFileSize"> & { takesBinary?: boolean };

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

/** For entries of several trees, among which a path may come more than once. */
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

/** Bytes that stand for a working file. */
export async function readBuffer(
  project: Project,
  path: string,
  bytes: Buffer,
): Promise<FilesRead> {
  const files = await mayBeText(project, [{ path, mode: "100644" }]);
  return sortedOut(
    await fromDisk(project, project.index.tree, files, () =>
      bytes.length > project.maxFileSize ? "too-large" : bytes,
    ),
  );
}

async function readFromDisk(
  project: Reader,
  tree: Tree,
  entries: readonly Entry[],
): Promise<FilesRead> {
  return sortedOut(await fromDisk(project, tree, await mayBeText(project, entries)));
}

interface TreeOnSide {
  side: Side;
  tree: Tree;
}

export function readInView(
  reader: Reader,
  { side, tree }: TreeOnSide,
  entries: readonly Entry[],
): Promise<FilesRead> {
  return (side === "working" ? readFromDisk : readFromGit)(reader, tree, entries);
}

/** For the files that a command has edited: also binary ones, large ones, and those that are not there yet. */
export async function readAnyKind(
  project: Project,
  view: TreeOnSide,
  paths: readonly string[],
): Promise<Map<string, Version>> {
  const { repo, scratch } = project;
  const { tree } = view;
  const reader = { repo, scratch, maxFileSize: MAX_OUTPUT, takesBinary: true };
  const entries = paths.flatMap((path) => tree.entries.get(path) ?? []);
  const { files } = await readInView(reader, view, entries);
  const added = paths.filter((path) => !tree.has(path)).map((path) => ({ path }));
  const absent = (added.length > 0 ? await withAttributes(repo, added) : [])
    .filter(({ conversion }) => !conversion.filter)
    .map((file) => absentVersion(reader, file));
  return new Map([...files, ...absent].map((file) => [file.path, file]));
}

export function absentVersion(reader: Reader, file: Described): Version {
  const content = reader.scratch.store(Buffer.alloc(0));
  return {
    ...file,
    content,
    mode: "100644",
    isAbsent: true,
    working: readWorking(reader, file.path),
  };
}

async function mayBeText<T extends Pick<Entry, "path" | "mode">>(
  { repo, takesBinary }: Reader,
  entries: readonly T[],
): Promise<(T & Described)[]> {
  const regular = entries.filter(isFile);
  return (regular.length > 0 ? await withAttributes(repo, regular) : []).filter(
    ({ attributes }) => attributes.filter !== "lfs" && (takesBinary ?? attributes.binary !== "set"),
  );
}

function sortedOut(loaded: Loaded[]): FilesRead {
  return {
    files: loaded.filter((file) => file !== undefined && "content" in file),
    skipped: loaded.filter((file) => file !== undefined && "finding" in file),
  };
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

export async function withAttributes<T extends Candidate>(
  repo: Repository,
  files: readonly T[],
): Promise<(T & Described)[]> {
  const [byPath, config] = await Promise.all([
    readAttributes(
      repo,
      files.map(({ path }) => path),
    ),
    repo.config(),
  ]);
  return files.map((file) => {
    const attributes: Attributes = byPath.get(file.path) ?? {};
    return { ...file, attributes, conversion: conversionFor(attributes, config) };
  });
}

export function readWorking({ repo, maxFileSize, scratch }: Reader, path: string): Stored | Unread {
  const bytes = readWorkingFile(repo.root, path, maxFileSize);
  return typeof bytes === "string" ? bytes : scratch.store(bytes);
}

type Loaded = Version | SkippedFile | undefined;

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
    // The tree's own entry has the flags.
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

async function fromDisk(
  project: Reader,
  tree: Tree,
  files: Described[],
  read = (path: string): Buffer | Unread =>
    readWorkingFile(project.repo.root, path, project.maxFileSize),
): Promise<Loaded[]> {
  const { repo, maxFileSize, scratch } = project;
  const oidOf = (path: string): string | undefined => tree.entries.get(path)?.oid;
  const undecided = files
    .filter(({ conversion }) => conversion.eol === "auto")
    .flatMap(({ path }) => oidOf(path) ?? []);
  const rules = await readBlobs(
    repo,
    undecided,
    maxFileSize,
    (blob) => givenBlob({ eol: "auto" }, blob).eol,
  );
  const heedsPermissions = (await repo.flag("core.filemode")) !== false;
  const modeOnDisk = (path: string): string => {
    const permissions = heedsPermissions ? modeOf(repo.root, path) : undefined;
    const entry = tree.entries.get(path);
    if (permissions !== undefined) return modeFor(permissions);
    return entry && isFile(entry) ? entry.mode : "100644";
  };
  return mapWithPauses(files, ({ path, attributes, conversion: general }) => {
    const bytes = read(path);
    if (bytes === "too-large") return tooLarge(repo, path, general);
    if (bytes === "unreadable") return skip(path, UNREADABLE);
    if (typeof bytes === "string") return undefined;
    const oid = general.eol === "auto" ? oidOf(path) : undefined;
    const conversion = oid ? { ...general, eol: rules.get(oid) ?? "auto" } : general;
    return withText(project, path, toText(bytes, conversion), () => ({
      mode: modeOnDisk(path),
      attributes,
      conversion,
      working: scratch.store(bytes),
    }));
  });
}

function withText(
  { scratch, takesBinary }: Reader,
  path: string,
  text: Buffer | undefined,
  rest: () => Omit<Version, "path" | "content">,
): Loaded {
  if (!text) return skip(path, MISENCODED);
  const kind = takesBinary ? "text" : kindOf(text);
  if (kind === "binary") return undefined;
  if (kind === "utf-16") return skip(path, UTF_16);
  return { path, shebang: shebangOf(text), content: scratch.store(text), ...rest() };
}

/** A binary file gets no warning, as no limit would let a tool have it. Its blob is never read. */
function tooLarge({ root }: Repository, path: string, { encoding }: Conversion): Loaded {
  const start = readWorkingStart(root, path, BINARY_PROBE);
  const isBinary = !encoding && typeof start !== "string" && kindOf(start) === "binary";
  return isBinary ? undefined : skip(path, TOO_LARGE);
}

function skip(path: string, [cause, next]: readonly [string, string]): SkippedFile {
  return { path, finding: { severity: "warning", path, message: `left alone: ${cause}`, next } };
}

const TOO_LARGE = [
  "it is larger than max-file-size",
  "Raise `max-file-size` in .tidyhook.yml, or exclude the file.",
] as const;
const UNREADABLE = ["it cannot be read", "Check its permissions."] as const;
const UTF_16 = [
  "its encoding is UTF-16",
  "Convert it to UTF-8, or set working-tree-encoding for it in .gitattributes.",
] as const;
const MISENCODED = [
  "it is not in the encoding that .gitattributes gives it",
  "Check its working-tree-encoding.",
] as const;

/** The text of a file's working copy. It is `content` itself if the file has no unstaged edits. */
export function workingText(
  scratch: Scratch,
  { working, conversion, content }: Version,
): Stored | undefined {
  if (working === content) return content;
  const text = working instanceof Stored ? toText(working.read(), conversion) : undefined;
  return text && kindOf(text) === "text" ? scratch.store(text) : undefined;
}
