/** A program that is turned on by name, and the parts that several presets share. */
import { matcher } from "../../config/globs.ts";
import type { WrittenOptions } from "../../config/options.ts";
import { asKnown, commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec, CommandUse } from "../../exec/commands/spec.ts";
import { once } from "../../system/once.ts";
import { howToGetPackage, type PackageManager } from "../../system/package-manager.ts";
import { systemInstall } from "../../system/platform.ts";
import { isOlder } from "../../system/text.ts";
import type { Tool, ToolContext, ToolInstance } from "../../tool/tool.ts";
import type { KnownProgram } from "../known-program.ts";

export type Preset = KnownProgram &
  Pick<Tool, "summary" | "kind" | "detectedBy"> &
  CommandUse & {
    /** Default: the preset's name. */
    program?: CommandSpec["program"];
    /** For the kind "both": in place of `fix`, to change only layout. */
    layout?: readonly string[];
    /** The options `include` and `shebang`. */
    files: WrittenOptions;
    /** The program's npm package, its system packages, or the command that installs the program. */
    install: { npm: string } | { apt: string; brew?: string } | string;
    oldestVersion: string;
    /** What differs in this project, such as the words that start the program. */
    variant?(context: ToolContext): Variant | Promise<Variant>;
    /** Files that the program takes from this version on. `files` does not have them. */
    newerFiles?: { since: string; include: readonly string[] };
    /**
     * The files that the project's settings exclude, for a program that applies the excludes only to files
     * that it finds itself.
     */
    excluded?(context: ToolContext): Promise<(path: string) => boolean>;
    /** For a program that is not simply called by its command. */
    open?: typeof commandTool;
  };

type Variant = Partial<Pick<Preset, "program" | "fix" | "lint" | "takesGlobs" | "npmPackage">>;

export function presetTool(preset: Preset): Tool {
  const { name, summary, detectedBy, files, newerFiles, install, open = commandTool } = preset;
  return {
    name,
    summary,
    aliases: Object.keys(preset.preCommitHooks ?? {}),
    kind: preset.kind,
    settings: preset.settings,
    oldestVersion: preset.oldestVersion,
    detectedBy: detectedBy ?? preset.settings,
    defaults: {
      ...files,
      ...(newerFiles && { include: [files.include, newerFiles.include].flat() }),
      // The first run in the snapshot builds all dependencies.
      ...(preset.projects && { timeout: "30m" }),
    },
    installCommand: (version, manager) => pinned(install, version, manager),
    async open(given) {
      const context = { ...given, installHint: () => howToInstall(install, given) };
      const variant = await preset.variant?.(context);
      const spec = { program: [name], probe: ["--version"], ...preset, ...variant } as CommandSpec;
      const { layout } = preset;
      const wanted = given.isLayoutOnly && layout && spec.fix ? { ...spec, fix: layout } : spec;
      const tool = asKnown(open(context, wanted), context);
      return { ...tool, skips: withOwnReasons(preset, tool, context) };
    },
  };
}

function withOwnReasons(
  preset: Preset,
  tool: ToolInstance,
  context: ToolContext,
): ToolInstance["skips"] {
  const { name, newerFiles } = preset;
  const isTooNew = newerFiles && !context.isIncludeNamed ? matcher(newerFiles.include) : undefined;
  const version = once(async () => (await tool.version?.()) ?? "");
  const exclusion = once(async () => preset.excluded?.(context));
  return async (files) => {
    const reasons = (await tool.skips?.(files)) ?? new Map<string, string>();
    const isExcluded = await exclusion();
    for (const { path } of files.filter((file) => !reasons.has(file.path))) {
      if (isExcluded?.(path)) reasons.set(path, `${name} passes over it by hand too`);
      else if (
        newerFiles &&
        isTooNew?.(path) &&
        isOlder(await version().catch(() => "0"), newerFiles.since)
      )
        reasons.set(path, `${name} takes such files from version ${newerFiles.since}`);
    }
    return reasons;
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

/** Settings files that count whatever their content: the stem, with each of the endings. */
export const named = (stem: string, list = ""): Record<string, RegExp> =>
  Object.fromEntries(list.split("|").map((ending) => [stem + ending, /^/]));

export const MODULES = ".js|.mjs|.cjs|.ts|.mts|.cts";
export const SCRIPTS = "js jsx mjs cjs ts tsx mts cts vue svelte astro";
export const PYTHON = { include: endings("py pyi"), shebang: ["python"] };
export const SHELL = {
  include: endings("sh bash"),
  shebang: ["sh", "bash", "dash", "ksh", "mksh"],
};

/** For `excluded`, where a program does not look into hidden directories. */
export const inHiddenDirectories: Preset["excluded"] = () =>
  Promise.resolve((path) => /(^|\/)\.[^/]*\//.test(path));
