/** The pre-commit framework. A hook that tidyhook cannot run as it ran stays with the framework. */
import { isDeepStrictEqual } from "node:util";
import { directoryOf } from "../../system/paths.ts";
import type { Stage } from "../../tools/pre-commit/index.ts";
import { PRE_COMMIT_CONFIG } from "../../tools/pre-commit/runner.ts";
import { asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";
import { type Framework, frameworkOf, hooksOf } from "./pre-commit-config.ts";
import {
  commandOf,
  guardOf,
  type Hook,
  isOn,
  type HookReplacement,
  replacementFor,
} from "./pre-commit-hook.ts";
import { addRunner, type HookAtStage, keptSteps, type StagePlan } from "./pre-commit-runner.ts";
import { scheduleOf } from "./pre-commit-stages.ts";

const KNOWN_KEYS =
  /^(repos|files|exclude|default_(stages|install_hook_types|language_version)|fail_fast|minimum_(pre_commit|prek)_version|ci|orphan|(auto_)?update)$/;

export async function fromPreCommit(projectFiles: ProjectFiles): Promise<Translation[]> {
  const { prefix } = projectFiles;
  if (prefix)
    return [prefix + PRE_COMMIT_CONFIG].filter((path) => projectFiles.has(path)).map(asUnreached);
  const framework = await frameworkOf(projectFiles);
  if (!framework) return [];
  const { source, config, nested, isInstalled } = framework;
  if (!source) return nested.map(({ path }) => asUnreached(path));
  const translation = new Translation(source);
  if (!config || !Array.isArray(config.repos)) {
    const reason = config ? "it has no list of `repos`" : "it does not parse";
    translation.leaveOut("all of it", reason, "correct it, and run init again");
    return [translation];
  }
  // prek starts with the configs that lie deepest.
  const all = [
    ...nested.flatMap(({ path, config }) => hooksOf(config, "", path)),
    ...hooksOf(config, await projectFiles.read(source), source),
  ];
  const ours = all.filter(({ keys }) => asStrings(keys.entry).join().includes("tidyhook"));
  const hooks = all.filter((hook) => !ours.includes(hook));
  const schedule = scheduleOf(hooks, framework, projectFiles);
  const orphan = nested.find(({ config }) => isOn(config.orphan));

  const plans = [...schedule].map(([stage, due]): StagePlan => {
    const steps = due.flatMap((hook) => {
      const replacement =
        hook.source !== source
          ? `it is in ${hook.source}, which only prek reads`
          : orphan
            ? `${orphan.path} keeps its files from it, which only prek sees to`
            : replacementFor(hook, stage, projectFiles);
      return replacement ? { hook, replacement } : [];
    });
    refuseSecondGuards(steps);
    return { stage, steps, kept: isInstalled ? keptSteps(steps) : [] };
  });
  const withRunner = plans.filter(({ kept }) => kept.length > 0);
  for (const { stage, steps, kept } of plans) {
    for (const step of steps) {
      if (step === withRunner[0]?.kept[0]) addRunner(translation, framework, withRunner, ours);
      if (!kept.includes(step) && typeof step.replacement !== "string")
        add(translation, step.hook, step.replacement);
    }
    if (!isInstalled) leaveOutTheRest(translation, framework, steps, stage);
  }
  const idle = hooks.filter((hook) => ![...schedule.values()].flat().includes(hook));
  addRemarks(translation, config, hooks, idle);
  return [translation];
}

function asUnreached(source: string): Translation {
  const translation = new Translation(source);
  translation.isStillNeeded = true;
  const nearest = `\`prek: { cwd: ${directoryOf(source).slice(0, -1)} }\``;
  translation.leaveOut("all of it", "the config is not at the top of the repository", nearest);
  return translation;
}

/** A guard can be turned on once, so hooks that share one must agree on its options. */
function refuseSecondGuards(steps: readonly HookAtStage[]): void {
  const firsts = new Map<string, unknown>();
  for (const step of steps) {
    if (typeof step.replacement === "string") continue;
    const builtIn = guardOf(step.replacement.task);
    if (!builtIn) continue;
    const { exclude = [], options, include } = step.replacement.task;
    const settings = [builtIn, exclude, options, builtIn.name === "syntax" || include];
    if (!firsts.has(builtIn.name)) firsts.set(builtIn.name, settings);
    else if (!isDeepStrictEqual(firsts.get(builtIn.name), settings))
      step.replacement = `it would be a second ${builtIn.name} guard, with other options`;
  }
}

function add(
  translation: Translation,
  { id, keys }: Hook,
  { task, difference }: HookReplacement,
): void {
  const { include } = task;
  const guard = guardOf(task)?.name;
  const twin = translation.tasks.find((other) => guard && guardOf(other)?.name === guard);
  const tool = twin ?? task;
  // SKIP knew the hook by both names.
  const alias = [...asStrings(twin?.options?.alias), id, ...asStrings(keys.alias)];
  tool.options = { ...tool.options, alias };
  if (twin) twin.include = twin.include && include && [...new Set([...twin.include, ...include])];
  else translation.add(task);
  if (difference) translation.notes.push(difference);
}

function leaveOutTheRest(
  translation: Translation,
  { runner }: Framework,
  steps: readonly HookAtStage[],
  stage: Stage,
): void {
  const byReason = new Map<string, string[]>();
  for (const { hook, replacement } of steps)
    if (typeof replacement === "string") {
      byReason.set(replacement, [...(byReason.get(replacement) ?? []), hook.id]);
      translation.otherCommands.push(commandOf(hook));
    }
  const programs = runner === "prek" ? runner : "pre-commit or prek";
  for (const [reason, ids] of byReason) {
    const what = ids.join(", ") + (stage === "pre-commit" ? "" : ` on ${stage}`);
    translation.leaveOut(
      what,
      reason,
      `install ${programs}, remove .tidyhook.yml, and run init again`,
    );
  }
}

function addRemarks(
  translation: Translation,
  config: Data,
  hooks: readonly Hook[],
  idle: readonly Hook[],
): void {
  const { notes } = translation;
  for (const key of Object.keys(config).filter((each) => !KNOWN_KEYS.test(each)))
    notes.push(`The key \`${key}\` is not translated, as tidyhook does not know it.`);
  if ([config, ...hooks.map(({ keys }) => keys)].some((keys) => isOn(keys.fail_fast)))
    notes.push("`fail_fast` does not stop the other tools of tidyhook.");
  for (const { id } of hooks.filter(({ keys }) => isOn(keys.verbose)))
    notes.push(`${id} has \`verbose\`, but its output is now shown only when it fails.`);
  const uses = [
    ...(config.ci ? ["pre-commit.ci"] : []),
    ...(idle.length > 0 ? [`the manual hooks (${idle.map(({ id }) => id).join(", ")})`] : []),
  ];
  if (uses.length === 0 || translation.isStillNeeded) return;
  translation.isStillNeeded = true;
  notes.push(`Keep the file for ${uses.join(" and ")}.`);
}
