import fs from "node:fs";
import os from "node:os";
import { posix } from "node:path";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import type { Tree } from "../git/tree.ts";
import { UserError } from "../system/errors.ts";
import { allDirectoriesAbove, directoryOf } from "../system/paths.ts";
import { type ConfigText, readConfigFile } from "./extends.ts";
import { type PathTest, toTest } from "./globs.ts";
import type { ConfigFile } from "./parse.ts";
import type { KnownTool } from "./schema.ts";

export const CONFIG_NAMES = [".tidyhook.yml", ".tidyhook.yaml"];
const LOCAL_NAMES = [".tidyhook.local.yml", ".tidyhook.local.yaml"];
export const MAX_FILE_SIZE = 2 * 1024 * 1024;

/** Layers, which are merged option by option. Each list has what its files extend, too. */
export interface Settings {
  /** .tidyhook.yml, or else the user's personal config. */
  shared: ConfigFile[];
  /** The configs of the packages, outer ones first. */
  packages: ConfigFile[];
  local: ConfigFile[];
  maxFileSize: number;
  concurrency: number;
}

/** With `paths`, only the packages that have one of the paths are read. */
export async function readSettings(
  repo: Repository,
  index: Index,
  known: readonly KnownTool[],
  paths?: readonly { path: string }[],
): Promise<Settings> {
  const read = async (
    config: ConfigText | undefined,
    below: readonly ConfigFile[],
  ): Promise<ConfigFile[]> =>
    config ? (await import("./layers.ts")).readLayers(repo, index, config, known, below) : [];
  const stagedIn = async (prefix: string): Promise<ConfigText | undefined> => {
    const path = onlyOne(
      CONFIG_NAMES.map((name) => prefix + name).filter((name) => index.tree.has(name)),
    );
    return path === undefined
      ? undefined
      : { path, text: (await index.tree.readSettings(path)) ?? "" };
  };
  const onDisk = (names: readonly string[]): ConfigText | undefined => {
    const path = onlyOne(names.filter((name) => fs.existsSync(posix.resolve(repo.root, name))));
    return path === undefined ? undefined : readConfigFile(repo, path);
  };

  const atTop = await stagedIn("");
  if (!atTop) assertCommitted(repo, index, CONFIG_NAMES);
  const shared = await read(atTop ?? onDisk(personalNames(repo)), []);

  const packages: ConfigFile[] = [];
  const isListed = packageTest(shared);
  const directories = !isListed
    ? []
    : paths
      ? allDirectoriesAbove(paths)
      : nestedConfigs(index.tree).map(directoryOf);
  for (const prefix of [...new Set(directories)].filter((each) => isListed?.(each)).sort()) {
    assertCommitted(
      repo,
      index,
      CONFIG_NAMES.map((name) => prefix + name),
    );
    const above = packages.filter((layer) => prefix.startsWith(layer.prefix));
    const layers = await read(await stagedIn(prefix), [...shared, ...above]);
    const own = layers.at(-1);
    const key =
      own &&
      Object.entries({
        packages: own.packages,
        "max-file-size": own.maxFileSize,
        concurrency: own.concurrency,
      }).find(([, value]) => value)?.[0];
    if (key)
      throw own.errorAt(
        [key],
        "cannot be set for one package",
        "Move it to the config at the top.",
      );
    packages.push(...layers.map((layer) => ({ ...layer, prefix })));
  }

  const localFile = onDisk(LOCAL_NAMES);
  assertUntracked(index, localFile !== undefined);
  // The local config may adjust a tool of a package that this commit does not touch.
  const isPartial = !!localFile && !!paths && !!isListed;
  const local = await read(localFile, [...shared, ...packages]).catch((error: unknown) => {
    if (!isPartial) throw error;
    return undefined;
  });
  const isAdjusting = ({ tools }: ConfigFile): boolean =>
    [...tools].some(([name, options]) => options && !shared.some((layer) => layer.tools.has(name)));
  if (!local || (isPartial && local.some(isAdjusting))) return readSettings(repo, index, known);
  const own = local.at(-1);
  if (own?.packages)
    throw own.errorAt(["packages"], "cannot be set for one person", "Move it to .tidyhook.yml.");
  const all = [...shared, ...local];
  return {
    shared,
    packages,
    local,
    maxFileSize: all.findLast((layer) => layer.maxFileSize)?.maxFileSize ?? MAX_FILE_SIZE,
    concurrency:
      all.findLast((layer) => layer.concurrency)?.concurrency ?? os.availableParallelism(),
  };
}

function personalNames({ env: { XDG_CONFIG_HOME, HOME } }: Repository): string[] {
  const directory = XDG_CONFIG_HOME?.startsWith("/") ? XDG_CONFIG_HOME : HOME && `${HOME}/.config`;
  return directory ? ["yml", "yaml"].map((ending) => `${directory}/tidyhook/config.${ending}`) : [];
}

/** Whether `packages` lists a directory, which is given as a prefix. Undefined if it lists none. */
export function packageTest(shared: readonly ConfigFile[]): PathTest | undefined {
  const globs = shared.findLast((layer) => layer.packages)?.packages ?? [];
  const rules = globs.map((glob) => ({
    isNegated: glob.startsWith("!"),
    test: toTest(glob.replace(/^!?(\.?\/)?|\/+$/g, "") || ".", { dot: true }),
  }));
  return rules.length > 0
    ? (prefix) =>
        prefix !== "" &&
        rules.findLast(({ test }) => test(prefix.slice(0, -1)))?.isNegated === false
    : undefined;
}

export function nestedConfigs(tree: Tree): string[] {
  return CONFIG_NAMES.flatMap((name) => tree.endingIn(`/${name}`)).map(({ path }) => path);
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
