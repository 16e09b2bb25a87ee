/** Merges the layers of the settings: which tools are on, in which order, and with which options. */
import {
  OWN_KINDS,
  ownKindsOf,
  resolveOptions,
  type ToolOptions,
  type WrittenOptions,
} from "../config/options.ts";
import { type ConfigFile, optionsIn } from "../config/parse.ts";
import { assertCommitted, MAX_FILE_SIZE, type Settings } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import type { Intent } from "../invocation.ts";
import type { Tool } from "../tool/tool.ts";
import { ownTool } from "../tools/own.ts";
import { BUILT_IN_TOOLS, LATER_TOOLS } from "../tools/registry.ts";
import { conditionsOf, whySkipped } from "./conditions.ts";
import { inOrder, type Order } from "./order.ts";

export interface ConfiguredTool extends Order {
  tool: Tool;
  options: ToolOptions;
  /** The options that a config gives to this very tool, without any defaults. */
  written: WrittenOptions;
  /**
   * The package whose config has changed the tool, as a prefix. The tool takes only the files in that
   * package.
   */
  prefix: string;
  /**
   * The packages below `prefix` whose configs change the tool further. Each has its own instance of the tool.
   */
  overridden: ReadonlySet<string>;
  /** Where each option was last set, as a prefix. The option's globs start at that prefix. */
  origins: Readonly<Record<string, string | undefined>>;
  /** The lists of the top-level `exclude` that apply to the tool. */
  excludes: Pick<ConfigFile, "exclude" | "prefix">[];
  isListed: boolean;
  /** "skipped" is on, but not for this run. */
  state: "on" | "off" | "skipped";
  reason: string;
}

export const NOT_NAMED = "not named in .tidyhook.yml";

/** With these options, a local config could make a required tool do nothing. */
const PROTECTED_OPTIONS =
  /^(required|(in|ex)clude(-regex)?|on-change|branches|skip(-during)?|after|shebang|cwd|hook|on-fail|on-warn|lines|findings|format-lines|(ignore|warn)-messages|ok-exit-codes|format|fix|lint|run)$/;

/** Listed tools come first, in the order of the layers. */
export async function resolveTools(
  repo: Repository,
  index: Index,
  settings: Settings,
  intent: Intent,
): Promise<ConfiguredTool[]> {
  const { shared, packages, local } = settings;
  const builtIn = BUILT_IN_TOOLS.map(({ name }) => name);
  const namesIn = (layers: readonly ConfigFile[]): string[] => [
    ...new Set(layers.flatMap(({ tools }) => [...tools.keys()])),
  ];
  const whySkipped = conditionsOf(repo, intent);

  const instances = [...new Set([...namesIn([...shared, ...packages, ...local]), ...builtIn])].map(
    async (name) => {
      const atTop = await configure(name, index, settings, "");
      // A command or a guard of the whole commit must not run again for each package that has `defaults`.
      const takesDefaults =
        atTop && atTop.state !== "off" && !atTop.options.run && !atTop.tool.defaults?.hook;
      const prefixes = new Set(
        packages
          .filter(
            ({ tools, defaults }) =>
              tools.has(name) || (takesDefaults && Object.keys(defaults).length > 0),
          )
          .map(({ prefix }) => prefix),
      );
      const inPackages = await Promise.all(
        [...prefixes].map((prefix) => configure(name, index, settings, prefix)),
      );
      return Promise.all(
        [atTop, ...inPackages]
          .flatMap((each) => each ?? [])
          .map(async (each): Promise<Omit<ConfiguredTool, keyof Order>> => {
            const overridden = new Set(
              [...prefixes].filter(
                (prefix) => prefix !== each.prefix && prefix.startsWith(each.prefix),
              ),
            );
            const skip =
              each.state === "on" ? await whySkipped(each.tool, each.options) : undefined;
            return {
              ...each,
              overridden,
              ...(skip && { state: "skipped", reason: `${each.reason}, but ${skip}` }),
            };
          }),
      );
    },
  );
  const rank = ({ isListed, tool, prefix }: Omit<ConfiguredTool, keyof Order>): number =>
    isListed
      ? namesIn([...shared, ...packagesAbove(packages, prefix), ...local]).indexOf(tool.name) -
        2 ** 20
      : builtIn.indexOf(tool.name);
  const ranked = (await Promise.all(instances)).flat().map((tool) => ({ tool, rank: rank(tool) }));
  const listed = ranked.sort((a, b) => a.rank - b.rank).map(({ tool }) => tool);
  return inOrder(listed, [...shared, ...packages, ...local]);
}

const packagesAbove = (packages: readonly ConfigFile[], prefix: string): ConfigFile[] =>
  packages.filter((layer) => prefix.startsWith(layer.prefix));

/** A tool as it is for the files of a package, or of the top. */
async function configure(
  name: string,
  { tree }: Index,
  settings: Settings,
  prefix: string,
): Promise<Omit<ConfiguredTool, "overridden" | keyof Order> | undefined> {
  const team = [...settings.shared, ...packagesAbove(settings.packages, prefix)];
  const naming = (layers: readonly ConfigFile[]): ConfigFile[] =>
    layers.filter(({ tools }) => tools.has(name));
  const [ours, mine] = [naming(team), naming(settings.local)];
  const written = optionsIn([...ours, ...mine], name);
  const [kind] = ownKindsOf(written);
  // A local config that adjusts a package's own `mypy` must not turn the preset on at the top.
  const isOfPackage =
    ours.length === 0 &&
    LATER_TOOLS.some((later) => later.name === name) &&
    ownKindsOf(optionsIn(settings.packages, name)).length > 0;
  const builtIn = isOfPackage ? undefined : BUILT_IN_TOOLS.find((known) => known.name === name);
  const tool = kind ? ownTool(name, kind) : builtIn;
  if (!tool) return undefined;

  const settingsFile =
    ours.length === 0
      ? (tool.settingsFiles?.find((file) => tree.has(file)) ?? (await tool.detect?.(tree)))
      : undefined;
  const isListedForAll = !!ours.at(-1)?.tools.get(name);
  const isOnForAll = isListedForAll || settingsFile !== undefined;
  const required =
    optionsIn(ours, name).required ??
    team.findLast(({ defaults }) => "required" in defaults)?.defaults.required;
  const isRequired = isOnForAll && required === true;
  for (const layer of isRequired ? settings.local : []) assertNotWeakened(settings, layer, name);

  const layers = isRequired ? team : [...team, ...settings.local];
  const ownOptions = Object.keys(tool.options ?? {});
  const given = [
    ...layers.map(({ prefix, defaults }) => ({
      prefix,
      options: Object.fromEntries(
        Object.entries(defaults).filter(([key]) => !ownOptions.includes(key)),
      ),
    })),
    // A guard of one particular hook is of no use on the hooks that `defaults` names.
    { prefix: "", options: tool.defaults?.hook ? { hook: tool.defaults.hook } : {} },
    ...[...ours, ...mine].map(({ prefix, tools }) => ({ prefix, options: tools.get(name) || {} })),
  ].map(({ prefix, options }) => ({ prefix, options: startingIn(prefix, options) }));
  const origins = Object.fromEntries(
    given.flatMap(({ prefix, options }) => Object.keys(options).map((key) => [key, prefix])),
  );
  // The user's own `include` replaces a tool's whole default choice of files, including scripts chosen by
  // shebang.
  const { shebang, ...defaults } = tool.defaults ?? {};
  const scripts = shebang && !("include" in origins) ? { shebang } : {};
  const configured = {
    tool,
    options: resolveOptions([defaults, scripts, ...given.map(({ options }) => options)]),
    written,
    prefix,
    origins,
    excludes: [...new Set([...layers, ...settings.packages])].filter(
      ({ exclude }) => exclude.length > 0,
    ),
    // Adjusting a tool locally does not list it: that would change the order, and so the result.
    isListed: isListedForAll || (!!mine.at(-1)?.tools.get(name) && !isOnForAll),
  };

  const last = [...ours, ...mine].at(-1);
  if (last?.tools.get(name) === false)
    return { ...configured, state: "off", reason: `${last.path} turns it off` };
  if (!configured.isListed && !settingsFile)
    return { ...configured, state: "off", reason: whyOff(tool) };
  const files = [...ours, ...mine].map(({ path }) => path).join(", ");
  return {
    ...configured,
    state: "on",
    reason: settingsFile ? `${settingsFile} is staged` : `named in ${files}`,
  };
}

/** The commands that a package's config defines start in that package. */
function startingIn(prefix: string, options: WrittenOptions): WrittenOptions {
  const definesCommand = [...OWN_KINDS, "command", "cwd"].some((key) => key in options);
  return prefix && definesCommand
    ? { ...options, cwd: prefix + (typeof options.cwd === "string" ? options.cwd : "") }
    : options;
}

function assertNotWeakened({ shared }: Settings, local: ConfigFile, name: string): void {
  const options = local.tools.get(name) ?? {};
  const next = "Remove that line. For one commit without any tool, use NO_TIDYHOOK=1.";
  if (
    (local.maxFileSize ?? Infinity) <
    (shared.findLast((layer) => layer.maxFileSize)?.maxFileSize ?? MAX_FILE_SIZE)
  )
    throw local.errorAt(["max-file-size"], `cannot be lowered here, as ${name} is required`, next);
  if (options === false)
    throw local.errorAt(["tools", name], "is required, and cannot be turned off here", next);
  const key = Object.keys(options).find((option) => PROTECTED_OPTIONS.test(option));
  if (key)
    throw local.errorAt(
      ["tools", name, key],
      "cannot be changed here, as the tool is required",
      next,
    );
}

function whyOff(tool: Tool): string {
  if (tool.settingsFiles) return `no ${tool.settingsFiles[0] ?? ""} is staged`;
  return tool.detect ? `no ${tool.name} config is staged` : NOT_NAMED;
}

/** Fails if a tool is off only because its settings file was never added. */
export function assertSettingsCommitted(
  repo: Repository,
  index: Index,
  { shared, local }: Settings,
  tools: ConfiguredTool[],
): void {
  for (const { tool, options } of tools) {
    const isOff =
      [...shared, ...local]
        .findLast((layer) => layer.tools.has(tool.name))
        ?.tools.get(tool.name) === false;
    const isSkipped = whySkipped(tool, options, repo.env) !== undefined;
    if (!isOff && !isSkipped) assertCommitted(repo, index, tool.settingsFiles ?? []);
  }
}
