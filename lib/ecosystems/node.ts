import fs from "node:fs";
import path from "node:path";
import * as v from "valibot";
import { attempt } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { readText } from "../system/optional-files.ts";
import { ancestorsOf, baseName, directoryOf } from "../system/paths.ts";
import type { CopiedFile, Ecosystem } from "./ecosystem.ts";

const STATE_FILES = [
  ".package-lock.json",
  ".modules.yaml",
  ".yarn-integrity",
  ".yarn-state.yml",
  "install-state.gz",
];
/** Bun keeps no state file in node_modules. */
const BUN_STATE_FILES = ["../bun.lock", "../bun.lockb"];
const PNP_DATA = /\/\.pnp\.(cjs|data\.json)$/;
const VITEST_CONFIG = /(^|\/)vite(st)?\.[^/]*([jt]s|json)$/;
const TSC_OUTPUT = /\.([cm]?jsx?|d\.[cm]?ts|json)(\.map)?$/;

export const node: Ecosystem = {
  names: {
    cache: /\.turbo|\.vite[\w-]*|\.(next|angular)\/cache/,
    scratch: /[^/]*\.tsbuildinfo/,
    // What dev servers write. The types that they generate are sources.
    "by-product":
      /\.next\/(?!(types|dev)$)[^/]+|\.next\/dev\/(?!types$)[^/]+|\.nuxt\/(dist|dev)|\.svelte-kit\/output|\.wrangler\/(tmp|state)/,
  },
  packages: {
    directory: "node_modules",
    programs: "node_modules/.bin",
    copiedIfSmall: /bower_components|\.yarn\/unplugged|node_modules\/\.[^/]+/,
    stores: /node_modules\/\.(pnpm|store|bun|deno)|\.yarn\/cache/,
    stateFiles: (directory) => [
      ...STATE_FILES,
      ...(directory.endsWith("/node_modules") ? BUN_STATE_FILES : []),
    ],
    lockFiles: [
      "package-lock.json",
      "npm-shrinkwrap.json",
      "pnpm-lock.yaml",
      "yarn.lock",
      "bun.lock",
      "bun.lockb",
    ],
    isInstalledFrom,
    neededAsCopies: (placed, tracked) =>
      placed.some((file) => file.endsWith("/node_modules/vitest"))
        ? tracked()
            .filter((file) => VITEST_CONFIG.test(file))
            .flatMap(vitestSetupPackages)
        : [],
    relocation: (copied) =>
      PNP_DATA.test(copied.file) ? (text) => relocatePackages(text, copied) : undefined,
  },
  // pnpm would find the packages out of date, and reinstall them through the links. npm, Yarn and Bun
  // do not install before they run a script.
  variables: () => ({ pnpm_config_verify_deps_before_run: "false" }),
  reusableOutput({ files, hasPlacedChanged, lastWritten }) {
    // A copy may just have replaced or removed output that the build info vouches for.
    if (hasPlacedChanged) return [];
    const outputs = files.filter((file) => TSC_OUTPUT.test(file));
    return files
      .filter((file) => file.endsWith(".tsbuildinfo"))
      .flatMap((info) => reusableWith(info, outputs, () => lastWritten("tsconfig", ".json")));
  },
};

const lockSchema = v.object({
  packages: v.record(
    v.string(),
    v.looseObject({ version: v.optional(v.string()), optional: v.optional(v.boolean()) }),
  ),
});

/** Each package manager but Bun notes what it has installed. A pull may have changed the lock file since. */
function isInstalledFrom(lockFile: string): boolean {
  const lock = readText(lockFile) ?? "";
  const noted = (name: string): string | undefined =>
    readText(`${directoryOf(lockFile)}node_modules/${name}`);
  if (lockFile.endsWith("/pnpm-lock.yaml")) {
    const namesIn = (text: string): string =>
      String(/^packages:$[^]*/m.exec(text)?.[0].match(/^ {2}\S.*/gm));
    return namesIn(noted(".pnpm/lock.yaml") ?? lock) === namesIn(lock);
  }
  if (lockFile.endsWith("/yarn.lock")) {
    const versions = [
      ...(noted(".yarn-state.yml")
        ?.replace(/@virtual:\w+#/g, "@")
        .match(/(?<=^")[^"]+(?=":$)/gm) ?? []),
      ...(noted(".yarn-integrity")?.match(/(?<=: ")https?:[^"]+/g) ?? []),
    ];
    return versions.every((version) => lock.includes(`"${version}"`));
  }
  const [wanted, installed] = [lock, noted(".package-lock.json")].map(
    (text) => readJson(text, lockSchema)?.packages,
  );
  if (!wanted || !installed) return true;
  return Object.keys({ ...wanted, ...installed }).every((name) =>
    name in installed
      ? name in wanted && wanted[name]?.version === installed[name]?.version
      : !name || !!wanted[name]?.optional,
  );
}

/** The real paths of the packages that have setup files. Vite loads none from outside the project. */
function vitestSetupPackages(config: string): string[] {
  const lists = readText(config)?.match(/setupFiles["']?\s*[:=]\s*(\[[^\]]*|.*)/g) ?? [];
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

/**
 * Yarn Plug'n'Play lists each package by a path relative to this file. In the copy, installed packages must
 * still be the real ones, while workspaces must be the snapshot's.
 */
function relocatePackages(text: string, { file, base }: CopiedFile): string {
  return text.replace(/(?<="packageLocation": ?")[^"]+/g, (location) => {
    const isInstalled = /^\.\.\/|\.zip\/|\/unplugged\//.test(location);
    return isInstalled
      ? `${path.relative(path.dirname(base + file), path.resolve(file, "..", location))}/`
      : location;
  });
}

/**
 * tsc does not write again what its build info lists, so the build info and the output are kept or removed
 * together. Both are kept while every source is still there.
 */
function reusableWith(
  info: string,
  outputs: readonly string[],
  settingsTime: () => number,
): string[] {
  const text = readText(info) ?? "";
  if (text.includes('"outFile"')) return [];
  if (outputs.length === 0) return [info];
  const sources = Array.from(
    text.matchAll(/"(\.\.?\/[^"]+\.(?:[cm]?[jt]sx?|json))"/g),
    ([, name = ""]) => name,
  )
    .filter((name) => !name.includes("/node_modules/"))
    .map((name) => path.join(info, "..", name));
  // On a disk that ignores case, tsc writes the names in lower case.
  const stemOf = (file: string): string => baseName(file).replace(/\..*/s, "").toLowerCase();
  const stems = new Set(sources.map(stemOf));
  const own = outputs.filter((file) => stems.has(stemOf(file)));
  // Under `noEmit`, files with the sources' names are another program's output.
  const isCurrent = (): boolean =>
    !text.includes('"affectedFilesPendingEmit"') &&
    sources.every((file) => fs.existsSync(file)) &&
    settingsTime() <= fs.statSync(info).mtimeMs;
  return own.length === 0 || isCurrent() ? [info, ...own] : [];
}
