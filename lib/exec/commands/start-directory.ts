/** Where a preset's program starts: at the top, unless it is installed or configured only below. */
import fs from "node:fs";
import { posix } from "node:path";
import { packagesRootFor } from "../../config/borrowed-packages.ts";
import { BIN_DIRECTORIES } from "../../ecosystems/ecosystems.ts";
import type { Tree } from "../../git/tree.ts";
import { baseName, directoriesAbove, directoryOf } from "../../system/paths.ts";
import type { ToolContext } from "../../tool/tool.ts";
import type { CommandSpec } from "./spec.ts";

export interface PresetStart {
  /** As a prefix. */
  cwd: string;
  hasSettings: boolean;
}

type StartContext = Pick<ToolContext, "repo" | "staged" | "options">;

const SETTINGS_FLAG =
  /^(?:(?:-c|--(?:config(?:-path)?|rcfile|settings(?:-path|-file)?|sp))[=\0]|--?style[=\0]file:)([^\0]+)/;

/** The settings that `args` or `command` name, as they are written. */
export function namedSettings({ command = [], args }: StartContext["options"]): string | undefined {
  const words = [...command, ...args];
  return words
    .map((word, i) => SETTINGS_FLAG.exec(`${word}\0${words[i + 1] ?? ""}`)?.[1])
    .findLast(Boolean);
}

/**
 * Adjusts an argument for a program that starts in `cwd`. A path changes only if it names no file from `cwd`.
 */
export function seenFrom(cwd: string, arg: string, staged: Tree): string {
  const [, flag = "", path = ""] = /^((?:-[\w-]+=)?(?:file:)?)(.*)$/s.exec(arg) ?? [];
  return staged.has(posix.normalize(path)) && !staged.has(posix.join(cwd, path))
    ? flag + posix.relative(`/${cwd}`, `/${path}`)
    : arg;
}

/**
 * Where the program starts for the files of `directory`. Only the outermost settings and the outermost
 * installation above the files count.
 */
export async function startDirectory(
  context: StartContext,
  spec: CommandSpec,
  directory: string,
): Promise<PresetStart> {
  const fromTop = directoriesAbove(directory).reverse();
  const hasSettings = await Promise.all(
    fromTop.map((above) => isConfiguredIn(context.staged, spec, above)),
  );
  const named = namedSettings(context.options);
  // Named settings replace the settings that the program would find. They count for the directory where their
  // path starts.
  const leadsToNamed = fromTop.map(
    (above) =>
      !!named &&
      named !== "." &&
      (context.staged.has(posix.join(above, named)) ||
        fs.existsSync(posix.join(context.repo.root, above, named))),
  );
  const configured = (leadsToNamed.includes(true) ? leadsToNamed : hasSettings).indexOf(true);
  const installed = spec.settings
    ? fromTop.findIndex((above) => isInstalledIn(context, spec, above))
    : -1;
  return { cwd: fromTop[Math.max(0, configured, installed)] ?? "", hasSettings: configured >= 0 };
}

async function isConfiguredIn(
  staged: Tree,
  { settings = {} }: CommandSpec,
  directory: string,
): Promise<boolean> {
  for (const [name, content] of Object.entries(settings))
    if (
      staged.has(directory + name) &&
      content.test((await staged.readSettings(directory + name)) ?? "")
    )
      return true;
  return false;
}

function isInstalledIn(
  { repo, staged }: StartContext,
  { program: [name = ""], npmPackage }: CommandSpec,
  directory: string,
): boolean {
  const signs = [
    ...BIN_DIRECTORIES.map((bin) => `${bin}/${name}`),
    ...(npmPackage ? [".pnp.cjs"] : []),
  ];
  const roots = [repo.root, packagesRootFor(repo, staged, directory)];
  return signs.some((sign) => roots.some((root) => fs.existsSync(`${root}/${directory}${sign}`)));
}

export async function isConfiguredAnywhere(staged: Tree, spec: CommandSpec): Promise<boolean> {
  const named = staged.paths().filter((path) => Object.hasOwn(spec.settings ?? {}, baseName(path)));
  for (const directory of new Set(named.map(directoryOf)))
    if (await isConfiguredIn(staged, spec, directory)) return true;
  return false;
}
