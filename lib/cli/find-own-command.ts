import fs from "node:fs";
import path from "node:path";
import { findOnPath } from "../ecosystems/search-paths.ts";
import { pnpProject } from "../exec/node-packages.ts";
import { shippedFile } from "../system/build.ts";
import { LAUNCHER_DIRECTORY, packageManagerOf } from "../system/package-manager.ts";
import { directoriesAbove, prefixOf } from "../system/paths.ts";
import { shellQuote } from "../system/text.ts";

const BIN = "node_modules/.bin/tidyhook";

/** The words that start tidyhook in a shell in the directory `cwd`. */
export function findOwnCommand(root: string, cwd: string, env: NodeJS.ProcessEnv): string {
  const ofShell = env.PATH?.split(path.delimiter).filter((bin) => !LAUNCHER_DIRECTORY.test(bin));
  if (findOnPath("tidyhook", { PATH: ofShell?.join(path.delimiter) })) return "tidyhook";

  const prefix = prefixOf(root, cwd);
  const launcher = path.join(shippedFile("."), "../bin/tidyhook.js");
  const isInProject = launcher.startsWith(`${root}/`);
  const installedIn = directoriesAbove(prefix).find((above) =>
    fs.existsSync(`${root}/${above}${BIN}`),
  );
  if (installedIn === prefix) return `${packageManagerOf(root, prefix).exec} tidyhook`;
  // From a directory below, `pnpm exec` and `yarn run` do not always find tidyhook.
  if (installedIn !== undefined)
    return shellQuote(path.relative(cwd, `${root}/${installedIn}${BIN}`));
  if (isInProject && pnpProject(root, prefix) !== undefined) return "yarn run -T tidyhook";
  return shellQuote(isInProject ? path.relative(cwd, launcher) : launcher);
}
