import fs from "node:fs";
import { CONFIG_NAMES } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import { PRETTIER_CONFIG_NAMES, isManifest } from "../tools/prettier/config-files.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";

export const PRETTIER_CONFIGS = PRETTIER_CONFIG_NAMES.filter((name) => !isManifest(name));

/** The files at the top that exist only to hold settings, and count once they are staged. */
export const SETTINGS_NAMES = [
  ...CONFIG_NAMES,
  ...PRETTIER_CONFIGS,
  ".prettierignore",
  ...BUILT_IN_TOOLS.flatMap(({ settingsFiles = [] }) => settingsFiles),
];

/** The settings files that are on disk, and were never added. */
export function unaddedSettings(
  { root }: Repository,
  { tree, changes, unmerged }: Index,
): string[] {
  const known = new Set([...changes.map(({ path }) => path), ...unmerged]);
  return SETTINGS_NAMES.filter(
    (name) => !tree.has(name) && !known.has(name) && fs.existsSync(`${root}/${name}`),
  );
}
