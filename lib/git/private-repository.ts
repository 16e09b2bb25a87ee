/**
 * Makes a directory a repository that has the objects, refs and settings of the real one. Objects are
 * borrowed and the rest is copied, so no git command there changes the real repository.
 */
import fs from "node:fs";
import { present } from "../system/invariant.ts";
import { configHooks } from "./config-hooks.ts";
import { currentBranch } from "./history.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** Makes an empty object directory that can read those of `from`. */
export function borrowObjects(directory: string, from: string): void {
  fs.rmSync(directory, { recursive: true, force: true });
  fs.mkdirSync(`${directory}/info`, { recursive: true });
  fs.writeFileSync(`${directory}/info/alternates`, `${from}\n`);
}

/** Replaces any repository that is there. It has no refs yet. */
export function createRepository(repo: Repository, top: string, objects: string): void {
  const gitDir = `${top}/.git`;
  fs.rmSync(gitDir, { recursive: true, force: true });
  for (const name of ["refs", "info"]) fs.mkdirSync(`${gitDir}/${name}`, { recursive: true });
  borrowObjects(`${gitDir}/objects`, objects);
  const config = [
    `[include]\npath = ${quoted(`${repo.commonDir}/config`)}`,
    "[core]\nrepositoryformatversion = 1\nbare = false\nhooksPath = /dev/null\nfsmonitor =\nsplitIndex = false",
    "[gc]\nauto = 0\n[maintenance]\nauto = false",
    `[extensions]\nobjectFormat = ${repo.objectFormat}\n`,
  ];
  fs.writeFileSync(`${gitDir}/config`, config.join("\n"));
  const copied = {
    [`${repo.commonDir}/info/exclude`]: "info/exclude",
    [`${repo.commonDir}/info/attributes`]: "info/attributes",
    [`${repo.commonDir}/shallow`]: "shallow",
    [`${repo.gitDir}/MERGE_HEAD`]: "MERGE_HEAD",
  };
  for (const [from, name] of Object.entries(copied))
    if (fs.existsSync(from)) fs.copyFileSync(from, `${gitDir}/${name}`);
}

/** `core.hooksPath` does not stop the hooks that are defined in the config. */
export async function disableConfigHooks(repo: Repository, top: string): Promise<void> {
  for (const { name } of await configHooks(repo))
    fs.appendFileSync(`${top}/.git/config`, `[hook ${quoted(name)}]\nenabled = false\n`);
}

/** HEAD is on the same branch as the real one, unless `commit` is another than the real HEAD. */
export async function copyRefs(repo: Repository, top: string, commit = repo.head): Promise<void> {
  const lines = splitLines(
    await repo.git(["for-each-ref", "--format=%(HEAD)%(objectname) %(refname)"]),
  );
  fs.writeFileSync(`${top}/.git/packed-refs`, lines.map((line) => `${line.slice(1)}\n`).join(""));
  const branch = commit
    ? lines.find((line) => line.startsWith(`*${commit} `))?.split(" ")[1]
    : `refs/heads/${(await currentBranch(repo)) ?? "main"}`;
  const head = branch ? `ref: ${branch}` : present(commit, "the commit of a detached HEAD");
  fs.writeFileSync(`${top}/.git/HEAD`, `${head}\n`);
}
