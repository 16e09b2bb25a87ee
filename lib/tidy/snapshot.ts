/**
 * Step 2: copies the text of the selected files, and what is on disk for them, to the temp
 * directory.
 */
import { type Attributes, readAttributes } from "../git/attributes.ts";
import { readBlobs, workingCopyOf } from "../git/blobs.ts";
import { type Conversion, conversionFor, givenBlob, toText } from "../git/conversion.ts";
import { smudge } from "../git/filters.ts";
import { type Entry, isFile } from "../git/tree.ts";
import type { Stored } from "../system/scratch.ts";
import { kindOf, shebangOf } from "../system/text.ts";
import { readWorkingFile, type Unread } from "../system/working-file.ts";
import type { Candidate, Finding, SourceFile } from "../tools/tool.ts";
import type { Selection } from "./select.ts";

/** A file as the run found it. `content` is its text. */
export interface Original extends SourceFile {
  /** The staged entry. Undefined for a file that is read from disk. */
  staged?: { entry: Entry; blob: Stored; smudged?: Stored };
  conversion: Conversion;
  /** The working file, before any tool ran. */
  working: Stored | Unread;
}

/** A file that no tool can be given. The finding is for when a tool would have taken it. */
export interface Unfit extends Candidate {
  finding: Finding;
}

export interface Snapshot {
  files: Original[];
  unfit: Unfit[];
}

type Described = Pick<Original, "path" | "attributes" | "conversion">;

/** Symlinks, submodules, binaries and files in LFS are left out without a word. */
export async function snapshot(selection: Selection, entries: readonly Entry[]): Promise<Snapshot> {
  const regular = entries.filter(isFile);
  if (regular.length === 0) return { files: [], unfit: [] };
  const { scope } = selection;
  const [described, blobs] = await Promise.all([
    describe(selection, regular),
    blobsOf(selection, scope.side === "working" ? [] : regular),
  ]);
  const wanted = described.filter(
    ({ attributes }) => attributes.filter !== "lfs" && attributes.binary !== "set",
  );
  const loaded = await (scope.side === "working"
    ? fromDisk(selection, wanted)
    : fromBlobs(selection, wanted, blobs));
  return {
    files: loaded.filter((file) => file !== undefined && "content" in file),
    unfit: loaded.filter((file) => file !== undefined && "finding" in file),
  };
}

async function blobsOf(
  { repo, settings, scratch }: Selection,
  entries: readonly Entry[],
): Promise<Map<string, Stored>> {
  const onDisk = new Map<string, Stored>();
  for (const entry of entries) {
    const bytes = workingCopyOf(repo, entry, settings.maxFileSize);
    if (bytes) onDisk.set(entry.oid, scratch.store(bytes));
  }
  const rest = entries.map(({ oid }) => oid).filter((oid) => !onDisk.has(oid));
  const fromGit = await readBlobs(repo, rest, settings.maxFileSize, (bytes) =>
    scratch.store(bytes),
  );
  return new Map([...onDisk, ...fromGit]);
}

export async function describe<T extends Candidate>(
  { repo }: Selection,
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

export function readWorking({ repo, settings, scratch }: Selection, path: string): Stored | Unread {
  const bytes = readWorkingFile(repo.root, path, settings.maxFileSize);
  return typeof bytes === "string" ? bytes : scratch.store(bytes);
}

type Loaded = Original | Unfit | undefined;

async function fromBlobs(
  selection: Selection,
  files: (Entry & Described)[],
  blobs: Map<string, Stored>,
): Promise<Loaded[]> {
  const { repo, scope, settings, scratch } = selection;
  const filtered = files.filter(({ conversion, oid }) => conversion.filter && blobs.has(oid));
  const smudgedFiles = await smudge(repo, filtered, settings.maxFileSize, scratch);
  return files.map(({ path, oid, attributes, conversion: general }) => {
    const entry = scope.tree.entries.get(path);
    const blob = blobs.get(oid);
    const smudged = smudgedFiles.get(path);
    if (!entry) return undefined;
    if (!blob || (general.filter && !smudged)) return unfit(path, TOO_LARGE);
    const bytes = blob.read();
    const conversion = givenBlob(general, bytes);
    const text = smudged ? toText(smudged.read(), conversion) : bytes;
    return withText(selection, path, text, () => ({
      attributes,
      conversion,
      staged: { entry, blob, smudged },
      working: readWorking(selection, path),
    }));
  });
}

async function fromDisk(selection: Selection, files: Described[]): Promise<Loaded[]> {
  const { repo, scope, settings, scratch } = selection;
  const oidOf = (path: string): string => scope.tree.entries.get(path)?.oid ?? "";
  const undecided = files
    .filter(({ conversion }) => conversion.eol === "auto")
    .map(({ path }) => oidOf(path));
  const rules = await readBlobs(
    repo,
    undecided.filter(Boolean),
    settings.maxFileSize,
    (blob) => givenBlob({ eol: "auto" }, blob).eol,
  );
  return files.map(({ path, attributes, conversion: general }) => {
    const bytes = readWorkingFile(repo.root, path, settings.maxFileSize);
    if (bytes === "too-large") return unfit(path, TOO_LARGE);
    if (bytes === "unreadable") return unfit(path, UNREADABLE);
    if (typeof bytes === "string") return undefined;
    const conversion =
      general.eol === "auto" ? { ...general, eol: rules.get(oidOf(path)) ?? "auto" } : general;
    return withText(selection, path, toText(bytes, conversion), () => ({
      attributes,
      conversion,
      working: scratch.store(bytes),
    }));
  });
}

function withText(
  { scratch }: Selection,
  path: string,
  text: Buffer | undefined,
  rest: () => Omit<Original, "path" | "content">,
): Loaded {
  if (!text) return unfit(path, MISENCODED);
  const kind = kindOf(text);
  if (kind === "binary") return undefined;
  if (kind === "utf-16") return unfit(path, UTF_16);
  return { path, shebang: shebangOf(text), content: scratch.store(text), ...rest() };
}

function unfit(path: string, [cause, next]: readonly [string, string]): Unfit {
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
