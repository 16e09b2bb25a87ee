/** The environment and the output limit of every program that a tool starts. */
import fs from "node:fs";
import path from "node:path";
import { packagesRootFor } from "../config/borrowed-packages.ts";
import type { Asking, StartInCopy } from "../ecosystems/ecosystem.ts";
import { askForVariables, BIN_DIRECTORIES, variablesFor } from "../ecosystems/ecosystems.ts";
import { movedIntoCopy } from "../ecosystems/search-paths.ts";
import { allDirectoriesAbove, ancestorsOf, directoriesAbove } from "../system/paths.ts";
import { runProcess } from "../system/process.ts";
import type { Candidate, ToolContext, Directory } from "../tool/tool.ts";

/** For one call, on top of a multiple of its input. */
export const MAX_OUTPUT = 16 * 1024 * 1024;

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
  const copy = inCopy(context, start);
  const lender = packagesRootFor(repo, context.staged, start.cwd);
  const moved = copy?.isWholeTree ? movedIntoCopy(["PATH"], copy) : {};
  // The last entry serves `#!/usr/bin/env node` under a GUI client's bare PATH.
  const PATH = [
    ...projectBins(context, start),
    moved.PATH ?? repo.env.PATH,
    path.dirname(process.execPath),
  ]
    .filter(Boolean)
    .join(path.delimiter);
  return {
    ...(kind === "in-place" ? repo.inPlaceEnvironment() : repo.outsideEnvironment()),
    ...(copy && variablesFor(copy)),
    PATH,
    // In a worktree that borrows its packages, NODE_PATH lets a program find the configs in the packages.
    ...(lender !== repo.root &&
      !copy && {
        NODE_PATH: [repo.env.NODE_PATH, `${lender}/node_modules`]
          .filter(Boolean)
          .join(path.delimiter),
      }),
    // A formatter's output becomes the file, so it must not be coloured.
    FORCE_COLOR: undefined,
    CLICOLOR_FORCE: undefined,
    TIDYHOOK_ROOT: repo.root,
    TIDYHOOK_GIT_DIR: repo.gitDir,
    TIDYHOOK_HOOK: event?.hook,
    ...options.env,
  };
}

function inCopy(
  { repo }: ToolContext,
  { directory: { top, kind }, cwd }: StartDirectory,
): StartInCopy | undefined {
  if (kind !== "snapshot" && kind !== "partial") return undefined;
  const { root, env } = repo;
  const caches = path.join(top.slice(0, -root.length), "../caches");
  return { root, top, cwd, caches, isWholeTree: kind === "snapshot", env };
}

/** What programs have answered, for the length of one run. */
const answers = new WeakMap<ToolContext["repo"], Map<string, Promise<string>>>();

/** `environmentFor`, with the variables that another program has to be asked about. */
export async function environmentOfCommand(
  context: ToolContext,
  start: StartDirectory,
): Promise<NodeJS.ProcessEnv> {
  const { repo, staged, options } = context;
  const env = environmentFor(context, start);
  const copy = inCopy(context, start);
  if (!copy) return env;
  const known = answers.get(repo) ?? new Map<string, Promise<string>>();
  const ask: Asking["ask"] = (command, cwd, more) => {
    // A tool's own variables can change the answer.
    const key = JSON.stringify([command, cwd, options.env]);
    const limits = { milliseconds: options.timeout, outputBytes: MAX_OUTPUT };
    const answer =
      known.get(key) ??
      runProcess({ command, cwd, env: { ...env, ...more, PWD: cwd } }, limits).then(({ stdout }) =>
        String(stdout),
      );
    answers.set(repo, known.set(key, answer));
    return answer;
  };
  return {
    ...env,
    ...(await askForVariables(copy, { env, stagedPaths: () => staged.paths(), ask })),
  };
}

/**
 * The bin directories at and above where the program starts, then those of the packages that have the files.
 */
function projectBins(
  { repo, staged }: ToolContext,
  { directory, cwd, files = [] }: StartDirectory,
): string[] {
  const { root } = repo;
  const topsOf = (prefix: string): string[] =>
    directory.kind === "snapshot"
      ? [directory.top]
      : [...new Set([root, packagesRootFor(repo, staged, prefix)])];
  const prefixes = new Set([...directoriesAbove(cwd), ...allDirectoriesAbove(files)]);
  return [
    ...[...prefixes].flatMap((prefix) =>
      topsOf(prefix).flatMap((top) => BIN_DIRECTORIES.map((bin) => `${top}/${prefix}${bin}`)),
    ),
    ...ancestorsOf(root)
      .slice(1)
      .map((above) => `${above}/node_modules/.bin`),
  ].filter((bin) => fs.existsSync(bin));
}
