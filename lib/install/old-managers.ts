/** The hook managers that a project has by its config, and what one that is gone has left in a clone. */
import fs from "node:fs";
import path from "node:path";
import * as v from "valibot";
import type { Repository } from "../git/repository.ts";
import { attempt } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { decodeSettings } from "../system/text.ts";
import { MANAGERS } from "./managers.ts";

export interface ConfiguredManager {
  name: string;
  /** Its config files that exist, from the top. */
  files: string[];
  /** Its key in package.json, if that is there. */
  key?: string;
  /** The scripts of package.json that install its hooks, with their text. */
  scripts: [name: string, line: string][];
}

const manifestSchema = v.looseObject({ scripts: v.optional(v.record(v.string(), v.string()), {}) });

/** Active in this clone or not. `prefix` is the directory of the package. */
export function configuredManagers(root: string, prefix: string): ConfiguredManager[] {
  const text = attempt(() => decodeSettings(fs.readFileSync(`${root}/${prefix}package.json`)));
  const manifest = readJson(text, manifestSchema) ?? { scripts: {} };
  const installing = Object.entries(manifest.scripts).filter(([name]) =>
    /^(prepare|(post|pre)?install)$/.test(name),
  );
  return MANAGERS.flatMap(({ name, ...signs }) => {
    const files = [...new Set([prefix, ""])]
      .flatMap((above) => signs.files.map((file) => above + file))
      .filter((file) => fs.existsSync(`${root}/${file}`));
    const key = signs.key && signs.key in manifest ? signs.key : undefined;
    const scripts = installing.filter(([, line]) =>
      new RegExp(`(?<![\\w-])${name}(?![\\w-])`).test(line),
    );
    return files.length + scripts.length > 0 || key ? [{ name, files, key, scripts }] : [];
  });
}

/** Whether a hook file is from a manager that the project no longer has. */
export function isLeftover(script: string, configured: readonly ConfiguredManager[]): boolean {
  return MANAGERS.some(
    ({ name, mark }) => mark.test(script) && !configured.some((manager) => manager.name === name),
  );
}

/** husky points `core.hooksPath` at its directory, and nothing takes that back when it is removed. */
export function hasLeftoverHooksPath({ root, hooksDir }: Repository): boolean {
  const [, prefix] = /^(.*?)\.husky(?:\/_)?$/.exec(path.relative(root, hooksDir)) ?? [];
  return (
    prefix !== undefined &&
    !prefix.startsWith("..") &&
    !configuredManagers(root, prefix).some(({ name }) => name === "husky")
  );
}
