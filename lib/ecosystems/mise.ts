/**
 * mise trusts a config by its path, so mise refuses the config in a copy of the project. These variables give
 * each config of a copy the same trust as the real config. The variables name files, because mise would trust
 * everything below a directory. Nothing is added to mise's own records.
 */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { attempt } from "../system/errors.ts";
import { namesInDirectory } from "../system/optional-files.ts";
import { ancestorsOf } from "../system/paths.ts";
import type { Asking, Ecosystem, StartInCopy } from "./ecosystem.ts";
import { findOnPath } from "./search-paths.ts";

/** The group is the directory that a config belongs to. */
const CONFIG =
  /^(.*?)\/(?:\.config\/)?(?:\.?mise(?:\.[^/]+)?\.toml|\.?mise\/(?:config[^/]*|conf\.d\/[^/]+)\.toml|\.tool-versions)$/;
const CONFIG_DIRECTORIES = ["mise", ".mise", ".config/mise"].flatMap((name) => [
  name,
  `${name}/conf.d`,
]);

type Variables = NodeJS.ProcessEnv;

const listOf = (paths = ""): string[] => paths.split(path.delimiter).filter(Boolean);
const homeOf = (env: Variables): string => env.HOME ?? os.homedir();

export const mise: Ecosystem = { askForVariables: miseTrust };

async function miseTrust(start: StartInCopy, asking: Asking): Promise<Variables> {
  const { root, top, cwd } = start;
  const { env } = asking;
  const program = findMise(start.env);
  if (!program) return {};
  const base = top.slice(0, -root.length);
  const configs = new Set([
    ...[...ancestorsOf(path.resolve(root, cwd)), ""].flatMap((each) => configsIn(base, each)),
    ...asking
      .stagedPaths()
      .filter((file) => file.includes("mise") && CONFIG.test(`/${file}`))
      .map((file) => `${root}/${file}`),
  ]);
  const extend = (name: string, more: string[]): Variables =>
    more.length > 0 ? { [name]: [...listOf(env[name]), ...more].join(path.delimiter) } : {};
  // The copy may be below a home directory that is not above the project.
  const ceiling = extend("MISE_CEILING_PATHS", [
    ...listOf(env.MISE_CEILING_PATHS).map((each) => base + each),
    path.dirname(base),
  ]);
  if (configs.size === 0) return ceiling;

  const ignored = [...listOf(env.MISE_IGNORED_CONFIG_PATHS), ...ignoredPaths(env)];
  const global = env.MISE_CONFIG_DIR ?? `${env.XDG_CONFIG_HOME ?? `${homeOf(env)}/.config`}/mise`;
  const [trusted, passedOver]: [string[], string[]] = [[], []];
  for (const file of configs) {
    const owner = CONFIG.exec(file)?.[1] ?? "";
    const copy = base + file;
    // A variable cannot hold a path with the delimiter: the path's first half would name a directory.
    if (copy.includes(path.delimiter)) continue;
    if (ignored.some((each) => `${file}/`.startsWith(`${each}/`))) passedOver.push(copy);
    else if (file.startsWith(`${global}/`)) trusted.push(copy);
    else {
      const paths = await trustedPaths(asking, program, owner || "/");
      // In paranoid mode mise names the file, and trusts only the text that it has now.
      if (paths.includes(owner) || (paths.includes(file) && isSame(file, copy))) trusted.push(copy);
    }
  }
  return {
    ...ceiling,
    ...extend("MISE_TRUSTED_CONFIG_PATHS", trusted),
    ...extend("MISE_IGNORED_CONFIG_PATHS", passedOver),
  };
}

/** Some users have only mise's shims on PATH. The shims are links to mise. */
function findMise(env: Variables): string | undefined {
  const shimTargets = listOf(env.PATH)
    .filter((bin) => path.basename(bin) === "shims")
    .flatMap((bin) =>
      namesInDirectory(bin)
        .slice(0, 1)
        .map((name) => `${bin}/${name}`),
    )
    .map((shim) => attempt(() => fs.realpathSync(shim)));
  return shimTargets.find((file) => file?.endsWith("/mise")) ?? findOnPath("mise", env);
}

/** The configs that the copy below `base` has for a real directory, by their real paths. */
function configsIn(base: string, directory: string): string[] {
  return [directory, ...[".config", ...CONFIG_DIRECTORIES].map((name) => `${directory}/${name}`)]
    .flatMap((each) => namesInDirectory(base + each).map((name) => `${each}/${name}`))
    .filter((file) => CONFIG.test(file));
}

/** `mise trust --ignore` leaves a link to each path. No command lists them. */
function ignoredPaths(env: Variables): string[] {
  const state = env.MISE_STATE_DIR ?? `${env.XDG_STATE_HOME ?? `${homeOf(env)}/.local/state`}/mise`;
  return namesInDirectory(`${state}/ignored-configs`).flatMap(
    (name) => attempt(() => fs.readlinkSync(`${state}/ignored-configs/${name}`)) ?? [],
  );
}

async function trustedPaths(asking: Asking, program: string, cwd: string): Promise<string[]> {
  if (!fs.existsSync(cwd)) return [];
  const more = { MISE_OFFLINE: "1", NO_COLOR: "1" };
  const answer = await asking.ask([program, "trust", "--show"], cwd, more);
  return Array.from(answer.matchAll(/^(.+): trusted$/gm), ([, shown = ""]) =>
    shown.replace(/^~/, () => homeOf(asking.env)),
  );
}

function isSame(file: string, copy: string): boolean {
  return attempt(() => fs.readFileSync(file).equals(fs.readFileSync(copy))) ?? false;
}
