/** The programs that a translated tool would find. */
import { spawnSync } from "node:child_process";
import path from "node:path";
import { BIN_DIRECTORIES } from "../../ecosystems/ecosystems.ts";
import { findOnPath } from "../../ecosystems/search-paths.ts";
import { directoriesAbove } from "../../system/paths.ts";
import type { ProjectFiles } from "../project-files.ts";

const VERSION_TIME_LIMIT_MS = 10_000;

export function findProgram({ root, prefix, env }: ProjectFiles, name: string): string | undefined {
  const own = directoriesAbove(prefix).flatMap((above) =>
    BIN_DIRECTORIES.map((bin) => `${root}/${above}${bin}`),
  );
  return findOnPath(name, { PATH: [...own, env.PATH].join(path.delimiter) });
}

export function installedVersion(file: string): string | undefined {
  const { stdout } = spawnSync(file, ["--version"], {
    encoding: "utf8",
    timeout: VERSION_TIME_LIMIT_MS,
  });
  return /\d+(\.\d+)+/.exec(stdout)?.[0];
}
