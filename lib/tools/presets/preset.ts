/** A program that is turned on by name, and the parts that several of them share. */
import type { WrittenOptions } from "../../config/options.ts";
import { asKnown, commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec, CommandUse } from "../../exec/commands/spec.ts";
import type { Tool } from "../../tool/tool.ts";
import type { KnownProgram } from "../known-program.ts";

export type Preset = KnownProgram &
  Pick<Tool, "summary" | "detectedBy"> &
  CommandUse & {
    /** Default: its name. */
    program?: CommandSpec["program"];
    /** The options `include` and `shebang`. */
    files: WrittenOptions;
    install: string;
    oldestVersion: string;
    /** For a program that is not simply called by its command. */
    open?: typeof commandTool;
  };

export function presetTool(preset: Preset): Tool {
  const { name, summary, detectedBy, files, install, open = commandTool } = preset;
  return {
    name,
    summary,
    settings: preset.settings,
    oldestVersion: preset.oldestVersion,
    detectedBy: detectedBy ?? preset.settings,
    defaults: { ...files, "install-hint": `Install it with \`${install}\`.` },
    installCommand: (version) => pinned(install, version),
    open: (context) =>
      asKnown(open(context, { program: [name], probe: ["--version"], ...preset }), context),
  };
}

/** Only npm and pip can be asked for a version by its first digits. */
function pinned(install: string, version: string): string | undefined {
  if (install.startsWith("npm")) return `${install}@${version}`;
  return install.startsWith("pip") ? install.replace(/\S+$/, `'$&==${version}.*'`) : undefined;
}

export const endings = (list: string): string[] => list.split(" ").map((ending) => `*.${ending}`);

/** Settings files that count whatever is in them: the stem, with each of the endings. */
export const named = (stem: string, list = ""): Record<string, RegExp> =>
  Object.fromEntries(list.split("|").map((ending) => [stem + ending, /^/]));

export const MODULES = ".js|.mjs|.cjs|.ts|.mts|.cts";
export const SCRIPTS = "js jsx mjs cjs ts tsx mts cts vue svelte astro";
export const PYTHON = { include: endings("py pyi"), shebang: ["python"] };
export const SHELL = {
  include: endings("sh bash"),
  shebang: ["sh", "bash", "dash", "ksh", "mksh"],
};
