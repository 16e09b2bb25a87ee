/** Puts new blobs into trees, as bytes. Git's own commands would take a process for each tree. */
import { present } from "../system/invariant.ts";
import { encodePath } from "../system/paths.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { readBlobs, writeBlobs } from "./blobs.ts";
import type { Repository } from "./repository.ts";

/** By name, with one character for each byte: the id of a new blob, or the new blobs in a directory. */
export type NewBlobs = ReadonlyMap<string, string | NewBlobs>;

export interface TreeEdit {
  tree: string;
  blobs: NewBlobs;
}

type BlobChange = readonly [path: string, oid: string | undefined];

/** A change with an undefined id removes the path. The result shares each unchanged directory with `blobs`. */
export function withNewBlobs(blobs: NewBlobs, changes: readonly BlobChange[]): NewBlobs {
  const asBytes = changes.map(([path, oid]): BlobChange => [
    encodePath(path).toString("latin1"),
    oid,
  ]);
  // A name may turn from a file into a directory, or back.
  const removed = changed(
    blobs,
    asBytes.filter(([, oid]) => !oid),
  );
  return changed(
    removed,
    asBytes.filter(([, oid]) => oid),
  );
}

function changed(blobs: NewBlobs, changes: readonly BlobChange[]): NewBlobs {
  const updates = new Map<string, string | NewBlobs | undefined>();
  const below = new Map<string, BlobChange[]>();
  for (const [path, oid] of changes) {
    const slash = path.indexOf("/");
    const [name, inside] = [path.slice(0, slash), [path.slice(slash + 1), oid] as const];
    if (slash < 0) updates.set(path, oid);
    else if (!below.get(name)?.push(inside)) below.set(name, [inside]);
  }
  for (const [name, inside] of below) {
    const old = blobs.get(name);
    const directory = changed(typeof old === "object" ? old : new Map(), inside);
    if (directory.size > 0) updates.set(name, directory);
    else if (typeof old === "object") updates.set(name, undefined);
  }
  if ([...updates].every(([name, value]) => blobs.get(name) === value)) return blobs;
  const result = new Map(blobs);
  for (const [name, value] of updates)
    if (value) result.set(name, value);
    else result.delete(name);
  return result;
}

/** Stores the edited trees, and returns their ids in the same order. Reads one level of all trees at a time. */
export async function editTrees(
  repo: Repository,
  scratch: Scratch,
  edits: readonly TreeEdit[],
): Promise<string[]> {
  const written = new Set<Stored>();
  const idLength = repo.objectId("blob").length / 2;

  /** Calls `visit` with each entry that has new blobs, and where its id is. An entry is "MODE NAME\0ID". */
  function eachEdited(
    bytes: Buffer,
    { tree, blobs }: TreeEdit,
    visit: (edit: string | NewBlobs, offset: number) => void,
  ): void {
    const text = bytes.toString("latin1");
    let found = 0;
    for (let at = 0, end; (end = text.indexOf("\0", at)) >= 0; at = end + 1 + idLength) {
      const edit = blobs.get(text.slice(text.indexOf(" ", at) + 1, end));
      if (edit === undefined) continue;
      found++;
      visit(edit, end + 1);
    }
    if (found < blobs.size) throw new Error(`the tree ${tree} lacks a file that is to be edited`);
  }

  /** Gives the new id for each of the edits. Many commits share a directory, which is edited once. */
  async function editLevel(level: readonly TreeEdit[]): Promise<(edit: TreeEdit) => string> {
    const ids = new Map<NewBlobs, Map<string, string | undefined>>();
    const distinct = level.filter(({ tree, blobs }) => {
      const ofBlobs = ids.get(blobs) ?? new Map<string, string | undefined>();
      const isNew = blobs.size > 0 && !ofBlobs.has(tree);
      ids.set(blobs, ofBlobs.set(tree, undefined));
      return isNew;
    });
    const idOf = ({ tree, blobs }: TreeEdit): string => ids.get(blobs)?.get(tree) ?? tree;
    if (distinct.length === 0) return idOf;

    const wanted = distinct.map(({ tree }) => tree);
    const trees = await readBlobs(repo, wanted, Infinity, (bytes) => Buffer.from(bytes), "tree");
    const bytesOf = ({ tree }: TreeEdit): Buffer => present(trees.get(tree), `the tree ${tree}`);
    const subtree = (bytes: Buffer, offset: number, blobs: NewBlobs): TreeEdit => ({
      tree: bytes.toString("hex", offset, offset + idLength),
      blobs,
    });
    const below: TreeEdit[] = [];
    for (const edit of distinct)
      eachEdited(bytesOf(edit), edit, (inside, offset) => {
        if (typeof inside === "object") below.push(subtree(bytesOf(edit), offset, inside));
      });
    const idBelow = await editLevel(below);
    for (const edit of distinct) {
      const bytes = Buffer.from(bytesOf(edit));
      eachEdited(bytes, edit, (inside, offset) => {
        const id = typeof inside === "string" ? inside : idBelow(subtree(bytes, offset, inside));
        bytes.write(id, offset, "hex");
      });
      written.add(scratch.store(bytes));
      ids.get(edit.blobs)?.set(edit.tree, repo.objectId("tree", bytes));
    }
    return idOf;
  }

  const idOf = await editLevel(edits);
  await writeBlobs(repo, [...written], "tree");
  return edits.map(idOf);
}
