import fs from "node:fs";
import type { ToolOptions } from "../config/options.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { broken } from "../tool/finding.ts";
import {
  type Candidate,
  type Handling,
  type HookEvent,
  keepsEdits,
  type ToolContext,
  type ToolInstance,
} from "../tool/tool.ts";
import { meet } from "./order.ts";
import type { Project } from "./project.ts";
import type { ConfiguredTool } from "./resolve-tools.ts";
import { selectorOf } from "./selector.ts";

/** A tool that has read its settings, with its place and what becomes of its edits. */
export type Step = ToolInstance &
  Pick<ToolContext, "name" | "options"> &
  Handling & {
    configured: ConfiguredTool;
    /** Why the tool's globs do not take a file. Undefined if the globs take the file. */
    whyExcluded(file: Candidate): string | undefined;
  };

/** The one place where the options `in-place` and `on-change` become behaviour. */
function handlingOf(options: ToolOptions, { opensFiles, otherEdits }: ToolInstance): Handling {
  const inPlace = opensFiles ? "working-tree" : "working-directory";
  return {
    place: options["in-place"] ? inPlace : "copy",
    otherEdits: options["on-change"] ?? otherEdits ?? "warn",
  };
}

/**
 * A step that opens the real files cannot run among drafts. The step runs alone, before or after the other
 * steps.
 */
export const hasOwnTurn = ({ place }: Step): boolean => place === "working-tree";

/** Formatters, and the commands whose edits to any file are kept. */
export const isFixer = (step: Step): boolean => !!step.formatter || keepsEdits(step);

/** For a run that makes no commit. A command whose edits are kept is a fixer, so the command stays. */
export function withoutCommitChecks(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => {
    const { check, linter } = step;
    if (!check || keepsEdits(step)) return step;
    return linter ? { ...step, linter, check: undefined } : [];
  });
}

/** The tools that are on for a hook. A tool that cannot be opened is left out, and reported as broken. */
export async function openSteps(project: Project, event?: HookEvent): Promise<Step[]> {
  const opening = project.tools
    .filter(
      ({ state, options }) => state === "on" && options.hook.includes(event?.hook ?? "pre-commit"),
    )
    .map((each) =>
      openStep(project, each, event).catch((error: unknown) => {
        project.invocation.warn({ ...broken(asUserError(error)), tool: each.tool.name });
        return undefined;
      }),
    );
  const steps = (await Promise.all(opening)).filter((step) => step !== undefined);
  for (const step of steps) assertCanWait(step, steps);
  // In-place fixers come first also where they run in a copy.
  return steps.sort((a, b) => Number(hasOwnTurn(b)) - Number(hasOwnTurn(a)));
}

/** The steps among `steps` that a step waits for. */
export const awaitedBy = ({ configured }: Step, steps: readonly Step[]): Step[] =>
  steps.filter((step) => configured.after.includes(step.name) && meet(step.configured, configured));

/** In-place fixers run before all other tools, and in-place checks after them. */
function assertCanWait(step: Step, steps: readonly Step[]): void {
  const turnOf = (each: Step): number => (!hasOwnTurn(each) ? 1 : each.formatter ? 0 : 2);
  const later = awaitedBy(step, steps).find((other) => turnOf(other) > turnOf(step));
  if (!later) return;
  const [cause, next] =
    turnOf(step) === 0
      ? [
          "is a fixer in place, and so runs first",
          `Make ${later.name} a \`fix\` command in place too`,
        ]
      : [
          "runs in a copy, and so before the checks in place",
          `Give ${step.name} \`in-place: true\` too`,
        ];
  throw new UserError(
    `${step.name} cannot wait for ${later.name}: ${step.name} ${cause}`,
    `${next}, or remove \`after\` from ${step.name} in .tidyhook.yml.`,
  );
}

export async function openStep(
  project: Project,
  configured: ConfiguredTool,
  event?: HookEvent,
  isLayoutOnly = false,
): Promise<Step> {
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
    isIncludeNamed: "include" in configured.origins,
    repo,
    staged,
    event,
    scratch,
    workers,
    isLayoutOnly,
    wantsColor: invocation.intent.wantsColor,
    cache,
    limit,
    warn,
  });
  return {
    ...instance,
    ...handlingOf(options, instance),
    name,
    options,
    configured,
    whyExcluded: selectorOf(configured),
  };
}

/** The first of `files` that a tool may take. */
export async function firstFor<T extends Candidate>(
  step: Step,
  files: readonly T[],
): Promise<T | undefined> {
  for (const file of files)
    if (!step.whyExcluded(file) && (await step.mayTake?.(file)) !== false) return file;
  return undefined;
}
