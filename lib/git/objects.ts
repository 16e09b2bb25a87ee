/** Commits and trees as bytes. Git's own commands would take a process for each, and drop headers. */
import { isUtf8 } from "node:buffer";
import { present } from "../system/invariant.ts";
import { decodePath } from "../system/paths.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { decodeSettings } from "../system/text.ts";
import { readBlobs, writeBlobs } from "./blobs.ts";
import type { Repository } from "./repository.ts";

/** The text has one character for each byte. */
export interface Commit {
  id: string;
  tree: string;
  parents: string[];
  /** All others, each with its continuation lines. */
  headers: string[];
  message: string;
}

export async function readCommits(
  repo: Repository,
  ids: readonly string[],
): Promise<Map<string, Commit>> {
  const texts = await readBlobs(repo, ids, Infinity, (bytes) => bytes.toString("latin1"), "commit");
  return new Map(
    Array.from(texts, ([id, text]) => {
      const end = text.includes("\n\n") ? text.indexOf("\n\n") : text.length - 1;
      const all = text.slice(0, end).split(/\n(?! )/);
      const values = (name: string): string[] =>
        all
          .filter((line) => line.startsWith(`${name} `))
          .map((line) => line.slice(name.length + 1));
      const headers = all.filter((line) => !/^(tree|parent) /.test(line));
      return [
        id,
        {
          id,
          tree: present(values("tree")[0], `the tree of ${id}`),
          parents: values("parent"),
          headers,
          message: text.slice(end + 2),
        },
      ];
    }),
  );
}

export const isSignature = (header: string): boolean => /^gpgsig(-sha256)? /.test(header);

export function subjectOf({ message }: Commit): string {
  return decodeSettings(Buffer.from(message.split("\n", 1)[0] ?? "", "latin1"));
}

/** Without its signature, which would no longer hold. */
export function commitBytes({ tree, parents, headers, message }: Omit<Commit, "id">): Buffer {
  const lines = [
    `tree ${tree}`,
    ...parents.map((id) => `parent ${id}`),
    ...headers.filter((header) => !isSignature(header)),
  ];
  return Buffer.from(`${lines.join("\n")}\n\n${message}`, "latin1");
}

/** Stores a signed commit, whose committer is the signer. Undefined if git cannot keep all its headers. */
export async function signCommit(
  repo: Repository,
  { tree, parents, headers, message }: Omit<Commit, "id">,
): Promise<string | undefined> {
  const header = (name: string): string =>
    headers.find((line) => line.startsWith(`${name} `))?.slice(name.length + 1) ?? "";
  const author = Buffer.from(header("author"), "latin1");
  const [, name, email, date] = /^(.*) <(.*)> (\d+ \S+)$/.exec(author.toString()) ?? [];
  if (
    !name ||
    !isUtf8(author) ||
    headers.some((line) => !/^(author|committer|encoding) /.test(line) && !isSignature(line))
  )
    return undefined;
  const args = [
    "-c",
    `i18n.commitEncoding=${header("encoding") || "UTF-8"}`,
    "commit-tree",
    "-S",
    ...parents.flatMap((id) => ["-p", id]),
    tree,
  ];
  const env = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date ?? ""}` };
  return (await repo.git(args, { env, input: Buffer.from(message, "latin1") })).toString().trim();
}

/** New blobs for files that a tree has, by their paths in it. */
export interface TreeEdit {
  tree: string;
  blobs: ReadonlyMap<string, string>;
}

/** Stores the edited trees, and returns their ids in the same order. It reads one level of all trees at a time. */
export async function editTrees(
  repo: Repository,
  scratch: Scratch,
  edits: readonly TreeEdit[],
): Promise<string[]> {
  const written = new Set<Stored>();
  const idLength = repo.objectId("blob").length / 2;

  /** Where the id of each entry is. An entry is "MODE NAME\0ID". */
  function offsetsIn(bytes: Buffer): Map<string, number> {
    const offsets = new Map<string, number>();
    for (let at = 0, end; (end = bytes.indexOf(0, at)) >= 0; at = end + 1 + idLength)
      offsets.set(decodePath(bytes.subarray(bytes.indexOf(32, at) + 1, end)), end + 1);
    return offsets;
  }

  async function editLevel(level: readonly TreeEdit[]): Promise<string[]> {
    const wanted = level.filter(({ blobs }) => blobs.size > 0).map(({ tree }) => tree);
    if (wanted.length === 0) return level.map(({ tree }) => tree);
    const trees = await readBlobs(repo, wanted, Infinity, (bytes) => scratch.store(bytes), "tree");
    const below: TreeEdit[] = [];
    const plans = level.map(({ tree, blobs }) => {
      const bytes = blobs.size > 0 ? trees.get(tree)?.read() : undefined;
      const offsets = offsetsIn(bytes ?? Buffer.alloc(0));
      const directories = new Map<number, Map<string, string>>();
      const patches: [offset: number, idOrIndex: string | number][] = [];
      for (const [path, id] of blobs) {
        const [name = ""] = path.split("/", 1);
        const offset = offsets.get(name);
        if (offset === undefined) throw new Error(`the tree ${tree} has no ${name}`);
        if (name === path) patches.push([offset, id]);
        else
          directories.set(
            offset,
            (directories.get(offset) ?? new Map<string, string>()).set(
              path.slice(name.length + 1),
              id,
            ),
          );
      }
      for (const [offset, inside] of directories)
        patches.push([
          offset,
          below.push({
            tree: present(bytes, `the tree ${tree}`).toString("hex", offset, offset + idLength),
            blobs: inside,
          }) - 1,
        ]);
      return { tree, patches };
    });
    const ids = await editLevel(below);
    return plans.map(({ tree, patches }) => {
      const bytes = patches.length > 0 ? trees.get(tree)?.read() : undefined;
      if (!bytes) return tree;
      for (const [offset, id] of patches)
        bytes.write(
          typeof id === "string" ? id : present(ids[id], "the id of a subtree"),
          offset,
          "hex",
        );
      written.add(scratch.store(bytes));
      return repo.objectId("tree", bytes);
    });
  }

  const ids = await editLevel(edits);
  await writeBlobs(repo, [...written], "tree");
  return ids;
}
