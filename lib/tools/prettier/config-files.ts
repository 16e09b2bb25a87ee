import { posix } from "node:path";
import * as v from "valibot";
import type { Tree } from "../../git/tree.ts";
import type { UserError } from "../../system/errors.ts";
import { filesAbove } from "../../system/files-above.ts";
import { jsonError, readJson } from "../../system/json.ts";
import { baseName } from "../../system/paths.ts";

const MANIFESTS = ["package.json", "package.yaml"];

/** In prettier's order of precedence. */
export const PRETTIER_CONFIG_NAMES = [
  ...MANIFESTS,
  ...["", ".json", ".yml", ".yaml", ".json5"].map((ending) => `.prettierrc${ending}`),
  ...["js", "ts", "mjs", "mts", "cjs", "cts"].flatMap((ending) => [
    `.prettierrc.${ending}`,
    `prettier.config.${ending}`,
  ]),
  ".prettierrc.toml",
];

export const isManifest = (path: string): boolean => MANIFESTS.includes(baseName(path));
export const isScript = (path: string): boolean => /\.[cm]?[jt]s$/.test(path);

/** Settings, or the name of a shared config, and not a range of versions. */
const HAS_SETTINGS = /"prettier"\s*:\s*(\{|"(?![\^~\d*<>=]|latest|\w+:))/;

/**
 * The prettier settings in a staged file. Undefined if there is no file, or if a manifest has no `prettier`
 * key.
 */
export async function readConfig(staged: Tree, path: string): Promise<string | undefined> {
  return configIn(path, await staged.readSettings(path));
}

/** Prettier would silently skip a package.json that is not JSON, and would format in another style. */
export async function brokenManifest(
  staged: Tree,
  directory: string,
): Promise<UserError | undefined> {
  const path = `${directory}package.json`;
  const text = await staged.readSettings(path).catch(() => undefined);
  return text && HAS_SETTINGS.test(text) ? jsonError(path, text) : undefined;
}

/** The nearest config above the repository: its path from the top, and its text. */
export async function findOuterConfig(root: string): Promise<[string, string][]> {
  for (const [file, text] of filesAbove(root, PRETTIER_CONFIG_NAMES)) {
    const config = await configIn(file, text);
    if (config !== undefined) return [[posix.relative(root, file), config]];
  }
  return [];
}

async function configIn(path: string, text: string | undefined): Promise<string | undefined> {
  if (text === undefined || !isManifest(path)) return text;
  if (!text.includes("prettier")) return undefined;
  let manifest: unknown;
  try {
    manifest = path.endsWith(".json")
      ? readJson(text, v.unknown())
      : (await import("yaml")).parse(text, { logLevel: "error" });
  } catch {
    return undefined; // prettier passes over a manifest that it cannot parse
  }
  const config =
    manifest instanceof Object && "prettier" in manifest ? manifest.prettier : undefined;
  return config ? JSON.stringify(config) : undefined;
}

/** Any staged prettier config, in any directory. */
export async function findAnyConfig(staged: Tree): Promise<string | undefined> {
  const atTop = PRETTIER_CONFIG_NAMES.find((name) => !isManifest(name) && staged.has(name));
  if (atTop) return atTop;
  const paths = staged.paths().filter((path) => PRETTIER_CONFIG_NAMES.includes(baseName(path)));
  const dedicated = paths.find((path) => !isManifest(path));
  if (dedicated) return dedicated;
  const found = (await allConfigs(staged))[0]?.[0];
  // A broken manifest at the top must be reported. A manifest further down may be a test's fixture.
  return found ?? (await brokenManifest(staged, ""))?.location.path;
}

/** The staged configs that can be read, each with its text. */
export async function allConfigs(staged: Tree): Promise<[path: string, text: string][]> {
  const paths = staged.paths().filter((path) => PRETTIER_CONFIG_NAMES.includes(baseName(path)));
  const texts = await Promise.all(
    paths.map((path) => readConfig(staged, path).catch(() => undefined)),
  );
  return paths.flatMap((path, i): [string, string][] =>
    texts[i] === undefined ? [] : [[path, texts[i]]],
  );
}

export const bringsCode = ([path, text]: readonly [string, string]): boolean =>
  isScript(path) || sharedConfigName(text) !== undefined || /plugin|\\/.test(text);

/** The module that a config names, if the config is nothing but that name: a shared config. */
export function sharedConfigName(config: string): string | undefined {
  const content = config.replace(/^\s*(#|\/\/|---).*$/gm, "").trim();
  return /^(["']?)([^\s"'{}[\]:=]+)\1$/.exec(content)?.[2];
}
