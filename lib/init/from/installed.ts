/** The programs that a translated tool would find. */
import { spawnSync } from "node:child_process";
import path from "node:path";
import { BIN_DIRECTORIES } from "../../ecosystems/ecosystems.ts";
import { findOnPath } from "../../ecosystems/search-paths.ts";
import { directoriesAbove } from "../../system/paths.ts";
import type { ProjectFiles } from "../project-files.ts";

const VERSION_TIME_LIMIT_MS = 10_000;

/** The environment, with the project's own programs first on PATH. */
export function withProjectPath({ root, prefix, env }: ProjectFiles): NodeJS.ProcessEnv {
  const own = directoriesAbove(prefix).flatMap((above) =>
    BIN_DIRECTORIES.map((bin) => `${root}/${above}${bin}`),
  );
  return { ...env, PATH: [...own, env.PATH].join(path.delimiter) };
}

export const findProgram = (projectFiles: ProjectFiles, name: string): string | undefined =>
  findOnPath(name, withProjectPath(projectFiles));

/** What a git command prints, or "" if it fails. */
export function gitOutput({ root, env }: ProjectFiles, ...args: string[]): string {
  const { status, stdout } = spawnSync("git", args, {
    cwd: root,
    // A partial clone would go to its remote for a blob that it lacks.
    env: { ...env, GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "" },
    encoding: "utf8",
  });
  return status === 0 ? stdout.trimEnd() : "";
}

export function installedVersion(file: string): string | undefined {
  const { stdout } = spawnSync(file, ["--version"], {
    encoding: "utf8",
    timeout: VERSION_TIME_LIMIT_MS,
  });
  return /\d+(\.\d+)+/.exec(stdout)?.[0];
}
