/** What can be read of the work that a command does. */
import { posix } from "node:path";
import { expandScript } from "../as-own-tool.ts";
import { manifestFor } from "../assemble.ts";
import type { ProjectFiles } from "../project-files.ts";

/** The line, the package's script that it runs, and the scripts of the repository that those name. */
export async function textsOf(
  projectFiles: ProjectFiles,
  line: string,
  cwd: string,
): Promise<string[]> {
  const expanded = expandScript(line.split(" "), await manifestFor(projectFiles, cwd));
  const paths = expanded
    .split(/[\s;&|"']+/)
    .map((word) => posix.join(cwd, word === "make" ? "Makefile" : word));
  const scripts = paths.filter((path) => projectFiles.allPaths.includes(path));
  return [line, expanded, ...(await Promise.all(scripts.map((path) => projectFiles.read(path))))];
}
