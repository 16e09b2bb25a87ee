/** Where a preset's program starts: at the top, unless it is installed or configured only below. */
import fs from "node:fs";
import type { Tree } from "../../git/tree.ts";
import { baseName, directoriesAbove, directoryOf } from "../../system/paths.ts";
import type { ToolContext } from "../../tool/tool.ts";
import { BIN_DIRECTORIES } from "../environment.ts";
import type { CommandSpec } from "./spec.ts";

export interface PresetStart {
  /** As a prefix. */
  cwd: string;
  hasSettings: boolean;
}

type Context = Pick<ToolContext, "repo" | "staged">;

/** For the files of `directory`. Of the settings and the installations above them, the outermost count. */
export async function startDirectory(
  context: Context,
  spec: CommandSpec,
  directory: string,
): Promise<PresetStart> {
  const fromTop = directoriesAbove(directory).reverse();
  const hasSettings = await Promise.all(
    fromTop.map((above) => isConfiguredIn(context.staged, spec, above)),
  );
  const configured = hasSettings.indexOf(true);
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
  { repo }: Context,
  { program: [name = ""], npmPackage }: CommandSpec,
  directory: string,
): boolean {
  const signs = [
    ...BIN_DIRECTORIES.map((bin) => `${bin}/${name}`),
    ...(npmPackage ? [".pnp.cjs"] : []),
  ];
  return signs.some((sign) => fs.existsSync(`${repo.root}/${directory}${sign}`));
}

export async function isConfiguredAnywhere(staged: Tree, spec: CommandSpec): Promise<boolean> {
  const named = staged.paths().filter((path) => Object.hasOwn(spec.settings ?? {}, baseName(path)));
  for (const directory of new Set(named.map(directoryOf)))
    if (await isConfiguredIn(staged, spec, directory)) return true;
  return false;
}
