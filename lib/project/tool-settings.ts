/** Which files are the settings of the tools that are on. Only their staged text counts. */
import { OWN_KINDS } from "../config/options.ts";
import { CONFIG_NAMES } from "../config/settings.ts";
import { isSettingsName } from "../ecosystems/file-kinds.ts";
import { baseName } from "../system/paths.ts";
import type { Project } from "./project.ts";
import type { ConfiguredTool } from "./resolve-tools.ts";

/** Files that have the settings of several tools, and much else. */
export const SHARED_FILE = /^(pyproject\.toml|setup\.cfg|tox\.ini|package\.json)$/;
const LAUNCHER =
  /^((ba|z)?sh|env|node|npm|npx|pnpm|yarn|bun|uv|run|exec|lint|test|check|fix|format|git)s?$/;

/** A file that is unmerged is not in the tree, so it cannot have turned its tool on. */
export function toolsThatCount({ tools }: Project, withUnmerged: boolean): ConfiguredTool[] {
  return tools.filter(
    ({ state, isListed, tool }) =>
      state === "on" || (withUnmerged && !isListed && !!(tool.detect ?? tool.settingsFiles)),
  );
}

/**
 * Guesses programs from the words of a project's own command, as nothing else is known: `tsc` has
 * tsconfig.json, and `mypy` has mypy.ini.
 */
export function programNamesOf(tools: readonly ConfiguredTool[]): string[] {
  return tools
    .flatMap(({ tool, options }) => [
      tool.name,
      ...OWN_KINDS.flatMap((kind) => options[kind]?.slice(0, 3) ?? []),
    ])
    .map((word) => baseName(word).toLowerCase())
    .filter((word) => /^[\w-]{3,}$/.test(word) && !word.startsWith("-") && !LAUNCHER.test(word));
}

export async function toolSettingsAmong(
  project: Project,
  paths: readonly string[],
): Promise<string[]> {
  const { index, settings } = project;
  const active = toolsThatCount(
    project,
    paths.every((path) => index.unmerged.includes(path)),
  );
  const exact = [
    ...CONFIG_NAMES,
    ".editorconfig",
    ...active.flatMap(({ tool }) => tool.settingsFiles ?? []),
  ];
  const words = programNamesOf(active);

  async function isSettings(path: string): Promise<boolean> {
    const name = baseName(path);
    if (
      exact.includes(name) ||
      [...settings.shared, ...settings.packages].some((layer) => layer.path === path)
    )
      return true;
    if (isSettingsName(name) && words.some((word) => name.replace(/^[._]/, "").startsWith(word)))
      return true;
    const tests = [
      ...active.flatMap(
        ({ tool }) =>
          (tool.settings && Object.hasOwn(tool.settings, name) && tool.settings[name]) || [],
      ),
      ...(SHARED_FILE.test(name) ? words : []).map((word) =>
        RegExp(`^\\[(tool[.:])?${word}\\b|"${word}"\\s*:\\s*\\{`, "m"),
      ),
    ];
    const text =
      tests.length > 0 ? await index.tree.readSettings(path).catch(() => undefined) : undefined;
    return text !== undefined && tests.some((test) => test.test(text));
  }
  const answers = await Promise.all(paths.map(isSettings));
  return paths.filter((_, i) => answers[i]);
}
