/** Which of pre-commit and prek a project uses, and the configs that this program reads. */
import path from "node:path";
import { matcher } from "../../config/globs.ts";
import { directoryOf } from "../../system/paths.ts";
import {
  findRunner,
  PRE_COMMIT_CONFIG,
  PREK_CONFIGS,
  recordedRunners,
  type RunnerName,
} from "../../tools/pre-commit/runner.ts";
import { asDataList, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { gitOutput, withProjectPath } from "./installed.ts";
import type { Hook } from "./pre-commit-hook.ts";

export interface Framework {
  runner: RunnerName;
  /** Whether this clone has a program that can run the hooks. */
  isInstalled: boolean;
  /** The config at the top. `config` is undefined if it does not parse. */
  source?: string;
  config?: Data;
  /** The configs in subdirectories, which only prek reads. */
  nested: { path: string; config: Data }[];
  commonDir: string;
}

/** The files in which a project asks for its development tools. */
const TOOL_LISTS =
  /^(package\.json|pyproject\.toml|\.?mise\.toml|\.tool-versions|[\w-]*requirements[\w-]*\.txt)$/;

/** Undefined for a project that has no config of theirs. */
export async function frameworkOf(projectFiles: ProjectFiles): Promise<Framework | undefined> {
  const below = await nestedConfigs(projectFiles);
  const forPrek = PREK_CONFIGS.find((name) => projectFiles.has(name));
  if (!forPrek && below.length === 0) return undefined;
  const commonDir = path.resolve(
    projectFiles.root,
    gitOutput(projectFiles, "rev-parse", "--git-common-dir"),
  );
  const find = async (...names: RunnerName[]): Promise<RunnerName | undefined> =>
    (await findRunner(names, commonDir, withProjectPath(projectFiles)))?.name;
  const runner =
    (forPrek && !projectFiles.has(PRE_COMMIT_CONFIG) ? "prek" : undefined) ??
    recordedRunners(commonDir)[0]?.name ??
    ((await asksForPrek(projectFiles)) ? "prek" : undefined) ??
    (await find("pre-commit", "prek")) ??
    "pre-commit";

  const source = runner === "prek" ? forPrek : forPrek && PRE_COMMIT_CONFIG;
  const config = source ? await projectFiles.readData(source) : undefined;
  const nested = await Promise.all(
    (runner === "prek" ? below : []).map(async (path) => ({
      path,
      config: (await projectFiles.readData(path)) ?? {},
    })),
  );
  const needsPrek = source !== PRE_COMMIT_CONFIG || nested.length > 0 || hasBuiltinRepo(config);
  const isInstalled = !!(await (needsPrek ? find("prek") : find("pre-commit", "prek")));
  return { runner, isInstalled, source, config, nested, commonDir };
}

const hasBuiltinRepo = (config: Data | undefined): boolean =>
  asDataList(config?.repos).some(({ repo }) => repo === "builtin");

async function asksForPrek(projectFiles: ProjectFiles): Promise<boolean> {
  const config = await projectFiles.readData(PRE_COMMIT_CONFIG);
  if (projectFiles.has("prek.toml") || hasBuiltinRepo(config) || config?.minimum_prek_version)
    return true;
  const lists = projectFiles.paths.filter((name) => TOOL_LISTS.test(name));
  const texts = await Promise.all(lists.map((name) => projectFiles.read(name)));
  return texts.some((text) => /^[^#\n]*\bprek\b/m.test(text));
}

/** The deepest first. prek looks neither into hidden directories nor into templates. */
async function nestedConfigs(projectFiles: ProjectFiles): Promise<string[]> {
  const ignored = (await projectFiles.read(".prekignore")).match(/^[^#\s].*/gm) ?? [];
  const isIgnored = matcher(ignored);
  const directories = projectFiles.allPaths
    .filter((file) => PREK_CONFIGS.some((name) => file.endsWith(`/${name}`)))
    .filter((file) => !/(^|\/)(\.|\{\{).*\//.test(file) && !isIgnored(file))
    .map(directoryOf);
  return [...new Set(directories)]
    .sort((a, b) => b.split("/").length - a.split("/").length)
    .flatMap(
      (directory) =>
        PREK_CONFIGS.map((name) => directory + name).find((file) => projectFiles.has(file)) ?? [],
    );
}

export function hooksOf(config: Data, text: string, source: string): Hook[] {
  // `autoupdate --freeze` pins a commit, and names its version in a comment.
  const frozen = new Map(
    Array.from(text.matchAll(/(\w{40})["']? +# frozen: (\S+)/g), ([, id, tag]) => [id, tag]),
  );
  return asDataList(config.repos).flatMap((entry) => {
    const [repo, rev] = [asStrings(entry.repo).join(), asStrings(entry.rev).join()];
    return asDataList(entry.hooks).map((keys) => ({
      id: asStrings(keys.id).join(),
      keys,
      source,
      config,
      repo,
      rev,
      pin: frozen.get(rev) ?? rev,
    }));
  });
}
