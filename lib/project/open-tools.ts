import fs from "node:fs";
import pLimit from "p-limit";
import { matcher, type PathTest, startsInterpreter } from "../config/globs.ts";
import { UserError } from "../system/errors.ts";
import { Scratch } from "../system/scratch.ts";
import type { ToolFinding } from "../tool/finding.ts";
import type { Candidate, HookEvent, ToolContext, ToolInstance } from "../tool/tool.ts";
import { Workers } from "../workers/workers.ts";
import type { Project } from "./project.ts";
import type { ConfiguredTool } from "./resolve-tools.ts";

/** A tool that has read its settings. */
export type OpenTool = ToolInstance &
  Pick<ToolContext, "name" | "options"> & {
    written: ConfiguredTool["written"];
    /** Why its globs do not take a file; undefined if they do. */
    whyExcluded(file: Candidate): string | undefined;
  };

/** Opens the tools of one run, and holds what they share: workers, temp files and the process limit. */
export class ToolRunner {
  /** Warnings about the tools and their settings, as opposed to findings in the files. */
  readonly warnings = new Map<string, ToolFinding>();
  readonly scratch = new Scratch();
  readonly workers: Workers;
  private readonly shared: Omit<ToolContext, "name" | "options" | "isListed" | "warn">;

  constructor({ repo, index, settings, cache }: Project, event?: HookEvent) {
    const { scratch } = this;
    const limit = pLimit(settings.concurrency);
    this.workers = new Workers(repo);
    this.shared = {
      repo,
      staged: index.tree,
      event,
      scratch,
      limit,
      cache,
      workers: this.workers,
    };
  }

  /** The same warning is kept once. */
  readonly warn = (finding: ToolFinding): void => {
    this.warnings.set(JSON.stringify(finding), finding);
  };

  async open(configured: ConfiguredTool): Promise<OpenTool> {
    const { tool, options, written, isListed } = configured;
    const { name } = tool;
    const { repo, staged } = this.shared;
    const { cwd } = options;
    if (
      !fs.existsSync(`${repo.root}/${cwd}`) &&
      !staged.paths().some((path) => path.startsWith(cwd))
    )
      throw new UserError(
        `its \`cwd\`, ${cwd}, is not a directory of the repository`,
        "Correct it in .tidyhook.yml.",
      );
    const warn: ToolContext["warn"] = (finding) =>
      this.warn({ ...finding, severity: "warning", tool: name });
    const instance = await tool.open({ ...this.shared, name, options, isListed, warn });
    return { ...instance, name, options, written, whyExcluded: selector(configured) };
  }
}

function selector({
  options: { include, exclude, shebang: interpreters, cwd },
  excludes,
}: ConfiguredTool): OpenTool["whyExcluded"] {
  const exclusions = [...excludes.map((globs) => matcher(globs)), matcher(exclude, cwd)];
  const isIncluded: PathTest = include ? matcher(include, cwd) : () => !interpreters;
  return ({ path, shebang }) => {
    if (!path.startsWith(cwd)) return "it is not below `cwd`";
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
    if (!tool.whyExcluded(file) && (await tool.mayTake?.(file)) !== false) return file;
  return undefined;
}
