/** The hook managers that a project has a config for, and what a removed manager has left in a clone. */
import fs from "node:fs";
import path from "node:path";
import * as v from "valibot";
import { parseDocument } from "yaml";
import { OWN_KINDS } from "../config/options.ts";
import { CONFIG_NAMES } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import { attempt } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { decodeSettings } from "../system/text.ts";
import { isLfsHook } from "./lfs.ts";
import { MANAGERS, PLAIN_HOOKS } from "./managers.ts";
import { formatOf } from "./script.ts";

export interface ConfiguredManager {
  name: string;
  /** The manager's config files that exist, as paths from the top. */
  files: string[];
  /** The files among `files` that are hooks. */
  hookFiles: string[];
  /** Git starts the hook files directly, with no program in between. */
  runsDirectly: boolean;
  installer: RegExp;
  /** The manager's key in package.json, if package.json has the key. */
  key?: string;
  /** The scripts of package.json that install the manager's hooks, with their text. */
  scripts: [name: string, line: string][];
}

const manifestSchema = v.looseObject({
  scripts: v.optional(v.record(v.string(), v.fallback(v.string(), "")), {}),
});

const GIT_HOOK =
  /^((pre|post)-[a-z-]+|(prepare-)?commit-msg|applypatch-msg|reference-transaction|sendemail-validate)$/;

/**
 * The managers with a config, active in this clone or not. `prefix` is the directory of the package. With
 * `hooksDir`, the hooks that git uses count too.
 */
export function configuredManagers(
  root: string,
  prefix: string,
  hooksDir?: string,
): ConfiguredManager[] {
  const text = attempt(() => decodeSettings(fs.readFileSync(`${root}/${prefix}package.json`)));
  const manifest = readJson(text, manifestSchema) ?? { scripts: {} };
  const installing = Object.entries(manifest.scripts).filter(([name]) =>
    /^(prepare|(post|pre)?install)$/.test(name),
  );
  const inUse = path.relative(root, hooksDir ?? root);
  const isTeams = !/^($|\.\.|\.git(\/|$))/.test(inUse);
  const hooksIn = (directory: string): string[] =>
    namesInDirectory(`${root}/${directory}`)
      .filter((name) => GIT_HOOK.test(name))
      .map((name) => path.posix.join(directory, name));
  const taken = new Set<string>();

  const isTool = CONFIG_NAMES.some((name) =>
    runsPreCommit(attempt(() => decodeSettings(fs.readFileSync(`${root}/${name}`)))),
  );

  return MANAGERS.flatMap(({ name, directory, ...signs }) => {
    if (name === "pre-commit" && isTool) return [];
    const { installer = new RegExp(`(?<![\\w-])${name}(?![\\w-])`) } = signs;
    const scripts = installing.filter(([, line]) => installer.test(line));
    const runsDirectly = name === PLAIN_HOOKS;
    const named = scripts.flatMap(([, line]) => installer.exec(line)?.[1] ?? directory ?? []);
    const isInUse =
      isTeams &&
      (inUse.endsWith("/_") ? name === "husky" && !inUse.includes(".vite-hooks") : runsDirectly);
    const directories = [
      ...[...named, ...(directory ? [directory] : [])].flatMap((each) => [prefix + each, each]),
      ...(isInUse ? [inUse.replace(/\/_$/, "")] : []),
    ].filter((each) => !/^\.git(\/|$)/.test(each));
    const hookFiles = [...new Set(directories.flatMap(hooksIn))].filter(
      (file) => !taken.has(file) && !(runsDirectly && isGenerated(`${root}/${file}`)),
    );
    for (const file of hookFiles) taken.add(file);
    const configs = [...new Set([prefix, ""])]
      .flatMap((above) => signs.files.map((file) => above + file))
      .filter((file) => fs.existsSync(`${root}/${file}`));
    const files = [...hookFiles, ...configs];
    const key = signs.key && signs.key in manifest ? signs.key : undefined;
    return files.length + scripts.length > 0 || key
      ? [{ name, files, hookFiles, runsDirectly, installer, key, scripts }]
      : [];
  });
}

/** Whether tidyhook or another manager has written a hook file. */
function isGenerated(file: string): boolean {
  const script = readText(file) ?? "";
  return (
    formatOf(script) !== undefined ||
    isLfsHook(script) ||
    MANAGERS.some(({ mark }) => mark?.test(script))
  );
}

/** Whether our config has the pre-commit framework as a tool. The framework then no longer owns the hooks. */
export function runsPreCommit(config = ""): boolean {
  if (/^[^#\n]*\b(pre-commit|prek)\W+run\W+(files|hook-stage)\b/m.test(config)) return true;
  const document = parseDocument(config);
  return ["pre-commit", "prek"].some((name) => {
    const has = (...keys: string[]): boolean => document.hasIn(["tools", name, ...keys]);
    // With a command, the entry is a tool of the project's own that happens to have the name.
    return (
      has() && document.getIn(["tools", name]) !== false && !OWN_KINDS.some((kind) => has(kind))
    );
  });
}

/** Whether a hook file is from a manager that the project no longer has. */
export function isLeftover(script: string, configured: readonly ConfiguredManager[]): boolean {
  return MANAGERS.some(
    ({ name, mark }) => mark?.test(script) && !configured.some((manager) => manager.name === name),
  );
}

/** husky and Vite+ point `core.hooksPath` at their directory, and nothing takes that back when they are removed. */
export function hasLeftoverHooksPath({ root, hooksDir }: Repository): boolean {
  const [, prefix] =
    /^(.*?)(?:\.husky(?:\/_)?|(?:husky|\.vite-hooks)\/_)$/.exec(path.relative(root, hooksDir)) ??
    [];
  return (
    prefix !== undefined &&
    !prefix.startsWith("..") &&
    ![prefix, ""].some((above) =>
      configuredManagers(root, above, hooksDir).some(({ name }) => /^(husky|Vite\+)$/.test(name)),
    )
  );
}
