/** Makes the `tools` of a config from the tasks of the old hooks, in an order that keeps theirs. */
import { isDeepStrictEqual } from "node:util";
import { includeMatcher } from "../config/globs.ts";
import { directoriesAbove } from "../system/paths.ts";
import { asPreset, withFlagsOf } from "./as-preset.ts";
import { toolsToAwait } from "./in-order.ts";
import { kindOfCommand, noEmitConfigsIn } from "./known-commands.ts";
import { follows, type Merged } from "./merged.ts";
import { asData, type Data, type ProjectFiles } from "./project-files.ts";
import type { BuiltInUse, Task } from "./task.ts";
import { type ToolsByPackage, writeTools } from "./write-tools.ts";

export async function assembleTools(
  projectFiles: ProjectFiles,
  tasks: readonly Task[],
): Promise<ToolsByPackage> {
  const merged: Merged[] = [];
  const placed: { task: Task; tool: Merged; files: Set<string> }[] = [];
  const samples = [
    ...projectFiles.paths.slice(0, 5000),
    ...tasks.flatMap(({ include = [], cwd }) => include.flatMap((glob) => sampleNames(glob, cwd))),
  ];

  for (const task of tasks) {
    const manifest = await manifestFor(projectFiles, task.cwd);
    const builtIn = task.builtIn ?? asPreset(task, manifest, projectFiles.allPaths);
    const files = new Set(
      samples
        .filter((path) => path.startsWith(task.cwd))
        .filter(includeMatcher(task.include ?? [""], task.cwd)),
    );
    const overlaps = (other: (typeof placed)[number]): boolean =>
      !task.include ||
      isDeepStrictEqual(other.task.include, task.include) ||
      [...files].some((path) => other.files.has(path));
    const before = placed
      .filter((other) => other.task.hook === task.hook)
      .filter((other) =>
        task.sequence === undefined || other.task.sequence === undefined
          ? true
          : other.task.sequence === task.sequence && overlaps(other),
      )
      .map(({ tool }) => tool);

    const isTwin = (tool: Merged): boolean =>
      isDeepStrictEqual(essenceOf(tool.task, tool.builtIn), essenceOf(task, builtIn)) &&
      ![...(tool.include ?? []), ...(task.include ?? [])].some((glob) => /^!(?!\()/.test(glob)) &&
      !before.some((earlier) => follows(earlier, tool));
    let tool = merged.find(isTwin);
    if (tool && builtIn) tool.task = withFlagsOf(tool.task, task, builtIn);
    if (tool)
      tool.include = tool.include &&
        task.include && [...new Set([...tool.include, ...task.include])];
    else {
      const noEmitConfigs = await noEmitConfigsIn(projectFiles, task.cwd);
      const kind = kindOfCommand(task.words, { manifest, noEmitConfigs });
      const isFixer = task.hook === "pre-commit" && (task.isFixer ?? task.effect === "stage");
      const mayProduce = !builtIn && !kind && !isFixer;
      tool = { task, manifest, builtIn, kind, mayProduce, include: task.include, after: new Set() };
      merged.push(tool);
    }
    for (const earlier of before) tool.after.add(earlier);
    placed.push({ task, tool, files });
  }

  const ordered = new Set<Merged>();
  const place = (tool: Merged): void => {
    if (!ordered.has(tool)) tool.after.forEach(place);
    ordered.add(tool);
  };
  merged.forEach(place);
  return writeTools([...ordered], toolsToAwait(placed));
}

function essenceOf(
  { words, hook, cwd, effect, isFixer, inPlace, exclude, env, options }: Task,
  builtIn: BuiltInUse | undefined,
): unknown {
  return [builtIn ?? [words, effect, isFixer, inPlace], hook, cwd, exclude, env, options];
}

/** The package.json at or above a directory, with the dependencies of those further up. */
export async function manifestFor(projectFiles: ProjectFiles, cwd: string): Promise<Data> {
  const manifests = await Promise.all(
    directoriesAbove(cwd).map((above) => projectFiles.readData(`${above}package.json`)),
  );
  const dependencies = manifests.flatMap((each) =>
    Object.entries({ ...asData(each?.dependencies), ...asData(each?.devDependencies) }),
  );
  return { ...manifests.find(Boolean), dependencies: Object.fromEntries(dependencies) };
}

/** Names that a glob is likely to match, one for each ending in it. */
export function sampleNames(glob: string, cwd: string): string[] {
  const directory = /^(?:[\w-]+\/)*/.exec(glob)?.[0] ?? "";
  const endings = /\.([^./]*)$/.exec(glob)?.[1]?.match(/\w+/g) ?? ["js"];
  return endings.map((ending) => `${cwd}${directory}sample.${ending}`);
}
