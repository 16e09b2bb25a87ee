import { present } from "../system/invariant.ts";
import { quotePath } from "../system/paths.ts";
import type { Repository } from "./repository.ts";
import { splitLines, splitRecords } from "./run.ts";
import type { Entry } from "./tree.ts";

/** A path that differs from an earlier commit. A deleted path has the mode 000000. */
export interface Change extends Entry {
  status: "added" | "modified" | "deleted";
  /** The earlier entry, under another path if the file was renamed. */
  before?: Entry;
}

/** What is compared with the earlier commit. */
export type Side = "index" | "working" | { commit: string };

/** Uses only plumbing commands, which settings such as diff.noprefix and diff.external do not affect. */
export async function changesSince(
  repo: Repository,
  base: string | undefined,
  side: Side,
  flags: string[] = [],
): Promise<Change[]> {
  const from = base ?? repo.objectId("tree");
  const command =
    typeof side === "object"
      ? ["diff-tree", "-r", from, side.commit]
      : ["diff-index", ...(side === "index" ? ["--cached"] : []), from];
  const output = await repo.git([
    ...command,
    "--raw",
    "-z",
    "--ignore-submodules=dirty",
    ...flags,
    "--",
  ]);
  return parseChanges(output);
}

/** The changes for each line, which is "COMMIT PARENT", or a root commit alone. Renames are found. */
export async function changesOfCommits(
  repo: Repository,
  lines: readonly string[],
): Promise<Change[][]> {
  const args = [
    "diff-tree",
    "--stdin",
    "--always",
    "--root",
    "-r",
    "-M",
    "--raw",
    "-z",
    "--ignore-submodules",
  ];
  const records = splitRecords(
    await repo.git(args, { input: Buffer.from(lines.map((line) => `${line}\n`).join("")) }),
  ).reverse();
  // Each list starts with the commit's id.
  return lines.map(() => (records.pop(), popChanges(records)));
}

const parseChanges = (output: Buffer): Change[] => popChanges(splitRecords(output).reverse());

/** Takes from the end of `records`. */
function popChanges(records: string[]): Change[] {
  const changes: Change[] = [];
  while (records.at(-1)?.startsWith(":")) {
    const header = records.pop() ?? "";
    const [oldMode = "", mode = "", oldId, newId, code = ""] = header.slice(1).split(" ");
    const [oldOid, oid] = [present(oldId, "the old id"), present(newId, "the new id")];
    const oldPath = records.pop() ?? "";
    const path = code.startsWith("R") ? (records.pop() ?? "") : oldPath;
    if (code === "A") changes.push({ path, mode, oid, status: "added" });
    else if (code !== "U") {
      const before = { path: oldPath, mode: oldMode, oid: oldOid };
      changes.push({ path, mode, oid, status: code === "D" ? "deleted" : "modified", before });
    }
  }
  return changes;
}

/** What a merge brings in unchanged from one side is not this commit's work. */
export function commonChanges([first = [], ...others]: Change[][]): Change[] {
  const sets = others.map((changes) => new Set(changes.map(({ path }) => path)));
  return first.filter(({ path }) => sets.every((paths) => paths.has(path)));
}

/** The tracked files that may differ from the index. This looks at the whole working tree. */
export async function changesOnDisk(repo: Repository): Promise<Change[]> {
  return parseChanges(await repo.git(["diff-files", "--raw", "-z", "--ignore-submodules"]));
}

/**
 * Leaves out files that were only touched. Git's plumbing reports a working file with a new time as modified,
 * and gives the file no id.
 */
export async function withoutTouched(repo: Repository, changes: Change[]): Promise<Change[]> {
  const uncertain = changes.filter(
    ({ mode, oid, before }) => mode.startsWith("100") && mode === before?.mode && /^0+$/.test(oid),
  );
  if (uncertain.length === 0) return changes;
  const input = Buffer.from(uncertain.map(({ path }) => `${quotePath(path)}\n`).join(""));
  const oids = splitLines(await repo.git(["hash-object", "--stdin-paths"], { input }));
  const touched = new Set(uncertain.filter(({ before }, i) => before?.oid === oids[i]));
  return changes.filter((change) => !touched.has(change));
}

/** The paths that `git status` lists. One path can be both staged and unstaged. */
export interface Status {
  stagedPaths: Set<string>;
  unstagedPaths: Set<string>;
  untrackedPaths: Set<string>;
}

/** This looks at the whole working tree, and does not write the index. */
export async function readStatus(repo: Repository): Promise<Status> {
  const flags = [
    "--porcelain",
    "-z",
    "--untracked-files=all",
    "--no-renames",
    "--ignore-submodules=dirty",
  ];
  const status: Status = {
    stagedPaths: new Set(),
    unstagedPaths: new Set(),
    untrackedPaths: new Set(),
  };
  for (const record of splitRecords(await repo.git(["--no-optional-locks", "status", ...flags]))) {
    // An untracked repository is listed as a directory.
    const path = record.slice(3).replace(/\/$/, "");
    if (record.startsWith("??")) status.untrackedPaths.add(path);
    else {
      if (!record.startsWith(" ")) status.stagedPaths.add(path);
      if (record[1] !== " ") status.unstagedPaths.add(path);
    }
  }
  return status;
}
