import fs from "node:fs";
import { asUserError, UserError } from "../system/errors.ts";
import { broken } from "../tool/finding.ts";
import type { Candidate, HookEvent, ToolContext, ToolInstance } from "../tool/tool.ts";
import type { Project } from "./project.ts";
import type { ConfiguredTool } from "./resolve-tools.ts";
import { selectorOf } from "./selector.ts";

/** A tool that has read its settings. */
export type OpenTool = ToolInstance &
  Pick<ToolContext, "name" | "options"> & {
    configured: ConfiguredTool;
    /** Why its globs do not take a file; undefined if they do. */
    whyExcluded(file: Candidate): string | undefined;
  };

/** Prettier, ESLint and `format` commands take bytes, so with `in-place` only their directory changes. */
export const runsInPlace = ({ options, opensFiles }: OpenTool): boolean =>
  options["in-place"] && !!opensFiles;

/** The tools that are on for a hook. One that cannot be opened is left out, and reported as broken. */
export async function openTools(project: Project, event?: HookEvent): Promise<OpenTool[]> {
  const opening = project.tools
    .filter(
      ({ state, options }) => state === "on" && options.hook.includes(event?.hook ?? "pre-commit"),
    )
    .map((each) =>
      openTool(project, each, event).catch((error: unknown) => {
        project.invocation.warn({ ...broken(asUserError(error)), tool: each.tool.name });
        return undefined;
      }),
    );
  const tools = (await Promise.all(opening)).filter((tool) => tool !== undefined);
  // In-place fixers come first also where they run in a copy.
  return tools.sort((a, b) => Number(runsInPlace(b)) - Number(runsInPlace(a)));
}

export async function openTool(
  project: Project,
  configured: ConfiguredTool,
  event?: HookEvent,
): Promise<OpenTool> {
  const {
    invocation,
    repo,
    scratch,
    limit,
    index: { tree: staged },
  } = project;
  const { tool, options, isListed } = configured;
  const { name } = tool;
  const { cwd } = options;
  if (!fs.existsSync(`${repo.root}/${cwd}`) && !staged.paths().some((path) => path.startsWith(cwd)))
    throw new UserError(
      `its \`cwd\`, ${cwd}, is not a directory of the repository`,
      "Correct it in .tidyhook.yml.",
    );
  const { cache, workers } = invocation;
  const warn: ToolContext["warn"] = (finding) =>
    invocation.warn({ ...finding, severity: "warning", tool: name });
  const instance = await tool.open({
    name,
    options,
    isListed,
    repo,
    staged,
    event,
    scratch,
    workers,
    cache,
    limit,
    warn,
  });
  return { ...instance, name, options, configured, whyExcluded: selectorOf(configured) };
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
