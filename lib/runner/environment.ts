/** The environment and the output limit of every program that a tool starts. */
import path from "node:path";
import { directoriesAbove } from "../system/paths.ts";
import type { Context } from "../tools/tool.ts";

/** For one call, on top of a multiple of its input. */
export const MAX_OUTPUT = 16 * 1024 * 1024;

/** `directory` is the part of the project that the program works in, as a prefix. */
export function environmentFor(
  { repo, options, event }: Context,
  directory = "",
): NodeJS.ProcessEnv {
  const bins = directoriesAbove(directory).map((above) => `${repo.root}/${above}node_modules/.bin`);
  // The last entry serves `#!/usr/bin/env node` under a GUI client's bare PATH.
  const PATH = [...bins, process.env.PATH, path.dirname(process.execPath)]
    .filter(Boolean)
    .join(path.delimiter);
  return {
    ...repo.outsideEnvironment(),
    PATH,
    // A formatter's output becomes the file, so it must not be coloured.
    FORCE_COLOR: undefined,
    CLICOLOR_FORCE: undefined,
    TIDYHOOK_ROOT: repo.root,
    TIDYHOOK_GIT_DIR: repo.gitDir,
    TIDYHOOK_HOOK: event?.hook,
    ...options.env,
  };
}
