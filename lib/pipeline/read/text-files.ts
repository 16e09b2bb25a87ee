/** Which files a tool can be given. Symlinks, submodules, binaries and files in LFS are left out silently. */
import { type Attributes, readAttributes } from "../../git/attributes.ts";
import { type Conversion, conversionFor } from "../../git/conversion.ts";
import type { Repository } from "../../git/repository.ts";
import { type Entry, isFile } from "../../git/tree.ts";
import { BINARY_PROBE, kindOf, shebangOf } from "../../system/text.ts";
import { readWorkingStart } from "../../system/working-file.ts";
import type { Candidate } from "../../tool/tool.ts";
import type { Described, FilesRead, Reader, SkippedFile, Version } from "./version.ts";

export type Loaded = Version | SkippedFile | undefined;

export async function mayBeText<T extends Pick<Entry, "path" | "mode">>(
  { repo, takesBinary }: Reader,
  entries: readonly T[],
): Promise<(T & Described)[]> {
  const regular = entries.filter(isFile);
  return (regular.length > 0 ? await withAttributes(repo, regular) : []).filter(
    ({ attributes }) => attributes.filter !== "lfs" && (takesBinary ?? attributes.binary !== "set"),
  );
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

export function sortedOut(loaded: Loaded[]): FilesRead {
  return {
    files: loaded.filter((file) => file !== undefined && "content" in file),
    skipped: loaded.filter((file) => file !== undefined && "finding" in file),
  };
}

export function withText(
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

/** A binary file gets no warning, as no limit would let a tool have it. The blob is never read. */
export function tooLarge({ root }: Repository, path: string, { encoding }: Conversion): Loaded {
  const start = readWorkingStart(root, path, BINARY_PROBE);
  const isBinary = !encoding && typeof start !== "string" && kindOf(start) === "binary";
  return isBinary ? undefined : skip(path, TOO_LARGE);
}

export function skip(path: string, [cause, next]: readonly [string, string]): SkippedFile {
  return { path, finding: { severity: "warning", path, message: `left alone: ${cause}`, next } };
}

const TOO_LARGE = [
  "it is larger than max-file-size",
  "Raise `max-file-size` in .tidyhook.yml, or exclude the file.",
] as const;
export const UNREADABLE = ["it cannot be read", "Check its permissions."] as const;
const UTF_16 = [
  "its encoding is UTF-16",
  "Convert it to UTF-8, or set working-tree-encoding for it in .gitattributes.",
] as const;
const MISENCODED = [
  "it is not in the encoding that .gitattributes gives it",
  "Check its working-tree-encoding.",
] as const;
