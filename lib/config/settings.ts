import fs from "node:fs";
import os from "node:os";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/staged.ts";
import { attempt, UserError } from "../system/errors.ts";
import { decodeSettings } from "../system/text.ts";
import type { ConfigFile } from "./parse.ts";
import type { KnownTool } from "./schema.ts";

export const CONFIG_NAMES = [".tidyhook.yml", ".tidyhook.yaml"];
const LOCAL_NAMES = [".tidyhook.local.yml", ".tidyhook.local.yaml"];
export const MAX_FILE_SIZE = 2 * 1024 * 1024;
const MAX_CONFIG_SIZE = 1024 * 1024;

export interface Settings {
  shared?: ConfigFile;
  local?: ConfigFile;
  maxFileSize: number;
  concurrency: number;
}

export async function readSettings(
  repo: Repository,
  index: Index,
  known: readonly KnownTool[],
): Promise<Settings> {
  const parse = async (path: string, text: string, below?: ConfigFile): Promise<ConfigFile> =>
    (await import("./parse.ts")).parseConfig(path, text, known, below);

  const sharedName = onlyOne(CONFIG_NAMES.filter((name) => index.tree.has(name)));
  if (!sharedName) assertCommitted(repo, index, CONFIG_NAMES);
  const sharedText = sharedName && (await index.tree.readSettings(sharedName));
  const shared = sharedName ? await parse(sharedName, sharedText ?? "") : undefined;

  const localName = onlyOne(LOCAL_NAMES.filter((name) => fs.existsSync(`${repo.root}/${name}`)));
  assertUntracked(index, localName !== undefined);
  const local = localName ? await parse(localName, readLocal(repo, localName), shared) : undefined;
  return {
    shared,
    local,
    maxFileSize: local?.maxFileSize ?? shared?.maxFileSize ?? MAX_FILE_SIZE,
    concurrency: local?.concurrency ?? shared?.concurrency ?? os.availableParallelism(),
  };
}

/** Fails if one of these settings files is on disk but was never added. */
export function assertCommitted(repo: Repository, index: Index, names: readonly string[]): void {
  for (const path of names) {
    if (index.tree.has(path) || !fs.existsSync(`${repo.root}/${path}`)) continue;
    if (index.unmerged.includes(path)) {
      throw new UserError("has merge conflicts", `Resolve them, and run \`git add ${path}\`.`, {
        path,
      });
    }
    if (index.changes.some((change) => change.path === path)) continue; // this commit removes it
    const next = `Run \`git add ${path}\` and commit it, or remove the file.`;
    throw new UserError(`${path} is not committed, and only staged settings count`, next);
  }
}

function onlyOne(names: string[]): string | undefined {
  if (names.length > 1) throw new UserError(`there is both ${names.join(" and ")}`, "Remove one.");
  return names[0];
}

/** On a file system that ignores case, a file on disk can be tracked under another spelling. */
function assertUntracked({ tree }: Index, isOnDisk: boolean): void {
  const names = isOnDisk ? tree.paths() : LOCAL_NAMES.filter((name) => tree.has(name));
  const path = names.find((name) => LOCAL_NAMES.includes(name.toLowerCase()));
  if (!path) return;
  const next = `Run \`git rm --cached ${path}\`, and add it to .gitignore.`;
  throw new UserError("is tracked, but it is for one person's settings", next, { path });
}

function readLocal(repo: Repository, path: string): string {
  const file = `${repo.root}/${path}`;
  if ((attempt(() => fs.statSync(file))?.size ?? 0) > MAX_CONFIG_SIZE) {
    throw new UserError("is over 1 MiB, too large for settings", "Make it smaller.", { path });
  }
  return decodeSettings(fs.readFileSync(file));
}
