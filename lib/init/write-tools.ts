/** Gives each translated tool its name, its options and its config file. */
import { isDeepStrictEqual } from "node:util";
import type { WrittenOptions } from "../config/options.ts";
import { baseName } from "../system/paths.ts";
import { escapeRegex } from "../system/text.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";
import { asOwnTool, namesFor, whyInPlace } from "./as-own-tool.ts";
import { follows, type Merged } from "./merged.ts";
import { COMMENT, type Tools } from "./config-text.ts";
import { asStrings } from "./project-files.ts";
import type { BuiltInUse } from "./task.ts";

/** By the prefix of their config. The top is "", and comes first. */
export type ToolsByPackage = Map<string, Tools>;

/** A package's options are merged over those at the top. These values undo the usual ones. */
const NEUTRAL: WrittenOptions = { exclude: [], args: [], "on-warn": "warn", after: [] };

const isCommand = ({ task }: Merged): boolean => task.words.length > 0;

export function writeTools(
  ordered: readonly Merged[],
  awaited: ReadonlyMap<Merged, readonly Merged[]>,
): ToolsByPackage {
  const inPlace = reasonsForInPlace(ordered, awaited);
  const homes = packagesOf(ordered);
  const configs: ToolsByPackage = new Map([["", new Map() as Tools]]);
  const names = new Map<Merged, string>();
  const presets = new Set(ordered.map(({ builtIn }) => builtIn?.name));
  const homeOf = (tool: Merged): string => homes.get(tool) ?? "";

  for (const tool of ordered.toSorted((a, b) => homeOf(a).length - homeOf(b).length)) {
    const home = homeOf(tool);
    const tools = configs.get(home) ?? new Map<string, WrittenOptions | false>();
    configs.set(home, tools);
    const above = [...configs].filter(([prefix]) => prefix !== home && home.startsWith(prefix));
    const inherited = (name: string): WrittenOptions[] =>
      above.map(([, outer]) => outer.get(name)).filter((options) => !!options);
    // A fixer in place runs first, and a check in place last, whatever `after` says.
    const after = (awaited.get(tool) ?? [])
      .filter((other) => home.startsWith(homeOf(other)))
      .filter((other) =>
        inPlace.get(tool)
          ? tool.task.effect !== "stage" || tool.task.hook !== "pre-commit"
          : !inPlace.get(other),
      )
      .flatMap((other) => names.get(other) ?? []);

    const asPreset =
      tool.builtIn &&
      !inPlace.get(tool) &&
      !tools.has(tool.builtIn.name) &&
      optionsOf(tool, home, after, tool.builtIn);
    const preset = asPreset && overriding(asPreset, inherited(tool.builtIn?.name ?? ""), tool);
    if (tool.builtIn && preset) {
      names.set(tool, tool.builtIn.name);
      tools.set(tool.builtIn.name, withNeededAliases(preset, tool.builtIn.name, true));
      continue;
    }
    const isFree = (name: string): boolean =>
      !tools.has(name) && inherited(name).length === 0 && !presets.has(name);
    const name = firstFree(
      isCommand(tool) ? namesOf(tool, home) : [tool.builtIn?.name ?? ""],
      isFree,
    );
    names.set(tool, name);
    const own = isCommand(tool)
      ? { options: asOwnTool(tool.task, tool.kind, inPlace.get(tool)) }
      : tool.builtIn;
    const options = optionsOf(tool, home, after, { name: "", options: own?.options ?? {} });
    tools.set(name, withNeededAliases(options, name, false));
  }
  for (const [home, tools] of configs) if (home) keepOrder(tools, configs.get(""));
  return configs;
}

/** A task's `alias` has all of its old names. A tool answers to some of those anyway. */
function withNeededAliases(
  { alias, ...options }: WrittenOptions,
  name: string,
  isBuiltIn: boolean,
): WrittenOptions {
  const { aliases = [] } = BUILT_IN_TOOLS.find((tool) => isBuiltIn && tool.name === name) ?? {};
  const known = [name, ...aliases].map((each) => each.toLowerCase());
  const needed = [...new Set(asStrings(alias))].filter(
    (each) => !known.includes(each.toLowerCase()),
  );
  return {
    ...options,
    ...(needed.length > 0 && { alias: needed.length > 1 ? needed : needed[0] }),
  };
}

function reasonsForInPlace(
  ordered: readonly Merged[],
  awaited: ReadonlyMap<Merged, readonly Merged[]>,
): Map<Merged, string | undefined> {
  const inPlace = new Map(
    ordered.map((tool) => [tool, tool.builtIn ? undefined : whyInPlace(tool.task, tool.manifest)]),
  );
  const isFixer = (tool: Merged): boolean =>
    isCommand(tool) &&
    tool.task.effect === "stage" &&
    tool.task.hook === "pre-commit" &&
    tool.kind !== "check";
  // In-place fixers run first, so a fixer before one must be in place too.
  const fixers = ordered.filter(isFixer);
  for (const tool of fixers.toReversed())
    if (!inPlace.get(tool) && fixers.some((later) => inPlace.get(later) && follows(later, tool)))
      inPlace.set(tool, "it has to run before a fixer that is in place");
  for (const tool of ordered.filter((each) => !each.builtIn && !isFixer(each)))
    if (!inPlace.get(tool) && awaited.get(tool)?.some((other) => inPlace.get(other)))
      inPlace.set(tool, "it has to run after a command that is in place");
  return inPlace;
}

/** A config can use a preset once. So packages get configs of their own where they share one. */
function packagesOf(ordered: readonly Merged[]): Map<Merged, string> {
  const isShared = ordered.some(({ builtIn, task }) =>
    ordered.some(
      (other) => builtIn && other.builtIn?.name === builtIn.name && other.task.cwd !== task.cwd,
    ),
  );
  // A package's config is read only for a commit that touches the package.
  const movable = isShared ? ordered.filter(({ task }) => task.hook === "pre-commit") : [];
  return new Map(movable.map((tool) => [tool, tool.task.cwd]));
}

function optionsOf(
  tool: Merged,
  home: string,
  after: readonly string[],
  use: BuiltInUse,
): WrittenOptions {
  const { task, include } = tool;
  const { cwd, hook, env, comment } = task;
  // Globs with a leading slash, and regular expressions, start at the config's directory.
  const exclude = task.exclude?.map((glob) =>
    glob.startsWith(`/${home}`) ? `/${glob.slice(home.length + 1)}` : glob,
  );
  const patterns = ["include-regex", "exclude-regex"]
    .filter((key) => home && task.options?.[key])
    .map((key) => [
      key,
      asStrings(task.options?.[key]).map((regex) => regex.replace(`^${escapeRegex(home)}`, "^")),
    ]);
  return {
    ...(include && !isDefault(include, use) && { include }),
    ...(exclude?.length && { exclude }),
    ...task.options,
    ...(Object.fromEntries(patterns) as WrittenOptions),
    ...use.options,
    ...(!!task.options?.timeout && { timeout: task.options.timeout }),
    // The commands of a package's config start there by themselves.
    ...(cwd && (!home || use.name) && { cwd: home ? "." : cwd.slice(0, -1) }),
    ...(hook !== "pre-commit" && { hook }),
    ...(after.length > 0 && { after: after.length > 1 ? after : after[0] }),
    ...(env && { env }),
    ...(comment && { [COMMENT]: comment }),
  };
}

/** A preset's options in a package. Undefined if they cannot stand in for those of the configs above. */
function overriding(
  options: WrittenOptions,
  inherited: readonly WrittenOptions[],
  { task, include }: Merged,
): WrittenOptions | undefined {
  const neutral: WrittenOptions = { ...NEUTRAL, include };
  const left = inherited.flatMap((outer) => Object.keys(outer)).filter((key) => !(key in options));
  // Otherwise the outer tool is for this package's files too.
  const isLeftToPackage = inherited.every(({ exclude }) =>
    asStrings(exclude).some((glob) => glob.startsWith("/") && `/${task.cwd}`.includes(glob)),
  );
  if (!isLeftToPackage || left.some((key) => !neutral[key] || key === "env")) return undefined;
  return { ...options, ...Object.fromEntries(left.map((key) => [key, neutral[key]])) };
}

/** The presets that the top lists run before a package's other tools, and in the top's order. */
function keepOrder(tools: Tools, atTop: Tools | undefined): void {
  const all = [...new Set([...(atTop?.keys() ?? []), ...tools.keys()])];
  const fixers: string[] = [];
  for (const [name, options] of tools) {
    if (!options || ((options.lint ?? options.run) && !options["on-change"])) continue;
    const earlier = fixers.filter((other) => all.indexOf(other) > all.indexOf(name));
    if (earlier.length > 0)
      tools.set(name, { ...options, after: [...asStrings(options.after), ...earlier] });
    fixers.push(name);
  }
}

/** The shortest first: `eslint`, and then such as `eslint-web`, `eslint-fix` or `eslint-vue`. */
function namesOf({ task, include = [], kind }: Merged, home: string): string[] {
  const [stem = "", ...longer] = namesFor(task);
  const endings = include.flatMap((glob) => /\.\W*(\w+)[^./]*$/.exec(glob)?.[1] ?? []);
  const details = [
    ...(task.cwd && !home ? [baseName(task.cwd.slice(0, -1))] : []),
    ...(task.hook === "pre-commit" ? [] : [task.hook.replace(/^pre-/, "on-")]),
    ...(kind === "check" ? ["check"] : []),
    ...endings,
  ];
  return [
    stem,
    ...details.filter((detail) => detail !== stem).map((detail) => `${stem}-${detail}`),
    ...longer,
  ];
}

function firstFree(names: readonly string[], isFree: (name: string) => boolean): string {
  let name = names.find(isFree);
  for (let number = 2; name === undefined; number++)
    name = [`${names[0] ?? ""}-${number}`].find(isFree);
  return name;
}

/** Whether the tool takes these files without being told. */
function isDefault(include: readonly string[], builtIn: BuiltInUse): boolean {
  const own = BUILT_IN_TOOLS.find(({ name }) => name === builtIn.name)?.defaults?.include;
  return own === undefined
    ? include.every((glob) => /^(\*|\*\*|\*\*\/\*)$/.test(glob))
    : isDeepStrictEqual(include.toSorted(), asStrings(own).toSorted());
}
