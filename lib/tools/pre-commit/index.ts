/** Runs the hooks of the pre-commit framework. Given files, the framework stashes nothing. */
import * as v from "valibot";
import type { HookName } from "../../config/hook-names.ts";
import { oneOrMany, option, text } from "../../config/values.ts";
import { commandTool } from "../../exec/commands/command-tool.ts";
import { environmentFor } from "../../exec/environment.ts";
import { baseName } from "../../system/paths.ts";
import type { Tool, ToolContext, ToolInstance } from "../../tool/tool.ts";
import { eventOf, ownOptions } from "../guards/guard.ts";
import { withoutPassedHooks } from "./report.ts";
import {
  findRunner,
  PRE_COMMIT_CONFIG,
  PREK_CONFIGS,
  type Runner,
  type RunnerName,
} from "./runner.ts";

/** For each git hook that the framework knows, the flags of `run` that take git's arguments. */
const ARGUMENT_FLAGS = {
  "pre-commit": [],
  "pre-merge-commit": [],
  "pre-push": [],
  "commit-msg": ["--commit-msg-filename"],
  "prepare-commit-msg": [
    "--commit-msg-filename",
    "--prepare-commit-message-source",
    "--commit-object-name",
  ],
  "post-commit": [],
  "post-checkout": ["--from-ref", "--to-ref", "--checkout-type"],
  "post-merge": ["--is-squash-merge"],
  "post-rewrite": ["--rewrite-command"],
  "pre-rebase": ["--pre-rebase-upstream", "--pre-rebase-branch"],
} satisfies Partial<Record<HookName, string[]>>;

export type Stage = keyof typeof ARGUMENT_FLAGS;
export const STAGES = Object.keys(ARGUMENT_FLAGS) as Stage[];
export const hasFiles = (stage: HookName): boolean =>
  /^pre-(commit|merge-commit|push)$/.test(stage);

const ids = oneOrMany(text);
const options = {
  skip: option(
    v.union(
      [ids, v.strictObject(Object.fromEntries(STAGES.map((stage) => [stage, v.optional(ids)])))],
      "must be a list of ids, or a map from git's hooks to such lists",
    ),
    "The ids of the hooks to leave out. A map gives a list for each git hook.",
  ),
};

function frameworkTool(name: RunnerName, summary: string, install: string): Tool {
  return {
    name,
    summary,
    options,
    defaults: {
      // With a command, the tool counts as the project's own: the tool needs trust, and is never tried on
      // samples.
      fix: [name, "run", "--files", "{files}"],
      serial: true,
      // The framework's first run installs the hooks.
      timeout: "30m",
    },
    open: (context) =>
      open(name, { ...context, installHint: () => `Install it with \`${install}\`.` }),
  };
}

export const preCommit = frameworkTool(
  "pre-commit",
  `runs the hooks of ${PRE_COMMIT_CONFIG}`,
  "pip install pre-commit",
);
export const prek = frameworkTool(
  "prek",
  "runs the hooks of prek's configs, also those in subdirectories",
  "pip install prek",
);

async function open(name: RunnerName, context: ToolContext): Promise<ToolInstance> {
  const { options } = context;
  const event = context.event && eventOf(context, ...STAGES);
  const stage = STAGES.find((each) => each === event?.hook) ?? "pre-commit";
  const runner = await runnerFor(name, context);
  const args = ["run", ...options.args, ...flagsFor(runner.name, stage, event?.args ?? [])];
  const isCommit = stage === "pre-commit";
  const use = !hasFiles(stage)
    ? { run: args }
    : { ...(isCommit ? { fix: args } : { lint: args }), tree: true };
  const tool = commandTool(
    {
      ...context,
      // The `args` option and git's arguments are among the flags already.
      options: { ...options, args: [], env: { ...options.env, ...skipVariables(context, stage) } },
      event: event && { ...event, args: [] },
    },
    { program: runner.start, ...use, isForPeople: true, shorten: withoutPassedHooks },
  );
  // The framework fails if a hook changes a file. In place, a change stays on disk in any case.
  return { ...tool, otherEdits: options["in-place"] ? "fail" : isCommit ? "keep" : "warn" };
}

/** Either pre-commit or prek can replace the other, unless the project has configs that only prek reads. */
async function runnerFor(name: RunnerName, context: ToolContext): Promise<Runner> {
  const { options, repo, staged } = context;
  if (options.command) {
    const named = /\b(pre-commit|prek)\b(?!.*\b(pre-commit|prek)\b)/.exec(
      options.command.join(" "),
    );
    return { name: named?.[1] === "prek" ? "prek" : named ? "pre-commit" : name, start: [] };
  }
  const isOnlyForPrek = (path: string): boolean =>
    path !== options.cwd + PRE_COMMIT_CONFIG && PREK_CONFIGS.includes(baseName(path));
  const names: RunnerName[] =
    name === "pre-commit"
      ? [name, "prek"]
      : staged.paths().some(isOnlyForPrek)
        ? [name]
        : [name, "pre-commit"];
  return (
    (await findRunner(names, repo.commonDir, environmentFor(context))) ?? { name, start: [name] }
  );
}

function flagsFor(runner: RunnerName, stage: Stage, gitArgs: readonly string[]): string[] {
  // Old versions of pre-commit know only the old names, and prek knows only today's.
  const name = runner === "prek" ? stage : stage.replace(/^pre-(?=push|merge)/, "");
  const named = stage === "pre-commit" ? [] : ["--hook-stage", name];
  if (hasFiles(stage)) return [...named, "--files", "{files}"];
  const flags: readonly string[] = ARGUMENT_FLAGS[stage];
  const given = flags.flatMap((flag, i) => [flag, gitArgs[i] ?? ""]);
  if (stage.endsWith("-msg")) return [...named, ...given, "--files", gitArgs[0] ?? ""];
  // prek has no flags for the arguments of these hooks.
  return [...named, ...(runner === "prek" ? [] : given), "--all-files"];
}

/** The user's own list still counts. If PREK_SKIP is set, prek does not read SKIP. */
function skipVariables(context: ToolContext, stage: Stage): Record<string, string> {
  const { skip = [] } = ownOptions(options, context);
  const skipped = Array.isArray(skip) ? skip : (skip[stage] ?? []);
  const ofUser = context.options.required ? { SKIP: "", PREK_SKIP: "" } : {};
  const env = { ...context.repo.env, ...ofUser, ...context.options.env };
  const withOurs = (list = ""): string => [...skipped, list].filter(Boolean).join();
  return {
    SKIP: withOurs(env.SKIP),
    ...(env.PREK_SKIP !== undefined && { PREK_SKIP: withOurs(env.PREK_SKIP) }),
  };
}
