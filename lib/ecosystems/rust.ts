import fs from "node:fs";
import path from "node:path";
import { readText } from "../system/optional-files.ts";
import { ancestorsOf, directoriesAbove, directoryOf } from "../system/paths.ts";
import type { Ecosystem, StartInCopy } from "./ecosystem.ts";

/** The variables for where Cargo builds, and their keys in its config. */
const BUILD_PLACES = {
  CARGO_TARGET_DIR: "target-dir",
  CARGO_BUILD_TARGET_DIR: "target-dir",
  CARGO_BUILD_BUILD_DIR: "build-dir",
};

export const rust: Ecosystem = {
  names: { "settings or data": /rust-toolchain/ },
  // Cargo tags the directory only if Cargo has created the directory.
  isCache: (directory) =>
    directory.endsWith("/target") && fs.existsSync(`${directoryOf(directory)}Cargo.toml`),
  // Cargo treats two checkouts that share a build directory as one: each would run the other's code.
  variables(start) {
    const keys = sharedPlacesInConfig(start);
    return Object.fromEntries(
      Object.entries(BUILD_PLACES)
        .filter(([name, key]) => leadsOut(start.env[name]) || keys.has(key))
        .map(([name]) => [name, `${start.caches}/cargo`]),
    );
  },
};

const leadsOut = (directory = ""): boolean => /^(\/|\.\.|\{)/.test(directory);

/** A relative path in a config of the project leads into the copy, and needs no change. */
function sharedPlacesInConfig({ root, top, cwd, env }: StartInCopy): Set<string> {
  const inProject = directoriesAbove(cwd).map((above) => `${top}/${above}.cargo`);
  const outside = [
    ...ancestorsOf(root)
      .slice(1)
      .map((above) => `${above}/.cargo`),
    env.CARGO_HOME ?? path.join(env.HOME ?? "/", ".cargo"),
  ];
  const keys = new Set<string>();
  for (const directory of [...inProject, ...outside].filter((each) => fs.existsSync(each))) {
    const text = readText(`${directory}/config.toml`) ?? readText(`${directory}/config`) ?? "";
    for (const [, key = "", value] of text.matchAll(
      /^[^#\n]*\b((?:target|build)-dir)\s*=\s*["'](.*)/gm,
    ))
      if (outside.includes(directory) || leadsOut(value)) keys.add(key);
  }
  return keys;
}
