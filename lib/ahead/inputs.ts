/**
 * All that a tool in a copy of the project can see, other than the staged files. A result counts only while
 * these inputs are the same. docs/performance.md has the list in words.
 */
import fs from "node:fs";
import { configuredWords } from "../config/options.ts";
import { planAhead } from "../directory/refresh.ts";
import { activeEnvironments, leadsToProject } from "../ecosystems/python.ts";
import { colorRequestFor } from "../exec/commands/ask-for-color.ts";
import { readStatus } from "../git/changes.ts";
import { shortName } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { splitLines } from "../git/run.ts";
import { SYMLINK } from "../git/tree.ts";
import { namesIn } from "../project/conditions.ts";
import type { Project } from "../project/project.ts";
import type { Step } from "../project/steps.ts";
import { attempt } from "../system/errors.ts";
import { isCacheOrScratch, mayBeSettings } from "../ecosystems/file-kinds.ts";
import { once } from "../system/once.ts";
import { childrenOf } from "../system/optional-files.ts";
import { ancestorsOf } from "../system/paths.ts";
import { commandText, wordsIn } from "./command-text.ts";
import { excuser, InputList, type InputValues, type KnownValues } from "./input-list.ts";
import { addTree, treesHolding } from "./packages.ts";
import {
  alwaysCounts,
  authorVariables,
  lastingEnvironment,
  type Programs,
  programsOn,
} from "./variables.ts";

export interface ProjectInputs {
  /** The inputs of all tools. */
  common: InputValues;
  /** The inputs that only some tools can reach, by the name that `nameOf` gives. */
  ofStep: Record<string, InputValues>;
  known: KnownValues;
}

export const nameOf = ({ name, configured }: Step): string => configured.prefix + name;

/**
 * Git settings that are not inputs. Editors write `branch.*` and `gui.*`. The other settings change only what
 * git shows, and not what git does.
 */
const IDLE_CONFIG =
  /^(branch|gui|tidyhook|color|alias|advice|pager|maintenance)\.|^core\.(editor|pager)$/;

/** `hook` is undefined for `check`. */
export async function listInputs(
  project: Project,
  steps: readonly Step[],
  hook: string | undefined,
  earlier?: KnownValues,
): Promise<ProjectInputs> {
  const { repo, index } = project;
  const config = await repo.configEntries();
  const excuses = config
    .filter(([key]) => key === "tidyhook.aheadignore")
    .map(([, value]) => value);
  const isExcused = excuser(repo.root, excuses);
  const common = new InputList(isExcused, earlier);
  const env = lastingEnvironment(repo.env);

  const [refs, author, programs] = await Promise.all([
    readRefs(repo),
    authorVariables(repo),
    // Git has started by the next turn of the loop.
    new Promise(setImmediate).then(() => programsOn(env.PATH)),
    addIgnoredFiles(common, project),
  ]);
  common.add("HEAD", [refs.find(({ isCurrent }) => isCurrent)?.name, ...index.parents].join());
  for (const { name, id } of refs.filter(({ isShared }) => isShared)) common.add(name, id);
  for (const [key, value] of new Map(config))
    if (!IDLE_CONFIG.test(key)) common.add(`git's ${key}`, value);
  common.add("the author", Object.values(author).join(" "));
  // A command may be another hook manager, which reads SKIP too.
  const ownNames = project.tools.map(({ tool }) => tool.name.toLowerCase());
  const otherNames = namesIn(env.SKIP).filter((name) => !ownNames.includes(name));
  common.add("$SKIP", otherNames.join());
  common.add("Node", process.execPath);
  for (const [name, value = ""] of Object.entries(env))
    if (alwaysCounts(name)) common.add(`$${name}`, value);
  for (const [file, stamp] of programs.stamps) common.add(file, stamp);
  common.add("$PATH", programs.layout);
  addSettingsAbove(common, repo);
  const environments = activeEnvironments(repo.root, env);
  for (const environment of environments) addTree(common, environment);

  const context: Reachable = {
    project,
    refs,
    programs,
    env: { ...repo.env, TIDYHOOK_HOOK: hook },
    isProjectInstalled: environments.some((each) => leadsToProject(each, repo.root)),
    status: once(() => readStatus(repo)),
  };
  const ofSteps = steps.map(async (step) => {
    const own = new InputList(isExcused);
    await addReachable(own, step, context);
    return [nameOf(step), own.values] as const;
  });
  return {
    common: common.values,
    ofStep: Object.fromEntries(await Promise.all(ofSteps)),
    known: common.known,
  };
}

interface Ref {
  name: string;
  id: string;
  isCurrent: boolean;
  /**
   * The upstream of the current branch, or a remote's default branch. Tools compare with these refs by
   * default.
   */
  isShared: boolean;
}

async function readRefs(repo: Repository): Promise<Ref[]> {
  const format = "--format=%(HEAD)%00%(refname)%00%(objectname)%00%(upstream)%00%(symref)";
  const rows = splitLines(await repo.git(["for-each-ref", format])).map((line) => line.split("\0"));
  const defaults = rows.flatMap(([, , , , target]) => target || []);
  const shared = new Set([
    rows.find(([mark]) => mark === "*")?.[3],
    ...(defaults.length > 0
      ? defaults
      : ["refs/remotes/origin/main", "refs/remotes/origin/master"]),
  ]);
  return rows.flatMap(([mark, name, id]) =>
    name && id ? { name, id, isCurrent: mark === "*", isShared: shared.has(name) } : [],
  );
}

const realPath = (file: string): string | undefined => attempt(() => fs.realpathSync.native(file));

/**
 * Adds the ignored files that the snapshot has, and the targets of the snapshot's links and of tracked
 * symlinks.
 */
async function addIgnoredFiles(inputs: InputList, { repo, index }: Project): Promise<void> {
  const { placements } = await planAhead(repo, index.tree);
  const targets = new Set<string>();
  const addLink = (link: string, target: string): void => {
    const real = link === target ? target : (realPath(target) ?? target);
    inputs.add(link, real);
    if (!inputs.isExcused(link)) targets.add(real);
  };
  for (const [file, placement] of placements) {
    if (placement.kind === "copy") inputs.addContent(placement.from ?? file);
    else if (placement.kind === "directory") continue;
    else if (placement.isInternal) inputs.add(file, placement.target);
    else addLink(file, placement.target);
  }
  const mayHaveLinks = index.listing.includes(` ${SYMLINK} `);
  for (const { path, mode } of mayHaveLinks ? index.tree.entries.values() : []) {
    const target = mode === SYMLINK ? realPath(`${repo.root}/${path}`) : undefined;
    if (target && !`${target}/`.startsWith(`${repo.root}/`))
      addLink(`${repo.root}/${path}`, target);
  }
  for (const tree of treesHolding(targets)) addTree(inputs, tree);
}

function addSettingsAbove(inputs: InputList, { root, gitDir, commonDir }: Repository): void {
  for (const directory of [...ancestorsOf(root).slice(1), ""])
    for (const child of childrenOf(`${directory}/`)) {
      const file = `${directory}/${child.name}`;
      const isFile =
        child.isFile() || (child.isSymbolicLink() && attempt(() => fs.statSync(file))?.isFile());
      if (isFile && mayBeSettings(file)) inputs.addContent(file);
    }
  for (const file of [
    `${commonDir}/info/exclude`,
    `${commonDir}/info/attributes`,
    `${gitDir}/info/sparse-checkout`,
  ])
    inputs.addContent(file);
}

interface Reachable {
  project: Project;
  refs: readonly Ref[];
  programs: Programs;
  env: NodeJS.ProcessEnv;
  isProjectInstalled: boolean;
  status: () => ReturnType<typeof readStatus>;
}

async function addReachable(inputs: InputList, step: Step, reachable: Reachable): Promise<void> {
  const { project, refs, programs, env, isProjectInstalled } = reachable;
  const { repo, index, maxFileSize } = project;
  const { name, options } = step;
  inputs.add(`the settings of ${name}`, JSON.stringify([options, maxFileSize]));
  // A test that is run in colour may have another verdict.
  const asked =
    project.invocation.intent.wantsColor &&
    (await colorRequestFor(configuredWords(options), index.tree, options.cwd));
  if (asked && (asked.args ?? asked.env)) inputs.add("the use of a terminal", "colours");
  const text = await commandText(options, index.tree);
  const words = wordsIn(text);

  const ownPrograms = options.env.PATH === undefined ? undefined : programsOn(options.env.PATH);
  for (const [file, stamp] of ownPrograms?.stamps ?? []) inputs.add(file, stamp);
  for (const word of [name, ...words]) {
    const directory = (ownPrograms ?? programs).found.get(word);
    if (directory) inputs.addStamp(`${directory}/${word}`);
  }
  for (const word of configuredWords(options)) if (word.startsWith("/")) inputs.addStamp(word);

  const identifiers = new Set(text.match(/\w+/g));
  const { GIT_AUTHOR_DATE, TIDYHOOK_HOOK } = env;
  const variables = { ...lastingEnvironment(env), GIT_AUTHOR_DATE, TIDYHOOK_HOOK };
  for (const [variable, value] of Object.entries(variables))
    if (variable !== "PATH" && identifiers.has(variable)) inputs.add(`$${variable}`, value ?? "");

  const readsTags = /\bgit\b.*\b(describe|tags?)\b/.test(text);
  const readsAllRefs =
    /TIDYHOOK_GIT_DIR|\bgit\b.*(\b(branch|for-each-ref|show-ref)\b|--(all|branches|remotes)\b)/.test(
      text,
    );
  const names = new Set([...words].flatMap((word) => word.split(/\.{2,3}|:/)));
  for (const { name: ref, id } of refs)
    if (
      readsAllRefs ||
      (readsTags && ref.startsWith("refs/tags/")) ||
      names.has(ref) ||
      names.has(shortName(ref))
    )
      inputs.add(ref, id);

  if (isProjectInstalled || text.includes("TIDYHOOK_ROOT") || text.includes(repo.root)) {
    const { unstagedPaths, untrackedPaths } = await reachable.status();
    for (const path of [...unstagedPaths, ...untrackedPaths])
      if (!isCacheOrScratch(path)) inputs.addStamp(`${repo.root}/${path}`);
  }
}
