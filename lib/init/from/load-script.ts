/** Loads a config that is a script. Only a process of its own may do that, as it runs the project's code. */
import { register } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** A Node that cannot strip types can still load a TypeScript file that has none. */
const AS_JAVASCRIPT = `export const load = (url, context, next) =>
  next(url, /[.]m?ts$/.test(url) ? { ...context, format: "module" } : context);`;

/** Its entries. A config that is one function is for all files. */
export async function loadScript(config: string): Promise<Record<string, unknown>> {
  if (/\.m?ts$/.test(config) && !("typescript" in process.features && process.features.typescript))
    register(`data:text/javascript,${encodeURIComponent(AS_JAVASCRIPT)}`);
  const { default: exported } = (await import(pathToFileURL(config).href)) as { default: unknown };
  // Vite+ keeps lint-staged's config in its own.
  const isVite = path.basename(config).startsWith("vite.config.");
  const loaded = isVite ? (exported as { staged?: unknown }).staged : exported;
  if (!loaded) throw new Error(`it exports no object${isVite ? " with `staged`" : ""}`);
  return typeof loaded === "function" ? { "*": loaded } : { ...loaded };
}

/** Calls a function of the config as `program` does. */
export async function commandsFrom(
  task: unknown,
  program: string,
  names: readonly string[],
): Promise<unknown[]> {
  const filenames = [...names];
  const argument = program === "nano-staged" ? { filenames, type: "staged" } : filenames;
  return [await (task as (argument: unknown) => unknown)(argument)].flat();
}
