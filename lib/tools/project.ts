import pLimit from "p-limit";
import { type PathTest, matcher, startsInterpreter } from "../config/globs.ts";
import { readSettings, type Settings } from "../config/settings.ts";
import type { Repository } from "../git/repository.ts";
import { readStaged, type Staged } from "../git/staged.ts";
import { Scratch } from "../system/scratch.ts";
import { assertSettingsCommitted, lineUp, type Member } from "./lineup.ts";
import { BUILT_IN_TOOLS } from "./registry.ts";
import type { Candidate, Context, Finding, HookEvent, Steps } from "./tool.ts";
import { Cache } from "./workers/cache.ts";
import { Workers } from "./workers/workers.ts";

/** A repository, what is staged in it, and the tools that its settings call for. */
export interface Project {
  repo: Repository;
  staged: Staged;
  settings: Settings;
  members: Member[];
  /** Undefined with --no-cache. */
  cache?: Cache;
}

export async function openProject(repo: Repository, flags?: { cache?: boolean }): Promise<Project> {
  const project = await readProject(repo, flags);
  assertSettingsCommitted(project.repo, project.staged, project.settings, project.members);
  return project;
}

/** Like `openProject`, but a settings file that was never added is no obstacle. */
export async function readProject(repo: Repository, flags?: { cache?: boolean }): Promise<Project> {
  const staged = await readStaged(repo);
  const cache = flags?.cache === false ? undefined : new Cache(`${repo.gitDir}/tidyhook/cache`);
  const settings = await readSettings(repo, staged, BUILT_IN_TOOLS);
  return { repo, staged, settings, cache, members: await lineUp(staged, settings) };
}

/** A tool that has read its settings. */
export interface OpenTool extends Pick<Context, "name" | "options"> {
  steps: Steps;
  /** Why its globs do not take a file; undefined if they do. */
  passesOver(file: Candidate): string | undefined;
}

/** What the tools of one run share. */
export class Workshop {
  /** What the tools have had to say about their settings. */
  readonly warnings: (Finding & { tool: string })[] = [];
  readonly scratch = new Scratch();
  readonly workers: Workers;
  private readonly shared: Omit<Context, "name" | "options" | "isListed" | "warn">;

  constructor({ repo, staged, settings, cache }: Project, event?: HookEvent) {
    const { scratch } = this;
    const limit = pLimit(settings.concurrency);
    this.workers = new Workers(repo);
    this.shared = {
      repo,
      staged: staged.tree,
      event,
      scratch,
      limit,
      cache,
      workers: this.workers,
    };
  }

  async open(member: Member): Promise<OpenTool> {
    const { tool, options, isListed } = member;
    const { name } = tool;
    const warn: Context["warn"] = (finding) =>
      this.warnings.push({ ...finding, severity: "warning", tool: name });
    const steps = await tool.open({ ...this.shared, name, options, isListed, warn });
    return { name, options, steps, passesOver: selector(member) };
  }
}

function selector({
  options: { include, exclude, shebang: interpreters },
  excludes,
}: Member): OpenTool["passesOver"] {
  const exclusions = [...excludes, exclude].map(matcher);
  const isIncluded: PathTest = include ? matcher(include) : () => !interpreters;
  return ({ path, shebang }) => {
    if (exclusions.some((test) => test(path))) return "`exclude` matches it";
    if (isIncluded(path) || (shebang && interpreters && startsInterpreter(shebang, interpreters)))
      return undefined;
    return "`include` does not match it";
  };
}

/** The first of `files` that a tool may take. */
export async function firstFor<T extends Candidate>(
  tool: OpenTool,
  files: readonly T[],
): Promise<T | undefined> {
  for (const file of files)
    if (!tool.passesOver(file) && (await tool.steps.mayTake?.(file)) !== false) return file;
  return undefined;
}
