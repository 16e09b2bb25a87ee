/** Reads a config with all that it extends. */
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import type { UserError } from "../system/errors.ts";
import { type ConfigText, findExtended } from "./extends.ts";
import { type ConfigFile, parseConfig } from "./parse.ts";
import type { KnownTool } from "./schema.ts";

const MAX_DEPTH = 20;

/**
 * Returns the config's layers, the config itself last. `below` are the layers that the config is merged over.
 */
export async function readLayers(
  repo: Repository,
  index: Index,
  config: ConfigText,
  known: readonly KnownTool[],
  below: readonly ConfigFile[],
): Promise<ConfigFile[]> {
  const applied = below.filter(({ prefix }) => config.path.startsWith(prefix));
  const layers: ConfigFile[] = [];
  async function add({ path, text }: ConfigText, chain: readonly string[]): Promise<void> {
    const { extended, errorAt, over } = parseConfig(path, text, known);
    for (const [i, name] of extended.entries()) {
      const fail = (cause: string, next: string): UserError => errorAt(["extends", i], cause, next);
      const base = await findExtended(repo, index, path, name, fail);
      if (chain.includes(base.path))
        throw fail(
          `makes a cycle: ${[...chain, base.path].join(" > ")}`,
          "Remove one of these from `extends`.",
        );
      if (chain.length > MAX_DEPTH)
        throw fail(
          `is nested more than ${MAX_DEPTH} deep`,
          "List the files side by side in one `extends`.",
        );
      // A base that two layers share counts once. Otherwise the base would undo the first layer.
      // In a package, the globs of a layer from above would also start anew.
      if (![...applied, ...layers].some((layer) => layer.path === base.path))
        await add(base, [...chain, base.path]);
    }
    layers.push(over([...below, ...layers]));
  }
  await add(config, [config.path]);
  return layers;
}
