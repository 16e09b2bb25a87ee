/** Step 1: which files a run is about, and which tools take which of them. */
import type { HookName } from "../config/hook-names.ts";
import type { Change, Side } from "../git/changes.ts";
import type { Tree } from "../git/tree.ts";
import { asUserError } from "../system/errors.ts";
import { type OpenTool, type Project, Workshop } from "../tools/project.ts";
import { broken, type Candidate, type Finding, type HookEvent } from "../tools/tool.ts";

export interface Scope {
  /** Where the contents come from. */
  side: Side;
  tree: Tree;
  changes: readonly Change[];
  /** The commits that `lines: changed` compares with. With none, every line is new. */
  bases: readonly string[];
  /** What the tools that judge a change as a whole are given. Without it they do not run. */
  whole?: readonly Change[];
}

export function stagedScope({ staged }: Project): Scope {
  const { tree, changes, parents } = staged;
  return { side: "index", tree, changes, whole: changes, bases: parents };
}

/** All that the later steps work from. None of them changes it. */
export interface Selection extends Project, Pick<Workshop, "scratch" | "warnings"> {
  scope: Scope;
  event?: HookEvent;
  tools: readonly OpenTool[];
  /** Of the tools whose settings are wrong. */
  failures: readonly ToolFinding[];
}

export type ToolFinding = Finding & { tool?: string };

export async function select(
  project: Project,
  scope: Scope,
  event?: HookEvent,
): Promise<Selection> {
  const hook: HookName = event?.hook ?? "pre-commit";
  const workshop = new Workshop(project, event);
  const members = project.members.filter(
    ({ state, options }) => state === "on" && options.hook.includes(hook),
  );
  const failures: ToolFinding[] = [];
  const opened = await Promise.all(
    members.map((member) =>
      workshop.open(member).catch((error: unknown) => {
        failures.push({ ...broken(asUserError(error)), tool: member.tool.name });
        return undefined;
      }),
    ),
  );
  const { scratch, warnings } = workshop;
  return {
    ...project,
    scope,
    event,
    scratch,
    warnings,
    failures,
    tools: opened.filter((tool) => tool !== undefined),
  };
}

export const takesFiles = ({ steps }: OpenTool): boolean => !!(steps.format ?? steps.lint);

/** For each of `files` that a tool does not take, the reason. */
export async function refusals(
  tool: OpenTool,
  files: readonly Candidate[],
): Promise<Map<string, string>> {
  const reasons = new Map<string, string>();
  for (const file of files) {
    const reason = tool.passesOver(file);
    if (reason) reasons.set(file.path, reason);
  }
  const matched = files.filter(({ path }) => !reasons.has(path));
  const declined = matched.length > 0 ? await tool.steps.declines?.(matched) : undefined;
  return new Map([...reasons, ...(declined ?? [])]);
}

/** The paths that each tool takes, in the order of the tools. */
export type Assignments = ReadonlyMap<OpenTool, ReadonlySet<string>>;

export async function assign(
  tools: readonly OpenTool[],
  files: readonly Candidate[],
): Promise<{ assignments: Assignments; failures: ToolFinding[] }> {
  const failures: ToolFinding[] = [];
  const pairs = tools.filter(takesFiles).map(async (tool): Promise<[OpenTool, Set<string>]> => {
    try {
      const refused = await refusals(tool, files);
      return [tool, new Set(files.map(({ path }) => path).filter((path) => !refused.has(path)))];
    } catch (error) {
      failures.push({ ...broken(asUserError(error)), tool: tool.name });
      return [tool, new Set()];
    }
  });
  return { assignments: new Map(await Promise.all(pairs)), failures };
}
