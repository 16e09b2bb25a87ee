/** The environment and the output limit of every program that a tool starts. */
import fs from "node:fs";
import path from "node:path";
import { allDirectoriesAbove, ancestorsOf, directoriesAbove } from "../system/paths.ts";
import type { Candidate, ToolContext, Directory } from "../tool/tool.ts";

/** For one call, on top of a multiple of its input. */
export const MAX_OUTPUT = 16 * 1024 * 1024;

export const BIN_DIRECTORIES = ["node_modules/.bin", ".venv/bin"];

/**
 * In a copy, these package managers would find the installed packages out of date, and reinstall
 * them through the links. npm, Yarn and Bun do not install before they run a script.
 */
const NO_REINSTALL = { pnpm_config_verify_deps_before_run: "false", UV_NO_SYNC: "1" };

export interface StartDirectory {
  directory: Pick<Directory, "top" | "kind">;
  /** Where the program starts, as a prefix below the top. */
  cwd: string;
  files?: readonly Candidate[];
}

/** The real working tree, for a program that is not run among its files. */
export function workingTree(
  { repo }: Pick<ToolContext, "repo">,
  kind: "in-place" | "working" = "working",
): Directory {
  return {
    top: repo.root,
    kind,
    advice: () => undefined,
  };
}

export function environmentFor(
  context: ToolContext,
  start: StartDirectory = { directory: workingTree(context), cwd: context.options.cwd },
): NodeJS.ProcessEnv {
  const { repo, options, event } = context;
  const { kind } = start.directory;
  const moved = kind === "snapshot" ? searchPathsIn(start.directory.top, repo) : {};
  // The last entry serves `#!/usr/bin/env node` under a GUI client's bare PATH.
  const PATH = [
    ...projectBins(repo.root, start),
    moved.PATH ?? repo.env.PATH,
    path.dirname(process.execPath),
  ]
    .filter(Boolean)
    .join(path.delimiter);
  return {
    ...(kind === "in-place" ? repo.inPlaceEnvironment() : repo.outsideEnvironment()),
    ...((kind === "snapshot" || kind === "partial") && NO_REINSTALL),
    ...moved,
    PATH,
    // A formatter's output becomes the file, so it must not be coloured.
    FORCE_COLOR: undefined,
    CLICOLOR_FORCE: undefined,
    TIDYHOOK_ROOT: repo.root,
    TIDYHOOK_GIT_DIR: repo.gitDir,
    TIDYHOOK_HOOK: event?.hook,
    ...options.env,
  };
}

/** An activated virtual environment names the real project in these variables. */
function searchPathsIn(top: string, { root, env }: ToolContext["repo"]): NodeJS.ProcessEnv {
  const move = (entry: string): string => {
    const copy = top + entry.slice(root.length);
    return `${entry}/`.startsWith(`${root}/`) && fs.existsSync(copy) ? copy : entry;
  };
  return Object.fromEntries(
    ["PATH", "VIRTUAL_ENV", "PYTHONPATH"].map((name) => [
      name,
      env[name]?.split(path.delimiter).map(move).join(path.delimiter),
    ]),
  );
}

/** Those of the directory where it starts and above, then those of the packages that have its files. */
function projectBins(root: string, { directory, cwd, files = [] }: StartDirectory): string[] {
  const top = directory.kind === "snapshot" ? directory.top : root;
  const prefixes = new Set([...directoriesAbove(cwd), ...allDirectoriesAbove(files)]);
  return [
    ...[...prefixes].flatMap((prefix) => BIN_DIRECTORIES.map((bin) => `${top}/${prefix}${bin}`)),
    ...ancestorsOf(root)
      .slice(1)
      .map((above) => `${above}/node_modules/.bin`),
  ].filter((bin) => fs.existsSync(bin));
}

export function findOnPath(program: string, { PATH = "" }: NodeJS.ProcessEnv): string | undefined {
  return PATH.split(path.delimiter)
    .map((bin) => path.join(bin, program))
    .find((file) => fs.existsSync(file));
}
