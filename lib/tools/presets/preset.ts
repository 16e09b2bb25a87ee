/** A program that is turned on by name, and the parts that several of them share. */
import type { WrittenOptions } from "../../config/options.ts";
import { asKnown, commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec, CommandUse } from "../../exec/commands/spec.ts";
import { howToGetPackage, type PackageManager } from "../../system/package-manager.ts";
import { systemInstall } from "../../system/platform.ts";
import type { Tool, ToolContext } from "../../tool/tool.ts";
import type { KnownProgram } from "../known-program.ts";

export type Preset = KnownProgram &
  Pick<Tool, "summary" | "kind" | "detectedBy"> &
  CommandUse & {
    /** Default: its name. */
    program?: CommandSpec["program"];
    /** For the kind "both": in place of `fix`, to change only layout. */
    layout?: readonly string[];
    /** The options `include` and `shebang`. */
    files: WrittenOptions;
    /** Its npm package, its system packages, or the command that installs it. */
    install: { npm: string } | { apt: string; brew?: string } | string;
    oldestVersion: string;
    /** For a program that is not simply called by its command. */
    open?: typeof commandTool;
  };

export function presetTool(preset: Preset): Tool {
  const { name, summary, detectedBy, files, install, open = commandTool } = preset;
  return {
    name,
    summary,
    kind: preset.kind,
    settings: preset.settings,
    oldestVersion: preset.oldestVersion,
    detectedBy: detectedBy ?? preset.settings,
    defaults: files,
    installCommand: (version, manager) => pinned(install, version, manager),
    open(given) {
      const context = { ...given, installHint: () => howToInstall(install, given) };
      const spec: CommandSpec = { program: [name], probe: ["--version"], ...preset };
      const { layout } = preset;
      const wanted = given.isLayoutOnly && layout && spec.fix ? { ...spec, fix: layout } : spec;
      return asKnown(open(context, wanted), context);
    },
  };
}

function howToInstall(install: Preset["install"], { repo, staged, options }: ToolContext): string {
  if (typeof install === "string") return `Install it with \`${install}\`.`;
  if ("npm" in install) return howToGetPackage(repo.root, staged.paths(), install.npm, options.cwd);
  return `Install it with \`${systemInstall(install.apt, install.brew)}\`.`;
}

/** Only npm and pip can be asked for a version by its first digits. */
function pinned(
  install: Preset["install"],
  version: string,
  { add }: PackageManager,
): string | undefined {
  if (typeof install !== "string")
    return "npm" in install ? `${add} ${install.npm}@${version}` : undefined;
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
