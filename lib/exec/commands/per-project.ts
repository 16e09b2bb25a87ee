/** Calls a program that checks a whole project, such as tsc, in each project that a change touches. */
import type { Tree } from "../../git/tree.ts";
import { directoriesAbove } from "../../system/paths.ts";
import { type Finding, isFailure } from "../../tool/finding.ts";
import type { CommitCheck, Directory } from "../../tool/tool.ts";
import type { ConfiguredCommand } from "./configured-command.ts";
import type { Projects } from "./spec.ts";
export function checkProjects(
  command: ConfiguredCommand,
  args: readonly string[],
  projects: Projects,
): CommitCheck {
  const { limit } = command.context;
  return async (changes, batch) => {
    const { tree } = batch;
    const prefixes = new Set<string>();
    for (const { path } of changes)
      for (const prefix of await projects.find(tree, path)) prefixes.add(prefix);
    if (prefixes.size === 0) return [];

    async function callIn(directory: Directory, cwd: string): Promise<Finding[]> {
      const words = command.words([...((await projects.args?.(tree, cwd)) ?? []), ...args]);
      return (await limit(() => command.call({ words, directory, cwd, files: [] }))).findings;
    }
    // One at a time, as projects that refer to each other share their build.
    const { result } = await batch.inDirectory(
      { copy: "snapshot", files: [], access: "read" },
      async (directory) => {
        const all: Finding[][] = [];
        for (const cwd of prefixes) all.push(await callIn(directory, cwd));
        return all.flat();
      },
    );
    const changed = new Set(changes.map(({ path }) => path));
    // The warnings of the other files would come again on every commit.
    const findings = result.filter(
      (finding) => isFailure(finding) || changed.has(finding.path ?? ""),
    );
    return [
      ...new Map(findings.map((each) => [JSON.stringify({ ...each, detail: "" }), each])).values(),
    ];
  };
}

/** For `Projects.find`: the nearest directory with a file of this name. */
export const nearestWith = (staged: Tree, path: string, name: string): string[] =>
  directoriesAbove(path)
    .filter((above) => staged.has(above + name))
    .slice(0, 1);
