/** Settings that have no effect. A tool with such a setting may pass every commit. */
import fs from "node:fs";
import { CONFIG_NAMES, nestedConfigs, packageTest } from "../config/settings.ts";
import { currentBranch } from "../git/history.ts";
import type { Repository } from "../git/repository.ts";
import { splitLines } from "../git/run.ts";
import { branchCondition, matchesBranch } from "../project/conditions.ts";
import type { Project } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { includeOf, regexTestsOf } from "../project/selector.ts";
import { nearest } from "../system/nearest.ts";
import { directoryOf } from "../system/paths.ts";
import type { Check } from "./check.ts";

export async function idleSettings(project: Project): Promise<Check[]> {
  const active = project.tools.filter(({ state }) => state !== "off");
  const branches = active.some(({ options }) => options.branches)
    ? await branchNames(project.repo)
    : [];
  const ofTools = active.flatMap((configured) =>
    [
      ...idleInclude(project, configured),
      ...idleRegexes(project, configured),
      ...idleBranches(configured, branches),
    ].map((text) => ({ subject: configured.tool.name, text })),
  );
  const ofConfigs = [
    ...unlistedConfigs(project),
    ...misnamedConfigs(project),
    ...unknownNames(project),
  ].map((text) => ({
    subject: "settings",
    text,
  }));
  return [...ofConfigs, ...ofTools].map((check) => ({ ...check, isWarning: true }));
}

function unlistedConfigs({ index, settings: { shared, packages } }: Project): string[] {
  return nestedConfigs(index.tree)
    .filter(
      (path) =>
        !packageTest(shared)?.(directoryOf(path)) &&
        ![...shared, ...packages].some((layer) => layer.path === path),
    )
    .map((path) => `${path} has no effect, as \`packages\` does not list its directory`);
}

/** Configs whose name lacks the leading dot. A file that `extends` names is a layer, and is left out. */
function misnamedConfigs({ repo, index, settings }: Project): string[] {
  const isListed = packageTest(settings.shared);
  const layers = [...settings.shared, ...settings.packages, ...settings.local];
  const names = CONFIG_NAMES.map((name) => name.slice(1));
  const inPackages = names
    .flatMap((name) => index.tree.endingIn(`/${name}`).map(({ path }) => path))
    .filter((path) => isListed?.(directoryOf(path)));
  return [...names.filter((name) => fs.existsSync(`${repo.root}/${name}`)), ...inPackages]
    .filter((path) => !layers.some((layer) => layer.path === path))
    .map((path) => `${path} has no effect: a config is named .tidyhook.yml, with a dot first`);
}

/** A layer may turn off a tool that only some branches have, so that is no error. */
function unknownNames({ settings: { shared, packages, local }, tools }: Project): string[] {
  const known = tools.map(({ tool }) => tool.name);
  return [...shared, ...packages, ...local].flatMap(({ path, tools: named }) =>
    [...named.keys()]
      .filter((name) => named.get(name) === false && !known.includes(name))
      .map((name) => {
        const meant = nearest(name, known);
        return `${path} turns off ${name}, but there is no such tool${meant ? `. Did you mean "${meant}"?` : ""}`;
      }),
  );
}

function idleInclude({ index }: Project, configured: ConfiguredTool): string[] {
  const { options, written } = configured;
  const { include, cwd } = options;
  if (!include || !("include" in written) || options.shebang) return [];
  const isIncluded = includeOf(configured);
  return index.tree.paths().some((path) => path.startsWith(cwd) && isIncluded?.(path))
    ? []
    : [`its \`include\` matches no file: ${include.join(", ")}`];
}

function idleRegexes({ index }: Project, configured: ConfiguredTool): string[] {
  const { "include-regex": patterns = [], cwd, shebang } = configured.options;
  if (patterns.length === 0) return [];
  const isIncluded = shebang ? undefined : includeOf(configured);
  const tests = regexTestsOf(configured, "include-regex");
  const paths = index.tree
    .paths()
    .filter((path) => path.startsWith(cwd) && (isIncluded?.(path) ?? true));
  if (paths.length === 0 || paths.some((path) => tests.every((test) => test(path)))) return [];
  const reason = patterns.length > 1 ? ". A file must match all of them." : "";
  return [`its \`include-regex\` matches no file: ${patterns.join(", ")}${reason}`];
}

function idleBranches({ tool, options }: ConfiguredTool, branches: readonly string[]): string[] {
  const idle = (branchCondition(tool, options) ?? []).filter(
    (glob) => !branches.some((branch) => matchesBranch(glob, branch)),
  );
  return idle.length > 0 ? [`in its \`branches\`, no branch matches ${idle.join(", ")}`] : [];
}

/** The names of the local and remote branches, without the remote's name. */
async function branchNames(repo: Repository): Promise<string[]> {
  const refs = await repo.git([
    "for-each-ref",
    "--format=%(refname)",
    "refs/heads",
    "refs/remotes",
  ]);
  const names = splitLines(refs).map((ref) => ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, ""));
  return [...names, (await currentBranch(repo)) ?? []].flat();
}
