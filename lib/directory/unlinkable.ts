/** Finds the parts of installed packages that would lead a tool to the real project if they were links. */
import fs from "node:fs";
import path from "node:path";
import * as v from "valibot";
import { attempt } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { ancestorsOf } from "../system/paths.ts";

const textOf = (file: string): string => readText(file) ?? "";

/** The directories of a virtual environment that hold its scripts and its editable installs. */
export function pythonDirectories(venv: string): string[] {
  if (!fs.existsSync(`${venv}/pyvenv.cfg`)) return [];
  const sites = ["lib", "lib64"].flatMap((lib) =>
    namesInDirectory(`${venv}/${lib}`).map((python) => `${venv}/${lib}/${python}/site-packages`),
  );
  return [`${venv}/bin`, ...sites];
}

export const isComposerVendor = (directory: string): boolean =>
  fs.existsSync(`${directory}/composer/autoload_real.php`);

/** PHP resolves links in `__DIR__`. These hold the autoloader, programs and links to path repositories. */
export function composerDirectories(vendor: string): string[] {
  return namesInDirectory(vendor).map((name) => `${vendor}/${name}`);
}

const installedSchema = v.object({
  packages: v.array(v.object({ name: v.string(), bin: v.optional(v.array(v.string()), []) })),
});

/** The packages that have a program, which looks for the autoloader above its own real path. */
export function composerPrograms(vendor: string): string[] {
  const installed = readJson(textOf(`${vendor}/composer/installed.json`), installedSchema);
  return (installed?.packages ?? [])
    .filter(({ bin }) => bin.length > 0)
    .map(({ name }) => `${vendor}/${name}`);
}

export const VITEST_CONFIG = /(^|\/)vite(st)?\.[^/]*([jt]s|json)$/;

/** The real paths of the packages that have setup files. Vite loads none from outside the project. */
export function vitestSetupPackages(config: string): string[] {
  const lists = textOf(config).match(/setupFiles["']?\s*[:=]\s*(\[[^\]]*|.*)/g) ?? [];
  const names = lists
    .join("\n")
    .matchAll(/(?:["'`]|node_modules\/)(?!node_modules\/)((?:@[\w.-]+\/)?\w[\w.-]*)/g);
  return Array.from(names, ([, name]) => name).flatMap(
    (name) =>
      ancestorsOf(path.dirname(config))
        .map((above) => attempt(() => fs.realpathSync(`${above}/node_modules/${name ?? ""}`)))
        .find((found) => found !== undefined) ?? [],
  );
}
