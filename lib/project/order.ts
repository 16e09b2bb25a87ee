/** The option `after`: checks the names in the option, and puts each tool after the tools that it waits for. */
import type { ToolOptions, WrittenOptions } from "../config/options.ts";
import type { ConfigFile } from "../config/parse.ts";
import { present } from "../system/invariant.ts";
import { suggest } from "../system/nearest.ts";
import type { Tool } from "../tool/tool.ts";

export interface Order {
  /**
   * The tools that this tool waits for, directly or indirectly. So the order holds even if a tool between
   * them is skipped.
   */
  after: readonly string[];
  isAwaited: boolean;
}

/** What the order needs to know of a configured tool. */
interface Unordered {
  tool: Tool;
  options: ToolOptions;
  written: WrittenOptions;
  prefix: string;
  state: "on" | "off" | "skipped";
}

/** Tools that wait for no other tool keep their order. */
export function inOrder<T extends Unordered>(
  tools: readonly T[],
  layers: readonly ConfigFile[],
): (T & Order)[] {
  const placed = new Map<T, string[]>();

  function place(configured: T, waiting: readonly string[]): string[] {
    const known = placed.get(configured);
    if (known) return known;
    const { name } = configured.tool;
    const chain = [...waiting, name];
    const after = namesAfter(configured, tools, layers).flatMap((other) => {
      if (chain.includes(other)) {
        const cycle = [...chain.slice(chain.indexOf(other)), other].join(" after ");
        const next = "Remove `after` from one of these tools.";
        throw errorInAfter(configured, layers, `makes a cycle: ${cycle}`, next);
      }
      const instances = tools.filter((each) => each.tool.name === other && meet(each, configured));
      return [other, ...instances.flatMap((each) => place(each, chain))];
    });
    placed.set(configured, [...new Set(after)]);
    return after;
  }

  for (const configured of tools) place(configured, []);
  const awaited = new Set(
    [...placed].flatMap(([{ state }, after]) => (state === "on" ? after : [])),
  );
  return Array.from(placed, ([configured, after]) => ({
    ...configured,
    after,
    isAwaited: awaited.has(configured.tool.name),
  }));
}

/**
 * Whether one package contains the other. Two packages side by side may have different tools of the same
 * name.
 */
export const meet = (one: Pick<Unordered, "prefix">, other: Pick<Unordered, "prefix">): boolean =>
  one.prefix.startsWith(other.prefix) || other.prefix.startsWith(one.prefix);

function namesAfter(
  configured: Unordered,
  tools: readonly Unordered[],
  layers: readonly ConfigFile[],
): string[] {
  const { tool, options, written, prefix, state } = configured;
  if (!options.after || state === "off") return [];
  const known = [
    ...layers.flatMap((layer) => (prefix.startsWith(layer.prefix) ? [...layer.tools.keys()] : [])),
    // A settings file can turn these tools on.
    ...tools.flatMap(({ tool }) => ((tool.settingsFiles ?? tool.detect) ? tool.name : [])),
  ];
  const unknown = options.after.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const cause = `names "${unknown}", which is not a tool of this config`;
    throw errorInAfter(configured, layers, cause, suggest(unknown, [...new Set(known)]));
  }
  // Under `defaults`, `after: build` is for all tools but build.
  return options.after.filter((name) => "after" in written || name !== tool.name);
}

function errorInAfter(
  { tool: { name }, written, prefix }: Unordered,
  layers: readonly ConfigFile[],
  cause: string,
  next: string,
): Error {
  const isOwn = "after" in written;
  const layer = layers.findLast(
    (each) =>
      prefix.startsWith(each.prefix) &&
      "after" in (isOwn ? each.tools.get(name) || {} : each.defaults),
  );
  const keys = isOwn ? ["tools", name, "after"] : ["defaults", "after"];
  return present(layer, "the config with `after`").errorAt(keys, cause, next);
}
