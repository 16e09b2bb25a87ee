/** Finds a project's own copy of an npm package, in node_modules or through Yarn Plug'n'Play. */
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import * as v from "valibot";
import type { Tree } from "../git/tree.ts";
import { readJson } from "../system/json.ts";
import { directoriesAbove } from "../system/paths.ts";

export function packageVersion(directory: string): string {
  const text = fs.readFileSync(`${directory}/package.json`, "utf8");
  return readJson(text, v.object({ version: v.string() }))?.version ?? "unknown";
}

/** The directory with the `.pnp.cjs` that serves `prefix`, as a prefix. */
export function pnpProject(root: string, prefix: string): string | undefined {
  return directoriesAbove(prefix).find((above) => fs.existsSync(`${root}/${above}.pnp.cjs`));
}

/** NODE_OPTIONS as `yarn node` sets them. `directory` has the `.pnp.cjs`, and ends in a slash. */
export function pnpOptions(directory: string, { NODE_OPTIONS = "" }: NodeJS.ProcessEnv): string {
  const loader = `${directory}.pnp.loader.mjs`;
  // Some packages read the variable themselves, and do not expect quotes.
  const quoted = (file: string): string => (/[\s"]/.test(file) ? JSON.stringify(file) : file);
  return [
    `--require ${quoted(`${directory}.pnp.cjs`)}`,
    fs.existsSync(loader) ? `--experimental-loader ${pathToFileURL(loader).href}` : "",
    // Under `yarn run`, the variable has those of the real project already.
    NODE_OPTIONS.replace(
      /--(require|experimental-loader) ("[^"]*\.pnp\.[^"]*"|\S*\.pnp\.\S*)/g,
      "",
    ),
  ].join(" ");
}

const ranges = v.optional(v.record(v.string(), v.unknown()), {});
const manifestSchema = v.object({ dependencies: ranges, devDependencies: ranges });

export interface Dependency {
  /** The directory of the package.json that declares the dependency, as a prefix. */
  prefix: string;
  range: string;
}

/** The nearest staged package.json at or above `prefix` that depends on a package. */
export async function declaredDependency(
  staged: Tree,
  name: string,
  prefix: string,
): Promise<Dependency | undefined> {
  for (const above of directoriesAbove(prefix)) {
    const text = await staged.readSettings(`${above}package.json`);
    const manifest = text?.includes(`"${name}"`) ? readJson(text, manifestSchema) : undefined;
    const range = manifest?.devDependencies[name] ?? manifest?.dependencies[name];
    if (typeof range === "string") return { prefix: above, range };
  }
  return undefined;
}

const scriptsSchema = v.object({ scripts: v.record(v.string(), v.string()) });

/** The scripts of the nearest staged package.json at or above `prefix`. */
export async function scriptsFor(staged: Tree, prefix: string): Promise<Map<string, string>> {
  const manifest = directoriesAbove(prefix)
    .map((above) => `${above}package.json`)
    .find((path) => staged.has(path));
  const text = manifest && (await staged.readSettings(manifest).catch(() => undefined));
  return new Map(Object.entries(readJson(text, scriptsSchema)?.scripts ?? {}));
}
