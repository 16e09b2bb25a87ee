/** Decides which tools are on, in which order, and with which options. */
import {
  ownKindsOf,
  resolveOptions,
  type ToolOptions,
  type WrittenOptions,
} from "../config/options.ts";
import type { ConfigFile } from "../config/parse.ts";
import { assertCommitted, MAX_FILE_SIZE, type Settings } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/staged.ts";
import type { Tool } from "../tool/tool.ts";
import { ownTool } from "../tools/own.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";

export interface ConfiguredTool {
  tool: Tool;
  options: ToolOptions;
  /** The options that a config gives to this very tool, without any defaults. */
  written: WrittenOptions;
  /** The lists of the top-level `exclude` that hold for it. */
  excludes: string[][];
  isListed: boolean;
  /** "skipped" is on, but not for this run. */
  state: "on" | "off" | "skipped";
  reason: string;
}

export const NOT_NAMED = "not named in .tidyhook.yml";

/** With these, a local config could make a required tool do nothing. */
const PROTECTED_OPTIONS =
  /^(required|(in|ex)clude(-regex)?|on-change|shebang|cwd|hook|on-fail|on-warn|lines|format-lines|ignore-messages|ok-exit-codes|format|fix|lint|run)$/;

/** Listed tools come first, in the order of the config. */
export async function resolveTools(
  index: Index,
  { shared, local }: Settings,
  env: NodeJS.ProcessEnv,
): Promise<ConfiguredTool[]> {
  const builtIn = BUILT_IN_TOOLS.map(({ name }) => name);
  const names = new Set([
    ...(shared?.tools.keys() ?? []),
    ...(local?.tools.keys() ?? []),
    ...builtIn,
  ]);
  const tools = await Promise.all(
    [...names].map((name) => configure(name, index, shared, local, env)),
  );
  const rank = ({ isListed, tool }: ConfiguredTool): number =>
    isListed ? -1 : builtIn.indexOf(tool.name);
  return tools.filter((configured) => configured !== undefined).sort((a, b) => rank(a) - rank(b));
}

async function configure(
  name: string,
  { tree }: Index,
  shared: ConfigFile | undefined,
  local: ConfigFile | undefined,
  env: NodeJS.ProcessEnv,
): Promise<ConfiguredTool | undefined> {
  const ours = shared?.tools.get(name);
  const mine = local?.tools.get(name);
  const [kind] = ownKindsOf({ ...(ours || {}), ...(mine || {}) });
  const tool = kind ? ownTool(name, kind) : BUILT_IN_TOOLS.find((known) => known.name === name);
  if (!tool) return undefined;

  const settingsFile =
    ours === undefined
      ? (tool.settingsFiles?.find((file) => tree.has(file)) ?? (await tool.detect?.(tree)))
      : undefined;
  const isOnForAll = !!ours || settingsFile !== undefined;
  const isRequired = isOnForAll && { ...shared?.defaults, ...(ours || {}) }.required === true;
  if (isRequired && shared && local) assertNotWeakened(shared, local, name);

  const personal = isRequired ? undefined : local;
  // A guard of one particular hook is of no use on those that `defaults` names.
  const hook = tool.defaults?.hook ? { hook: tool.defaults.hook } : {};
  const written = [shared?.defaults, personal?.defaults, hook, ours, mine].map(
    (layer) => layer || {},
  );
  // Globs of the user's own replace all of a tool's idea of its files, scripts too.
  const { shebang, ...defaults } = tool.defaults ?? {};
  const scripts = shebang && !written.some((layer) => "include" in layer) ? { shebang } : {};
  const options = resolveOptions([defaults, scripts, ...written]);
  const excludes = [shared?.exclude ?? [], personal?.exclude ?? []];
  // Adjusting a tool locally does not list it: that would change the order, and so the result.
  const configured = {
    tool,
    options,
    written: { ...(ours || {}), ...(mine || {}) },
    excludes,
    isListed: !!ours || (!!mine && !isOnForAll),
  };

  const decider = (mine !== undefined ? local : shared)?.path ?? "";
  if ((mine ?? ours) === false)
    return { ...configured, state: "off", reason: `${decider} turns it off` };
  if (!configured.isListed && !settingsFile)
    return { ...configured, state: "off", reason: whyOff(tool) };
  const skip = options.required ? undefined : whySkipped(name, env);
  if (skip) return { ...configured, state: "skipped", reason: skip };
  return {
    ...configured,
    state: "on",
    reason: settingsFile ? `${settingsFile} is staged` : `named in ${decider}`,
  };
}

function assertNotWeakened(shared: ConfigFile, local: ConfigFile, name: string): void {
  const options = local.tools.get(name) ?? {};
  const next = "Remove that line. For one commit without any tool, use NO_TIDYHOOK=1.";
  if ((local.maxFileSize ?? Infinity) < (shared.maxFileSize ?? MAX_FILE_SIZE))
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

/** Other hook managers share SKIP, so a name that is not ours is no mistake. */
function whySkipped(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const namesIn = (value = ""): string[] =>
    value
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
  if (namesIn(env.SKIP).includes(name.toLowerCase())) return "SKIP names it";
  const only = namesIn(env.TIDYHOOK_ONLY);
  return only.length > 0 && !only.includes(name.toLowerCase())
    ? "TIDYHOOK_ONLY does not name it"
    : undefined;
}

/** Fails if a tool would be on, but for its settings file never having been added. */
export function assertSettingsCommitted(
  repo: Repository,
  index: Index,
  { shared, local }: Settings,
  tools: ConfiguredTool[],
): void {
  for (const { tool, options } of tools) {
    const isOff = (local?.tools.get(tool.name) ?? shared?.tools.get(tool.name)) === false;
    const isSkipped = !options.required && whySkipped(tool.name, repo.env) !== undefined;
    if (!isOff && !isSkipped) assertCommitted(repo, index, tool.settingsFiles ?? []);
  }
}
