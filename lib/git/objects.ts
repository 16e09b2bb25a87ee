/** Commits as bytes. Git's own commands would take a process for each, and drop headers. */
import { isUtf8 } from "node:buffer";
import { present } from "../system/invariant.ts";
import { decodeSettings } from "../system/text.ts";
import { readBlobs } from "./blobs.ts";
import type { Repository } from "./repository.ts";

/** The text has one character for each byte. */
export interface Commit {
  id: string;
  tree: string;
  parents: string[];
  /** All other headers, each with its continuation lines. */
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

/** The bytes of a commit without its signature, which would no longer be valid. */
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
