/** What a project holds, as far as `init` needs to know. */
import fs from "node:fs";
import { parse } from "yaml";
import { ignoredAmong, untrackedFiles } from "../git/attributes.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import { attempt } from "../system/errors.ts";
import { jsonError } from "../system/json.ts";
import { namesInDirectory } from "../system/optional-files.ts";
import { directoriesAbove, onDisk } from "../system/paths.ts";
import { decodeSettings } from "../system/text.ts";
import { readWorkingFile, targetInTree } from "../system/working-file.ts";

export interface ProjectFiles {
  root: string;
  env: NodeJS.ProcessEnv;
  /** The directory of the project that is being set up, as a prefix. */
  prefix: string;
  /** Its own files, without those that it only carries along. */
  paths: string[];
  /** Those too. */
  allPaths: string[];
  has(path: string): boolean;
  /** It is on disk, and git neither tracks nor ignores it. */
  isUntracked(path: string): Promise<boolean>;
  /** Empty if there is no such file. */
  read(path: string): Promise<string>;
  /** A JSON, YAML or TOML file as a map. Undefined if it is not one. */
  readData(path: string): Promise<Data | undefined>;
}

export type Data = Readonly<Record<string, unknown>>;

/** An entry that is no map counts as an empty one. */
export const asDataList = (value: unknown): Data[] =>
  Array.isArray(value) ? value.map((each) => asData(each) ?? {}) : [];

export const asData = (value: unknown): Data | undefined =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? (value as Data)
    : undefined;

/** A string, or the strings of a list. */
export const asStrings = (value: unknown): string[] =>
  [value]
    .flat()
    .flatMap((each) => (typeof each === "string" || typeof each === "number" ? String(each) : []));

/** Directories of what a team does not write: vendored and generated code, fixtures and templates. */
export const FOREIGN_DIRECTORY =
  /^(node_modules|bower_components|vendor(ed)?|third[_-]party|\.venv|\.yarn|dist|(__)?(generated|fixtures|snapshots)(__)?|testdata|_?templates|\{\{.*\}\})$/;

const isOwn = (path: string, prefix: string): boolean =>
  !path
    .slice(prefix.length)
    .split("/")
    .slice(0, -1)
    .some((name) => FOREIGN_DIRECTORY.test(name));

/** The files that may be the project's own settings: not those of a sample project among its tests or examples. */
export const ownSettings = ({ paths, prefix }: Pick<ProjectFiles, "paths" | "prefix">): string[] =>
  paths.filter(
    (path) =>
      !/(^|\/)((__)?(tests?|specs?|e2e|x?t)(__)?\/[^/]+|[\w-]*(examples?|samples?|fixtures?|test[-_]?(data|cases?|crates|projects)))\//.test(
        path.slice(prefix.length),
      ),
  );

const MANIFESTS = [
  "package.json",
  "pyproject.toml",
  "setup.py",
  "go.mod",
  "Cargo.toml",
  "Makefile.PL",
  "Build.PL",
  "dist.ini",
  "cpanfile",
];
const MAX_READ = 1024 * 1024;

/**
 * `directory` is where the user is, as a prefix. The project is the nearest one at or above it.
 * If that has no hook manager, and one package below has, the project is that package.
 */
export async function listProjectFiles(
  repo: Repository,
  { tree, parents }: Index,
  directory: string,
): Promise<ProjectFiles> {
  const { root, env } = repo;
  const has = (path: string): boolean =>
    tree.has(path) || !!attempt(() => fs.lstatSync(onDisk(root, path)));
  const isProject = (above: string): boolean =>
    namesInDirectory(`${root}/${above}`).some(
      (name) => MANIFESTS.includes(name) || /^\.?lint-?staged/.test(name),
    );
  const nearest = directoriesAbove(directory).find(isProject) ?? "";
  const below = [...tree.paths()].filter(
    (path) => path.startsWith(nearest) && isOwn(path, nearest),
  );
  // Loaded here, as most users of this module need none of the installer.
  const { ownerOfHooks } = await import("./hook-packages.ts");
  const prefix = ownerOfHooks(repo, nearest, ownSettings({ paths: below, prefix: nearest }));

  // Settings at the top count before they are added, and so does all of a project that has just begun.
  const untracked =
    parents.length === 0
      ? await untrackedFiles(repo)
      : fs
          .readdirSync(`${root}/${prefix}`, { withFileTypes: true })
          .filter((child) => child.isFile() && /rc\b|config|^biome\./.test(child.name))
          .map(({ name }) => prefix + name);
  const allPaths = [...new Set([...tree.paths(), ...untracked])].filter((path) =>
    path.startsWith(prefix),
  );

  async function read(path: string): Promise<string> {
    const bytes = readWorkingFile(root, targetInTree(root, path) ?? path, MAX_READ);
    if (typeof bytes !== "string") return decodeSettings(bytes);
    return (await tree.readSettings(path).catch(() => undefined)) ?? "";
  }

  async function readData(path: string): Promise<Data | undefined> {
    const text = await read(path);
    try {
      if (path.endsWith(".toml")) return (await import("smol-toml")).parse(text);
      return asData(parse(text, { logLevel: "error", merge: true, uniqueKeys: false }));
    } catch {
      return undefined;
    }
  }
  // The old hook's settings may be in it, and would be lost without a word.
  const manifest = `${prefix}package.json`;
  const error = has(manifest) && jsonError(manifest, await read(manifest));
  if (error) throw error;
  const isUntracked = async (path: string): Promise<boolean> =>
    has(path) && !tree.has(path) && (await ignoredAmong(repo, [path])).length === 0;
  const paths = allPaths.filter((path) => isOwn(path, prefix));
  return { root, env, prefix, paths, allPaths, has, isUntracked, read, readData };
}
