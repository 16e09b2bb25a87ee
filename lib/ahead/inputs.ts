/** All that a tool in a copy of the project can see. A result from the background counts only if none of it has changed. */
import fs from "node:fs";
import path from "node:path";
import { configuredWords } from "../config/options.ts";
import { PACKAGE_DIRECTORIES } from "../directory/ignored-plan.ts";
import { planIgnored } from "../directory/refresh.ts";
import { ignoredFiles } from "../git/attributes.ts";
import { readStatus } from "../git/changes.ts";
import type { Repository } from "../git/repository.ts";
import { SUBMODULE, SYMLINK } from "../git/tree.ts";
import type { Project } from "../project/project.ts";
import { build } from "../system/build.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { namesInDirectory } from "../system/optional-files.ts";
import { ancestorsOf, encodePath } from "../system/paths.ts";
import { runProcess } from "../system/process.ts";
import { stampOf } from "../system/stamp.ts";
import type { Watch } from "../workers/warm/messages.ts";

/** Git and the shell set these anew for each command. */
const PASSING =
  /^(GIT_(INDEX_FILE|DIR|WORK_TREE|PREFIX|EXEC_PATH|EDITOR|AUTHOR_DATE)|(OLD)?PWD|SHLVL|_)$/;
/** Of the files above the project. Others, such as a shell's history, change all the time. */
const SETTINGS =
  /rc(\.\w+)?$|config|\.(toml|cfg|ini)$|^[._]clang|ignore$|^package\.json$|-versions?$|^biome\./;
/** No copy has these. */
const CACHES = [
  ".*cache",
  "__pycache__",
  "*.tsbuildinfo",
  ".tmp",
  ".temp",
  ".turbo",
  ".vite*",
  ".DS_Store",
];

/** The hook's environment without what git has added for this one commit. */
function lastingEnvironment({ env }: Repository): NodeJS.ProcessEnv {
  const PATH = env.PATH?.split(path.delimiter)
    .filter((entry, i) => i > 0 || entry !== env.GIT_EXEC_PATH)
    .join(path.delimiter);
  return Object.fromEntries(
    Object.entries({ ...env, PATH })
      .filter(([name]) => !PASSING.test(name))
      .sort(),
  );
}

/** What the warm server needs to work ahead in this worktree. */
export function watchOf(repo: Repository): Watch {
  return {
    gitDir: repo.gitDir,
    root: repo.root,
    node: process.execPath,
    env: lastingEnvironment(repo),
  };
}

/** A hash of the inputs that can be listed. */
export async function listedInputs({ repo, index, tools, maxFileSize }: Project): Promise<string> {
  const [status, ignored, refs, config] = await Promise.all([
    readStatus(repo),
    ignoredFiles(repo, PACKAGE_DIRECTORIES),
    repo.git(["for-each-ref", "--format=%(HEAD)%(objectname) %(refname)"]),
    repo.configEntries(),
  ]);
  const above = ancestorsOf(repo.root)
    .slice(1)
    .flatMap((directory) =>
      (attempt(() => fs.readdirSync(directory, { withFileTypes: true })) ?? [])
        .filter((child) => !child.isDirectory() && SETTINGS.test(child.name))
        .map(({ name }) => `${directory}/${name}`),
    );
  // A command can reach the working tree, as through TIDYHOOK_ROOT.
  const edited = [...status.unstagedPaths, ...status.untrackedPaths].map(
    (name) => `${repo.root}/${name}`,
  );
  const files = [
    ...above,
    ...edited,
    ...["exclude", "attributes"].map((name) => `${repo.commonDir}/info/${name}`),
    `${repo.gitDir}/info/sparse-checkout`,
  ];
  const settings = tools
    .filter(({ state }) => state === "on")
    .map(({ tool, options, prefix }) => [tool.name, prefix, options]);
  return digest(
    build.id,
    process.execPath,
    index.listing,
    refs,
    JSON.stringify([
      index.parents,
      lastingEnvironment(repo),
      config,
      settings,
      maxFileSize,
      ignored,
    ]),
    ...files.map((file) => `${file} ${stampOf(encodePath(file))}`),
  );
}

/** The inputs that are too many to list. */
export interface WatchedPaths {
  trees: string[];
  /** Files, and directories of which only the entries count. */
  programs: string[];
  /** Paths that may come to lead elsewhere, or to exist, while nothing in `trees` is written. */
  links: string[];
  /** A hash of `programs` and `links`, as they were at first. */
  stamp: string;
}

const realPath = (file: string): string | undefined => attempt(() => fs.realpathSync.native(file));

function stampOfPlaces({ programs, links }: Pick<WatchedPaths, "programs" | "links">): string {
  const files = programs.flatMap((each) => [
    each,
    ...namesInDirectory(each).map((name) => `${each}/${name}`),
  ]);
  return digest(JSON.stringify([files.map(stampOf), links.map(realPath)]));
}

export async function placesOf({ repo, index, tools }: Project): Promise<WatchedPaths> {
  const { placements } = await planIgnored(repo, index.tree);
  const withMode = (wanted: string): string[] =>
    [...index.tree.entries.values()]
      .filter(({ mode }) => mode === wanted)
      .map((entry) => entry.path);
  const tops = new Set([
    ...[...(await ignoredFiles(repo, PACKAGE_DIRECTORIES)), ...withMode(SUBMODULE)].map(
      (name) => `${repo.root}/${name}`,
    ),
    ...ancestorsOf(repo.root)
      .slice(1)
      .map((above) => `${above}/node_modules`),
  ]);
  const trees = new Set<string>();
  const links = [...tops];
  // A linked package may lie anywhere, and so may those that it needs.
  const addTarget = (target: string): void =>
    void trees.add(/^.*?\/node_modules(?=\/)/.exec(target)?.[0] ?? target);
  for (const [file, placement] of placements) {
    trees.add(ancestorsOf(file).find((above) => tops.has(above)) ?? file);
    if (placement.kind !== "link") continue;
    if (placement.target !== file) links.push(file);
    if (!placement.isInternal) addTarget(realPath(placement.target) ?? placement.target);
  }
  for (const link of withMode(SYMLINK).map((name) => `${repo.root}/${name}`)) {
    links.push(link);
    const target = realPath(link);
    if (target && !`${target}/`.startsWith(`${repo.root}/`)) addTarget(target);
  }
  const words = tools.flatMap(({ options }) => configuredWords(options));
  const searched = [repo.env, ...tools.map(({ options }) => options.env)].flatMap(({ PATH = "" }) =>
    PATH.split(path.delimiter),
  );
  const programs = [...new Set([...searched, ...words])].filter((each) => path.isAbsolute(each));
  return {
    trees: [...trees].filter(
      (tree) =>
        !ancestorsOf(tree)
          .slice(1)
          .some((above) => trees.has(above)) && fs.existsSync(tree),
    ),
    programs,
    links,
    stamp: stampOfPlaces({ programs, links }),
  };
}

/** Whether anything there has been written, added or removed since `mark` was. `find` is several times faster than Node at this. */
export async function hasChangedSince(places: WatchedPaths, mark: string): Promise<boolean> {
  if (stampOfPlaces(places) !== places.stamp) return true;
  if (places.trees.length === 0) return false;
  const caches = CACHES.flatMap((name) => ["-o", "-name", name]).slice(1);
  const isNewer = ["-cnewer", mark, "-print", "-quit"];
  const command = ["find", "-H", ...places.trees, "(", ...caches, ")", "-prune", "-o", ...isNewer];
  const { ending, stdout, stderr } = await runProcess(
    { command, cwd: "/", env: { PATH: "/usr/bin:/bin" } },
    { milliseconds: 10_000, outputBytes: 2 ** 20 },
  );
  return ending.kind !== "exited" || stdout.length > 0 || stderr.length > 0;
}
