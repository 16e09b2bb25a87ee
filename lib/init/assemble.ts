/** Makes the `tools` of a config from the tasks of the old hooks, in an order that keeps theirs. */
import { isDeepStrictEqual } from "node:util";
import { includeMatcher } from "../config/globs.ts";
import type { WrittenOptions } from "../config/options.ts";
import { baseName, directoriesAbove } from "../system/paths.ts";
import { BUILT_IN_TOOLS, isOnlySuggested } from "../tools/registry.ts";
import { asOwnTool, namesFor, whyInPlace } from "./as-own-tool.ts";
import { asPreset, withFlagsOf } from "./as-preset.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "./project-files.ts";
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
  { words, hook, cwd, effect, isFixer, inPlace, exclude, env, options }: Task,
  builtIn: BuiltInUse | undefined,
): unknown {
  return [builtIn ?? [words, effect, isFixer, inPlace], hook, cwd, exclude, env, options];
}

function follows(tool: Merged, other: Merged, seen = new Set<Merged>()): boolean {
  if (tool === other) return true;
  if (seen.has(tool)) return false;
  seen.add(tool);
  return [...tool.after].some((earlier) => follows(earlier, other, seen));
}

function named(ordered: readonly Merged[]): Tools {
  const isCommand = ({ task }: Merged): boolean => task.words.length > 0;
  const inPlace = new Map(
    ordered.map((tool) => [tool, tool.builtIn ? undefined : whyInPlace(tool.task, tool.manifest)]),
  );
  // In-place fixers run first, so a fixer before one must be in place too.
  const fixers = ordered.filter((tool) => isCommand(tool) && tool.task.effect === "stage");
  for (const tool of fixers.toReversed())
    if (!inPlace.get(tool) && fixers.some((later) => inPlace.get(later) && follows(later, tool)))
      inPlace.set(tool, "it has to run before a fixer that is in place");

  const tools: Tools = new Map();
  // A command may have the name of a preset that `init` never turns on by itself.
  const isOfUnusedPreset = (name: string): boolean =>
    isOnlySuggested(name) && !ordered.some(({ builtIn }) => builtIn?.name === name);
  const isFree = (name: string): boolean =>
    !tools.has(name) &&
    (isOfUnusedPreset(name) || !BUILT_IN_TOOLS.some((tool) => tool.name === name));
  for (const tool of ordered) {
    const { task, include } = tool;
    // A preset can be used once.
    const isOwn = isCommand(tool) && (!!inPlace.get(tool) || tools.has(tool.builtIn?.name ?? ""));
    const builtIn = isOwn ? undefined : tool.builtIn;
    const names = builtIn ? [builtIn.name] : namesFor(task);
    if (!builtIn && task.cwd)
      names.splice(1, 0, `${names[0] ?? ""}-${baseName(task.cwd.slice(0, -1))}`);
    let name = names.find(isFree) ?? names[0] ?? "";
    for (let number = 2; builtIn ? tools.has(name) : !isFree(name); number++)
      name = `${names[0] ?? ""}-${number}`;
    const { exclude, cwd, hook, env } = task;
    tools.set(name, {
      ...(include && !isDefault(include, builtIn) && { include }),
      ...(exclude?.length && { exclude }),
      ...task.options,
      ...(builtIn?.options ?? asOwnTool(task, inPlace.get(tool))),
      ...(!!task.options?.timeout && { timeout: task.options.timeout }),
      ...(cwd && { cwd: cwd.slice(0, -1) }),
      ...(hook !== "pre-commit" && { hook }),
      ...(env && { env }),
    });
  }
  return tools;
}

/** Whether the tool takes these files without being told. */
function isDefault(include: readonly string[], builtIn: BuiltInUse | undefined): boolean {
  const own = BUILT_IN_TOOLS.find(({ name }) => name === builtIn?.name)?.defaults?.include;
  return own === undefined
    ? include.every((glob) => /^(\*|\*\*|\*\*\/\*)$/.test(glob))
    : isDeepStrictEqual(include.toSorted(), asStrings(own).toSorted());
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
