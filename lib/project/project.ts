import fs from "node:fs";
import pLimit, { type LimitFunction } from "p-limit";
import { CONFIG_NAMES, readSettings, type Settings } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import { type Index, readIndex } from "../git/read-index.ts";
import type { Invocation } from "../invocation.ts";
import type { Scratch } from "../system/scratch.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";
import { assertSettingsCommitted, type ConfiguredTool, resolveTools } from "./resolve-tools.ts";

/** A repository, what is staged in it, and the tools that its settings call for. */
export interface Project {
  invocation: Invocation;
  repo: Repository;
  scratch: Scratch;
  index: Index;
  settings: Settings;
  maxFileSize: number;
  /** Limits all tools together to `concurrency`. */
  limit: LimitFunction;
  tools: ConfiguredTool[];
}

export async function openProject(invocation: Invocation): Promise<Project> {
  const project = await readProject(invocation);
  assertSettingsCommitted(project.repo, project.index, project.settings, project.tools);
  return project;
}

/** Like `openProject`, but does not fail on a settings file that was never added. */
export async function readProject(
  invocation: Invocation,
  repo = invocation.repo,
): Promise<Project> {
  const { intent } = invocation;
  // Most configs have commands, whose trust depends on git's settings. So start listing the settings now.
  if (CONFIG_NAMES.some((name) => fs.existsSync(`${repo.root}/${name}`)))
    repo.configEntries().catch(() => undefined);
  const index = await readIndex(repo, repo.mergeHeads(intent.isMergeStarting));
  const touched = intent.packages === "touched" ? index.sinceHead : undefined;
  const settings = await readSettings(repo, index, BUILT_IN_TOOLS, touched);
  const { maxFileSize, concurrency } = settings;
  const tools = await resolveTools(repo, index, settings, intent);
  return {
    invocation,
    repo,
    scratch: invocation.scratch,
    index,
    settings,
    maxFileSize,
    limit: pLimit(concurrency),
    tools,
  };
}
