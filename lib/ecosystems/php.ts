import fs from "node:fs";
import * as v from "valibot";
import { readJson } from "../system/json.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import type { Ecosystem } from "./ecosystem.ts";

export const php: Ecosystem = {
  packages: {
    copiedIfSmall: /vendor/,
    // Composer's class maps are relative to their own real path.
    alwaysCopied: /composer\/[^/]+\.php/,
    stateFiles: () => ["composer/installed.json"],
    // PHP resolves links in `__DIR__`. The directories hold the autoloader, programs and links to path repositories.
    unlinkable: (vendor) =>
      fs.existsSync(`${vendor}/composer/autoload_real.php`)
        ? {
            directories: namesInDirectory(vendor).map((name) => `${vendor}/${name}`),
            packages: composerPrograms(vendor),
          }
        : undefined,
  },
};

const installedSchema = v.object({
  packages: v.array(v.object({ name: v.string(), bin: v.optional(v.array(v.string()), []) })),
});

/** The packages that have a program, which looks for the autoloader above its own real path. */
function composerPrograms(vendor: string): string[] {
  const installed = readJson(readText(`${vendor}/composer/installed.json`), installedSchema);
  return (installed?.packages ?? [])
    .filter(({ bin }) => bin.length > 0)
    .map(({ name }) => `${vendor}/${name}`);
}
