/** Whether a tool that is on runs this time. */
import { toTest } from "../config/globs.ts";
import type { ToolOptions } from "../config/options.ts";
import { currentBranch } from "../git/history.ts";
import { branchBeingRebased, operationIn } from "../git/operation.ts";
import type { Repository } from "../git/repository.ts";
import type { Intent } from "../invocation.ts";
import { once } from "../system/once.ts";
import { stepsTo } from "../system/paths.ts";
import type { Tool } from "../tool/tool.ts";

export const DETACHED = "a detached HEAD";

/** Gives the reason to skip a tool in this run, if there is one. */
export function conditionsOf(
  repo: Repository,
  intent: Intent,
): (tool: Tool, options: ToolOptions) => Promise<string | undefined> {
  const branch = once(async () => (await currentBranch(repo)) ?? branchBeingRebased(repo));
  const operation = once(() => operationIn(repo));
  return async (tool, options) => {
    const byVariable = whySkipped(tool, options, repo.env);
    if (byVariable) return byVariable;
    const during = intent.heedsSkipDuring ? (options["skip-during"] ?? []) : [];
    const operations =
      during.length > 0
        ? [await operation(), (intent.isMergeStarting || repo.mergeHeads().length > 0) && "merge"]
        : [];
    const underWay = during.find((name) => operations.includes(name));
    if (underWay) return `\`skip-during\` names the ${underWay} that is under way`;
    // A push has branches of its own.
    const isForPush = intent.isPush || options.hook.join() === "pre-push";
    if (isForPush || !branchCondition(tool, options)) return undefined;
    const name = await branch();
    return runsOnBranch(tool, options, name)
      ? undefined
      : `\`branches\` does not match ${name ?? DETACHED}`;
  };
}

/** Some guards have an option of this name, for the branches that they protect. */
export function branchCondition(tool: Tool, options: ToolOptions): string[] | undefined {
  return tool.options && "branches" in tool.options ? undefined : options.branches;
}

/**
 * Undefined stands for a detached HEAD or a tag. Then the tool runs only if the list starts with a `!` glob.
 */
export function runsOnBranch(
  tool: Tool,
  options: ToolOptions,
  branch: string | undefined,
): boolean {
  const globs = branchCondition(tool, options);
  if (!globs) return true;
  const last = globs.findLast((glob) => branch !== undefined && matchesBranch(glob, branch));
  return last === undefined ? !!globs[0]?.startsWith("!") : !last.startsWith("!");
}

/** Ignores a leading `!` of the glob. */
export const matchesBranch = (glob: string, branch: string): boolean =>
  stepsTo(branch).some(toTest(glob.replace(/^!/, "") || "!", { dot: true }));

/** The tools that SKIP or TIDYHOOK_ONLY names, in lower case. */
export const namesIn = (value = ""): string[] =>
  value
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);

/** Other hook managers share SKIP, so a name that is not ours is no mistake. */
export function whySkipped(
  { name, aliases = [] }: Tool,
  { alias = [], required }: ToolOptions,
  env: NodeJS.ProcessEnv,
): string | undefined {
  if (required) return undefined;
  const isAmong = (names: readonly string[]): boolean =>
    [name, ...aliases, ...alias].some((each) => names.includes(each.toLowerCase()));
  if (isAmong(namesIn(env.SKIP))) return "SKIP names it";
  const only = namesIn(env.TIDYHOOK_ONLY);
  return only.length > 0 && !isAmong(only) ? "TIDYHOOK_ONLY does not name it" : undefined;
}
