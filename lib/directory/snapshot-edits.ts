/**
 * Finds and takes back the tools' changes in the snapshot, except in the files that the tools were to
 * rewrite.
 */
import { PACKAGE_DIRECTORIES } from "../ecosystems/ecosystems.ts";
import { SUBMODULE } from "../git/tree.ts";
import { isCacheOrScratch, isOfOneProgram } from "../ecosystems/file-kinds.ts";
import { stepsTo } from "../system/paths.ts";
import type { Edit } from "../tool/edit.ts";
import { keepsEdits } from "../tool/tool.ts";
import { readState, removeFile } from "./files.ts";
import { findLeftovers } from "./leftovers.ts";
import { type Call, givenFiles } from "./place.ts";
import { isAnyCopyChanged } from "./placer.ts";
import type { Refreshed, SnapshotSource } from "./refresh.ts";

/** `tools` have run since the last search for edits. `call` is the last of their calls to end. */
export async function takeBackEdits(
  source: SnapshotSource,
  snapshot: Refreshed,
  call: Call,
  tools: readonly string[],
): Promise<Edit[]> {
  const { scratch, tree } = source;
  const { top, checkout, colliding } = snapshot;
  const [modified, entryChanges, created] = await Promise.all([
    checkout.modified(),
    call.step.otherEdits === "warn" ? [] : checkout.stagedChanges(),
    keepsEdits(call.step) ? newFiles(source, snapshot) : [],
  ]);
  const changes = new Map(entryChanges.map((change) => [change.path, change]));
  const isSubmodule = (path: string): boolean => tree.entries.get(path)?.mode === SUBMODULE;
  const given = givenFiles(call);
  const paths = [...new Set([...modified, ...changes.keys(), ...created])].filter(
    (path) =>
      !colliding.has(path) &&
      (changes.has(path) || !(given.get(path) === "rewrite" || isSubmodule(path))),
  );
  const found = paths.map((path) => ({ path, onDisk: readState(top, path, scratch) }));

  const added = new Set([
    ...created,
    ...entryChanges.flatMap(({ path, before }) => (before ? [] : path)),
  ]);
  for (const path of added) removeFile(top, path);
  const tracked = paths.filter((path) => !added.has(path) && !isSubmodule(path));
  if (tracked.length > 0) await checkout.restore(tracked);

  return found.map(({ path, onDisk }): Edit => {
    const change = changes.get(path);
    const isRemoved = !!change && !change.after;
    const mode = change?.after?.mode === change?.before?.mode ? undefined : change?.after?.mode;
    const known = call.states.get(path);
    const restored = added.has(path) ? "absent" : readState(top, path, scratch);
    return {
      path,
      // Git has checked the file out in its working form, which a draft does not have.
      before:
        typeof known === "object" && typeof restored === "object"
          ? { ...restored, content: known.content }
          : restored,
      after: isRemoved
        ? "absent"
        : mode && typeof onDisk === "object"
          ? { ...onDisk, mode }
          : onDisk,
      givenTo: given.get(path),
      isStaged: !!change,
      where: { kind: "copy", tools, isStillThere: isRemoved && onDisk !== "absent" },
    };
  });
}

/** Files that a command has made and has not added. No later tool may find them, as the commit will not have them. */
async function newFiles(
  { repo }: SnapshotSource,
  { checkout, placed }: Refreshed,
): Promise<string[]> {
  return (await checkout.newFiles(PACKAGE_DIRECTORIES)).filter(
    (path) =>
      !path.endsWith("/") &&
      !(`${repo.root}/${path}` in placed) &&
      !stepsTo(path).some(isCacheOrScratch),
  );
}

/** Whether tools have written ignored files, which a later tool may read. */
export async function hasIgnoredOutput(
  { repo }: SnapshotSource,
  snapshot: Refreshed,
): Promise<boolean> {
  const { top, checkout, placed } = snapshot;
  const base = top.slice(0, -repo.root.length);
  if (isAnyCopyChanged(base, placed)) return true;
  const { files, caches } = findLeftovers({
    untracked: (await checkout.untracked(false)).map((path) => `${top}/${path.replace(/\/$/, "")}`),
    placed: Object.keys(placed).map((file) => base + file),
  });
  return [...files, ...caches].some(
    (file) => !stepsTo(file.slice(top.length + 1)).some(isOfOneProgram),
  );
}
