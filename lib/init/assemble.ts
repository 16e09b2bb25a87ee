/** Makes the `tools` of a config from the tasks of the old hooks, in an order that keeps theirs. */
import { isDeepStrictEqual } from "node:util";
import { includeMatcher } from "../config/globs.ts";
import type { WrittenOptions } from "../config/options.ts";
import { directoriesAbove } from "../system/paths.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";
import { asOwnTool } from "./as-own-tool.ts";
import { asPreset } from "./as-preset.ts";
import { asData, type Data, type ProjectFiles } from "./project-files.ts";
import type { BuiltInUse, Task } from "./task.ts";

export type Tools = Map<string, WrittenOptions | false>;

/** Tasks that differ only in their globs are one tool. */
interface Merged {
  task: Task;
  manifest: Data;
  builtIn: BuiltInUse | undefined;
  include: string[] | undefined;
  /** The tools that must have run before it. */
  after: Set<Merged>;
}

export async function assembleTools(
  projectFiles: ProjectFiles,
  tasks: readonly Task[],
): Promise<Tools> {
  const merged: Merged[] = [];
  const placed: { task: Task; tool: Merged; files: Set<string> }[] = [];
  const samples = [
    ...projectFiles.paths.slice(0, 5000),
    ...tasks.flatMap(({ include = [], cwd }) => include.flatMap((glob) => sampleNames(glob, cwd))),
  ];

  for (const task of tasks) {
    const manifest = await manifestFor(projectFiles, task.cwd);
    const builtIn = task.builtIn ?? asPreset(task, manifest);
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
      .filter((other) => other.task.sequence === task.sequence && overlaps(other))
      .map(({ tool }) => tool);

    const isTwin = (tool: Merged): boolean =>
      isDeepStrictEqual(essenceOf(tool.task, tool.builtIn), essenceOf(task, builtIn)) &&
      ![...(tool.include ?? []), ...(task.include ?? [])].some((glob) => /^!(?!\()/.test(glob)) &&
      !before.some((earlier) => follows(earlier, tool));
    let tool = merged.find(isTwin);
    if (tool)
      tool.include = tool.include &&
        task.include && [...new Set([...tool.include, ...task.include])];
    else merged.push((tool = { task, manifest, builtIn, include: task.include, after: new Set() }));
    for (const earlier of before) tool.after.add(earlier);
    placed.push({ task, tool, files });
  }

  const ordered = new Set<Merged>();
  const place = (tool: Merged): void => {
    if (!ordered.has(tool)) tool.after.forEach(place);
    ordered.add(tool);
  };
  merged.forEach(place);
  return named([...ordered]);
}

function essenceOf(
  { words, hook, cwd, keepsChanges, exclude, env }: Task,
  builtIn: BuiltInUse | undefined,
): unknown {
  return [builtIn ?? [words, keepsChanges], hook, cwd, exclude, env];
}

function follows(tool: Merged, other: Merged, seen = new Set<Merged>()): boolean {
  if (tool === other) return true;
  if (seen.has(tool)) return false;
  seen.add(tool);
  return [...tool.after].some((earlier) => follows(earlier, other, seen));
}

function named(ordered: readonly Merged[]): Tools {
  // A preset can be used once. And in-place fixers run first, so a fixer before one must be in place too.
  const own = new Set(
    ordered.filter(
      (tool, i) =>
        !tool.builtIn ||
        ordered.slice(0, i).some(({ builtIn }) => builtIn?.name === tool.builtIn?.name),
    ),
  );
  const isFixer = ({ task, manifest }: Merged): boolean =>
    task.words.length > 0 && "fix" in asOwnTool(task, manifest).options;
  for (const tool of ordered.toReversed())
    if (isFixer(tool) && [...own].some((later) => isFixer(later) && follows(later, tool)))
      own.add(tool);

  const tools: Tools = new Map();
  for (const tool of ordered) {
    const { task, manifest, builtIn, include } = tool;
    const isOwn = own.has(tool) && task.words.length > 0;
    const { name: stem, options } = isOwn || !builtIn ? asOwnTool(task, manifest) : builtIn;
    const base = isOwn && BUILT_IN_TOOLS.some(({ name }) => name === stem) ? `own-${stem}` : stem;
    let name = base;
    for (let number = 2; tools.has(name); number++) name = `${base}-${number}`;
    const { exclude, cwd, hook, env } = task;
    tools.set(name, {
      ...(include && { include }),
      ...(exclude?.length && { exclude }),
      ...options,
      ...(cwd && { cwd: cwd.slice(0, -1) }),
      ...(hook !== "pre-commit" && { hook }),
      ...(env && { env }),
    });
  }
  return tools;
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
