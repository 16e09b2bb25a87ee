import type { HookName } from "../config/hook-names.ts";
import { readSettings, type Settings } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import { type Index, readIndex } from "../git/staged.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";
import { Cache } from "../workers/cache.ts";
import { assertSettingsCommitted, type ConfiguredTool, resolveTools } from "./resolve-tools.ts";

/** A repository, what is staged in it, and the tools that its settings call for. */
export interface Project {
  repo: Repository;
  index: Index;
  settings: Settings;
  tools: ConfiguredTool[];
  /** Undefined with --no-cache. */
  cache?: Cache;
}

interface ProjectFlags {
  cache?: boolean;
  hook?: HookName;
}

export async function openProject(repo: Repository, flags?: ProjectFlags): Promise<Project> {
  const project = await readProject(repo, flags);
  assertSettingsCommitted(project.repo, project.index, project.settings, project.tools);
  return project;
}

/** Like `openProject`, but a settings file that was never added is no obstacle. */
export async function readProject(repo: Repository, flags?: ProjectFlags): Promise<Project> {
  const index = await readIndex(repo, flags?.hook);
  const cache = flags?.cache === false ? undefined : new Cache(repo.gitDir);
  const settings = await readSettings(repo, index, BUILT_IN_TOOLS);
  return { repo, index, settings, cache, tools: await resolveTools(index, settings) };
}
