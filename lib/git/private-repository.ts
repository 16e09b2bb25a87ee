/**
 * Makes a directory a repository that has the objects, refs and settings of the real repository. Objects are
 * borrowed and the rest is copied, so no git command there changes the real repository.
 */
import fs from "node:fs";
import { present } from "../system/invariant.ts";
import { directoryOf } from "../system/paths.ts";
import { configHooks } from "./config-hooks.ts";
import { currentBranch } from "./history.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** Makes an empty object directory that can read the objects of `from`. */
export function borrowObjects(directory: string, from: string): void {
  fs.rmSync(directory, { recursive: true, force: true });
  fs.mkdirSync(`${directory}/info`, { recursive: true });
  fs.writeFileSync(`${directory}/info/alternates`, `${from}\n`);
}

/** What has to be asked of the real repository. */
export interface RepositoryFacts {
  packedRefs: string;
  symbolicRefs: readonly { name: string; target: string }[];
  head: string;
  /** `core.hooksPath` does not stop the hooks that are defined in the config. */
  hookNames: readonly string[];
}

/** HEAD is on the same branch as the real HEAD, unless `commit` differs from the real HEAD. */
export async function factsOf(repo: Repository, commit = repo.head): Promise<RepositoryFacts> {
  const rows = splitLines(
    await repo.git(["for-each-ref", "--format=%(HEAD)%(objectname) %(refname)%00%(symref)"]),
  ).map((row) => row.split("\0"));
  const lines = rows.flatMap(([line, target]) => (line && !target ? line : []));
  const symbolicRefs = rows.flatMap(([line = "", target]) =>
    target ? { name: line.slice(line.lastIndexOf(" ") + 1), target } : [],
  );
  const branch = commit
    ? lines.find((line) => line.startsWith(`*${commit} `))?.split(" ")[1]
    : `refs/heads/${(await currentBranch(repo)) ?? "main"}`;
  return {
    packedRefs: lines.map((line) => `${line.slice(1)}\n`).join(""),
    symbolicRefs,
    head: branch ? `ref: ${branch}` : present(commit, "the commit of a detached HEAD"),
    hookNames: (await configHooks(repo)).map(({ name }) => name),
  };
}

/** Replaces any repository that is there. */
export function createRepository(
  repo: Repository,
  top: string,
  objects: string,
  facts: RepositoryFacts,
): void {
  const gitDir = `${top}/.git`;
  fs.rmSync(gitDir, { recursive: true, force: true });
  for (const name of ["refs", "info"]) fs.mkdirSync(`${gitDir}/${name}`, { recursive: true });
  borrowObjects(`${gitDir}/objects`, objects);
  const config = [
    `[include]\npath = ${quoted(`${repo.commonDir}/config`)}`,
    // libgit2 before 1.6 refuses a repository that names its object format.
    repo.objectFormat === "sha1"
      ? "[core]\nrepositoryformatversion = 0"
      : `[core]\nrepositoryformatversion = 1\n[extensions]\nobjectFormat = ${repo.objectFormat}`,
    "[core]\nbare = false\nhooksPath = /dev/null\nfsmonitor =\nsplitIndex = false",
    "[gc]\nauto = 0\n[maintenance]\nauto = false",
    ...facts.hookNames.map((name) => `[hook ${quoted(name)}]\nenabled = false`),
  ];
  fs.writeFileSync(`${gitDir}/config`, `${config.join("\n")}\n`);
  fs.writeFileSync(`${gitDir}/packed-refs`, facts.packedRefs);
  fs.writeFileSync(`${gitDir}/HEAD`, `${facts.head}\n`);
  for (const { name, target } of facts.symbolicRefs) {
    fs.mkdirSync(`${gitDir}/${directoryOf(name)}`, { recursive: true });
    fs.writeFileSync(`${gitDir}/${name}`, `ref: ${target}\n`);
  }
  const copied = {
    [`${repo.commonDir}/info/exclude`]: "info/exclude",
    [`${repo.commonDir}/info/attributes`]: "info/attributes",
    [`${repo.commonDir}/shallow`]: "shallow",
    [`${repo.gitDir}/MERGE_HEAD`]: "MERGE_HEAD",
  };
  for (const [from, name] of Object.entries(copied))
    if (fs.existsSync(from)) fs.copyFileSync(from, `${gitDir}/${name}`);
}
