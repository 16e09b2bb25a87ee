/** Writes and stages the planned files as a run does, so that `undo` takes them back. */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { writeBlobs } from "../git/blobs.ts";
import { copyIndex } from "../git/edit-index.ts";
import { readIndex } from "../git/read-index.ts";
import {
  addFiles,
  differences,
  refreshEntries,
  setEntries,
  updateEntries,
} from "../git/update-index.ts";
import type { Invocation } from "../invocation.ts";
import { UserError } from "../system/errors.ts";
import { decodeSettings } from "../system/text.ts";
import { readWorkingFile, targetInTree } from "../system/working-file.ts";
import { withBlobs } from "../undo/log.ts";
import { type FileReplacement, replaceWorkingFiles } from "../undo/replace.ts";
import type { PlannedFile } from "./plan.ts";

export async function writePlanned(
  invocation: Invocation,
  files: readonly PlannedFile[],
): Promise<void> {
  const replacements = files.flatMap((file) => replacementFor(invocation, file) ?? []);
  const targets = replacements
    .map(({ path }) => path)
    .filter((path) => !files.some((file) => file.path === path));
  const [ignored] = await ignoredAmong(invocation.repo, targets);
  if (ignored !== undefined)
    throw new UserError(
      "is where the config's link leads, and git ignores it",
      "Only committed settings count. Put the file in the link's place, and run init again.",
      { path: ignored },
    );
  const [refused] = await replaceWorkingFiles(invocation, replacements);
  if (refused) throw refused[1] === "edited" ? savedMeanwhile(refused[0]) : refused[1];
  await stage(invocation, [...files, ...targets.map((path) => ({ path }))]);
}

/** A link stays a link: the text goes into the file that it leads to. */
function replacementFor(
  { repo, scratch }: Invocation,
  file: PlannedFile,
): FileReplacement | undefined {
  if (file.isRemoved) {
    const bytes = readWorkingFile(repo.root, file.path, Infinity);
    // A link only leaves the index, as `undo` could not make it again.
    if (typeof bytes === "string") return undefined;
    return { path: file.path, before: scratch.store(bytes), after: undefined };
  }
  if (file.text === undefined || file.text === file.oldText) return undefined;
  const path = targetInTree(repo.root, file.path) ?? file.path;
  const bytes = readWorkingFile(repo.root, path, Infinity);
  if (typeof bytes === "string" && bytes !== "absent")
    throw new UserError(
      "is not a file that init can add to, nor a link to one in this repository",
      "Write the tools into it by hand, or move it away and run init again.",
      { path },
    );
  if (bytes !== "absent" && decodeSettings(bytes) !== (file.oldText ?? ""))
    throw savedMeanwhile(path);
  const before = bytes === "absent" ? undefined : scratch.store(bytes);
  return { path, before, after: scratch.store(Buffer.from(file.text)) };
}

const savedMeanwhile = (path: string): UserError =>
  new UserError("was saved while init ran, and that save is kept", "Run init again.", { path });

/** `git add` works on a copy of the index, so that the old entries are recorded before they go. */
async function stage(
  invocation: Invocation,
  files: readonly Omit<PlannedFile, "purpose">[],
): Promise<void> {
  const { repo, scratch, undo } = invocation;
  const index = await readIndex(repo);
  const copy = repo.withIndex(scratch.newPath());
  if (fs.existsSync(repo.indexFile)) copyIndex(repo.indexFile, copy.indexFile);
  const entries = [];
  for (const { path, stagedText, isRemoved } of files) {
    const content = stagedText === undefined ? undefined : scratch.store(Buffer.from(stagedText));
    const entry = index.tree.entries.get(path);
    if (content) await writeBlobs(repo, [content]);
    const after = content && entry && { ...entry, oid: repo.objectId("blob", content.read()) };
    // Without its old entry, git reads a file anew, though only its attributes have changed.
    if (entry && (content || isRemoved || path.endsWith(".tgz"))) entries.push({ path, after });
  }
  await setEntries(copy, copy.indexFile, entries);
  await addFiles(
    copy,
    files
      .filter((file) => !file.isRemoved && file.stagedText === undefined)
      .map(({ path }) => path),
  );
  const changes = differences(index.tree, (await readIndex(copy)).tree);
  if (changes.length === 0) return;
  undo.add({ index: await withBlobs(invocation, changes) });
  await updateEntries(repo, index, changes);
  await refreshEntries(
    repo,
    changes.flatMap(({ after }) => after ?? []),
  );
}
