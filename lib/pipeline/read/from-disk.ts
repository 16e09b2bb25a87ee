/** Reads versions from working files. */
import { readBlobs } from "../../git/blobs.ts";
import { givenBlob, toText } from "../../git/conversion.ts";
import { type Entry, isFile, type Tree } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import { mapWithPauses } from "../../system/interruptible.ts";
import { modeOf, readWorkingFile, type Unread } from "../../system/working-file.ts";
import { modeFor } from "../../tool/edit.ts";
import {
  type Loaded,
  mayBeText,
  skip,
  sortedOut,
  tooLarge,
  UNREADABLE,
  withText,
} from "./text-files.ts";
import type { Described, FilesRead, Reader } from "./version.ts";

export async function readFromDisk(
  project: Reader,
  tree: Tree,
  entries: readonly Entry[],
): Promise<FilesRead> {
  return sortedOut(await fromDisk(project, tree, await mayBeText(project, entries)));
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
