/** The package manager that a project uses, so that advice gives commands that work there. */
import fs from "node:fs";
import * as v from "valibot";
import { installedPackage } from "./installed-package.ts";
import { readJson } from "./json.ts";
import { readText } from "./optional-files.ts";
import { baseName, directoriesAbove, directoryOf } from "./paths.ts";

export interface PackageManager {
  /** Installs what package.json lists. */
  install: string;
  /** Followed by a package, adds it to the dev dependencies. */
  add: string;
  remove: string;
  /** The command that runs a program of an installed package. The command downloads nothing. */
  exec: string;
  /** Yarn 2 and later does not run the `prepare` script after an install. */
  runsPrepare: boolean;
}

/** Directories that npx, `yarn run` and their like put on PATH for one command. */
export const LAUNCHER_DIRECTORY =
  /(^|\/)(node_modules\/\.bin|node-gyp-bin|yarn--[^/]+|xfs-[^/]+|bun-node[^/]*)$/;

const SIGNS = {
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
  ".yarnrc.yml": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
};

export const LOCK_FILES = Object.keys(SIGNS).filter((name) => name.includes("lock"));

const ranges = v.optional(v.record(v.string(), v.unknown()), {});
const manifestSchema = v.object({
  packageManager: v.optional(v.string()),
  workspaces: v.optional(v.unknown()),
  dependencies: ranges,
  devDependencies: ranges,
});

/** From disk, as that is what a package manager reads. `directory` ends in a slash. */
function manifestIn(directory: string): v.InferOutput<typeof manifestSchema> | undefined {
  const text = readText(`${directory}package.json`);
  return readJson(text, manifestSchema);
}

/** For commands that are run in the directory `prefix`. */
export function packageManagerOf(root: string, prefix = ""): PackageManager {
  for (const above of directoriesAbove(prefix)) {
    const has = (file: string): boolean => fs.existsSync(`${root}/${above}${file}`);
    const manifest = manifestIn(`${root}/${above}`);
    const [, declared, major] =
      /^(npm|pnpm|yarn|bun)@(\d+)/.exec(manifest?.packageManager ?? "") ?? [];
    const name = declared ?? Object.entries(SIGNS).find(([file]) => has(file))?.[1];
    if (name === "npm") break;
    if (!name) continue;
    const isNewYarn = name === "yarn" && (major ? major !== "1" : has(".yarnrc.yml"));
    // At the root of a workspace, pnpm and Yarn 1 add a package only with an explicit flag.
    const atRoot =
      name === "pnpm" && has("pnpm-workspace.yaml")
        ? " -w"
        : name === "yarn" && !isNewYarn && manifest?.workspaces
          ? " -W"
          : "";
    const flag = above === prefix ? atRoot : "";
    return {
      install: `${name} install`,
      add: `${name} add ${name === "pnpm" ? "--save-dev" : "--dev"}${flag}`,
      remove: `${name} remove${name === "yarn" ? flag : ""}`,
      exec: name === "pnpm" ? "pnpm exec" : `${name} run`,
      runsPrepare: !isNewYarn,
    };
  }
  return {
    install: "npm install",
    add: "npm install --save-dev",
    remove: "npm uninstall",
    exec: "npx --no-install",
    runsPrepare: true,
  };
}

/** The advice for a project whose package.json in `prefix` lists a package that is not there. */
export function installDependencies(root: string, prefix = ""): string {
  const where = prefix && ` in ${prefix}`;
  return `Install the project's dependencies: run \`${packageManagerOf(root, prefix).install}\`${where}`;
}

/** The advice for a missing package, which differs by whether a package.json lists it already. */
export function howToGetPackage(
  root: string,
  paths: readonly string[],
  name: string,
  prefix: string,
): string {
  return (
    howToGetListed(root, paths, name, prefix) ??
    `Install it with \`${packageManagerOf(root, prefix).add} ${name}\`.`
  );
}

/** Undefined unless a package.json lists the package, and it is not installed there. */
export function howToGetListed(
  root: string,
  paths: readonly string[],
  name: string,
  prefix: string,
): string | undefined {
  const packages = paths.filter((path) => baseName(path) === "package.json").map(directoryOf);
  const listing = [...directoriesAbove(prefix), ...packages].find((each) => {
    const manifest = manifestIn(`${root}/${each}`);
    const isListed = name in { ...manifest?.dependencies, ...manifest?.devDependencies };
    return isListed && !installedPackage(name, `${root}/${each}`);
  });
  return listing === undefined
    ? undefined
    : `${listing}package.json lists it. ${installDependencies(root, listing)}.`;
}
