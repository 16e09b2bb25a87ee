/** The pre-commit framework. A hook that tidyhook cannot run as it ran stays with the framework. */
import { isDeepStrictEqual } from "node:util";
import { type HookName, isHookName } from "../../config/hook-names.ts";
import { shellQuote } from "../../system/text.ts";
import { PRE_COMMIT_CONFIG } from "../../tools/pre-commit/runner.ts";
import { whyInPlace } from "../as-own-tool.ts";
import { asDataList, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type Task, Translation, wordsOfLine } from "../task.ts";
import { findProgram } from "./installed.ts";
import {
  type Hook,
  isOn,
  type HookReplacement,
  replacementFor,
  taskFor,
} from "./pre-commit-hook.ts";

const RUNNERS = ["pre-commit", "prek"];
const PREK_CONFIGS = ["prek.toml", ".pre-commit-config.yml"];
const KNOWN_KEYS =
  /^(repos|files|exclude|default_(stages|install_hook_types|language_version)|fail_fast|minimum_(pre_commit|prek)_version|ci)$/;
/** Hooks whose own repositories put them on commit-msg. */
const MESSAGE_HOOK = /commitizen$|commitlint|gitlint$|conventional|commit-msg/;

/** How `run` is told of each stage, by names that old versions know too. With files, it stashes nothing. */
const STAGE_FLAGS: Partial<Record<HookName, string>> = {
  "pre-commit": "--files {files}",
  "pre-merge-commit": "--hook-stage merge-commit --files {files}",
  "pre-push": "--hook-stage push --files {files}",
  "commit-msg": '--hook-stage commit-msg --commit-msg-filename "$1" --files "$1"',
  "prepare-commit-msg":
    '--hook-stage prepare-commit-msg --commit-msg-filename "$1" --prepare-commit-message-source "$2" --commit-object-name "$3" --files "$1"',
  "post-commit": "--hook-stage post-commit --all-files",
  "post-checkout":
    '--hook-stage post-checkout --from-ref "$1" --to-ref "$2" --checkout-type "$3" --all-files',
  "post-merge": '--hook-stage post-merge --is-squash-merge "$1" --all-files',
  "post-rewrite": '--hook-stage post-rewrite --rewrite-command "$1" --all-files',
  "pre-rebase":
    '--hook-stage pre-rebase --pre-rebase-upstream "$1" --pre-rebase-branch "$2" --all-files',
};

/** prek knows only today's names, and takes no arguments for the hooks that run afterwards. */
function flagsFor(runner: string, stage: HookName): string {
  const flags = STAGE_FLAGS[stage] ?? "";
  if (runner !== "prek") return flags;
  return flags.endsWith("--all-files")
    ? `--hook-stage ${stage} --all-files`
    : flags.replace(/(?<=--hook-stage )\S+/, stage);
}

/** A hook at one stage. A string is the reason why only the framework can run it. */
interface HookAtStage {
  hook: Hook;
  replacement: HookReplacement | string;
}

export async function fromPreCommit(projectFiles: ProjectFiles): Promise<Translation[]> {
  if (projectFiles.prefix !== "") return [];
  if (!projectFiles.has(PRE_COMMIT_CONFIG))
    return PREK_CONFIGS.filter((name) => projectFiles.has(name)).map(asUnread);
  const translation = new Translation(PRE_COMMIT_CONFIG);
  const config = await projectFiles.readData(PRE_COMMIT_CONFIG);
  if (!config || !Array.isArray(config.repos)) {
    const reason = config ? "it has no list of `repos`" : "it does not parse";
    translation.leaveOut("all of it", reason, "correct it, and run init again");
    return [translation];
  }
  const all = hooksOf(config, await projectFiles.read(PRE_COMMIT_CONFIG));
  const ours = all.filter(({ keys }) => asStrings(keys.entry).join().includes("tidyhook"));
  const hooks = all.filter((hook) => !ours.includes(hook));
  const runner = RUNNERS.find((name) => findProgram(projectFiles, name));
  const stages = await stagesInUse(projectFiles, config, hooks);
  const runsAt = (hook: Hook, stage: string): boolean =>
    stagesOf(hook, config)?.includes(stage) ?? true;

  for (const stage of stages) {
    const steps = hooks
      .filter((hook) => runsAt(hook, stage))
      .flatMap((hook) => {
        const replacement = replacementFor(hook, stage, config, projectFiles);
        return replacement ? { hook, replacement } : [];
      });
    refuseSecondGuards(steps);
    if (runner) addWithRunner(translation, steps, stage, runner, ours);
    else addWithoutRunner(translation, steps, stage);
  }
  const idle = hooks.filter((hook) => !stages.some((stage) => runsAt(hook, stage)));
  addRemarks(translation, config, hooks, idle);
  return [translation];
}

function asUnread(source: string): Translation {
  const translation = new Translation(source);
  const nearest = '`prek: { fix: [prek, run, --files, "{files}"], on-change: keep, serial: true }`';
  translation.leaveOut("all of it", `init reads only ${PRE_COMMIT_CONFIG}`, nearest);
  return translation;
}

function hooksOf(config: Data, text: string): Hook[] {
  // `autoupdate --freeze` pins a commit, and names its version in a comment.
  const frozen = new Map(
    Array.from(text.matchAll(/(\w{40})["']? +# frozen: (\S+)/g), ([, id, tag]) => [id, tag]),
  );
  return asDataList(config.repos).flatMap((repo) => {
    const rev = asStrings(repo.rev).join();
    return asDataList(repo.hooks).map((keys) => ({
      id: asStrings(keys.id).join(),
      keys,
      isLocal: repo.repo === "local",
      rev: frozen.get(rev) ?? rev,
    }));
  });
}

/** Undefined for a hook that runs at every stage. */
function stagesOf({ id, keys, isLocal }: Hook, config: Data): string[] | undefined {
  const own = !isLocal && MESSAGE_HOOK.test(id) ? "commit-msg" : undefined;
  return [keys.stages, own, config.default_stages]
    .map(asStrings)
    .find((stages) => stages.length > 0)
    ?.map((stage) => stage.replace(/^(commit|push|merge-commit)$/, "pre-$1"));
}

/** Those that `pre-commit install` sets up, those of this clone, and those without which a hook never runs. */
async function stagesInUse(
  projectFiles: ProjectFiles,
  config: Data,
  hooks: readonly Hook[],
): Promise<HookName[]> {
  const possible = Object.keys(STAGE_FLAGS).filter(isHookName);
  const installed = asStrings(config.default_install_hook_types ?? "pre-commit");
  for (const stage of possible)
    if ((await projectFiles.read(`.git/hooks/${stage}`)).includes("hook-impl"))
      installed.push(stage);
  const needed = hooks
    .map((hook) => stagesOf(hook, config) ?? ["pre-commit"])
    .filter((stages) => !stages.some((stage) => installed.includes(stage)))
    .flat();
  return possible.filter((stage) => installed.includes(stage) || needed.includes(stage));
}

/** A guard can be turned on once, so hooks that share one must agree on its options. */
function refuseSecondGuards(steps: readonly HookAtStage[]): void {
  const firsts = new Map<string, unknown>();
  for (const step of steps) {
    if (typeof step.replacement === "string" || !step.replacement.task.builtIn) continue;
    const { builtIn, exclude = [], options, include } = step.replacement.task;
    const settings = [builtIn, exclude, options, builtIn.name === "syntax" || include];
    if (!firsts.has(builtIn.name)) firsts.set(builtIn.name, settings);
    else if (!isDeepStrictEqual(firsts.get(builtIn.name), settings))
      step.replacement = `it would be a second ${builtIn.name} guard, with other options`;
  }
}

function add(translation: Translation, { task, difference }: HookReplacement): void {
  const { builtIn, include } = task;
  const twin = translation.tasks.find((other) => builtIn && other.builtIn?.name === builtIn.name);
  if (twin) twin.include = twin.include && include && [...new Set([...twin.include, ...include])];
  else translation.add(task);
  if (difference) translation.notes.push(difference);
}

function addWithoutRunner(
  translation: Translation,
  steps: readonly HookAtStage[],
  stage: HookName,
): void {
  const byReason = new Map<string, string[]>();
  for (const { hook, replacement } of steps)
    if (typeof replacement !== "string") add(translation, replacement);
    else {
      byReason.set(replacement, [...(byReason.get(replacement) ?? []), hook.id]);
      translation.otherCommands.push(commandOf(hook));
    }
  for (const [reason, ids] of byReason) {
    const what = ids.join(", ") + (stage === "pre-commit" ? "" : ` on ${stage}`);
    translation.leaveOut(
      what,
      reason,
      "install pre-commit or prek, remove .tidyhook.yml, and run init again",
    );
  }
}

const commandOf = ({ id, keys }: Hook): string => [id, ...asStrings(keys.entry)].join(" ");

/** The hooks that stay with the framework. They run in one call, so those between them stay too. */
function keptSteps(steps: readonly HookAtStage[]): HookAtStage[] {
  const isNeeded = steps.some(
    ({ replacement }) =>
      typeof replacement === "string" || (replacement.difference && !replacement.task.builtIn),
  );
  if (!isNeeded) return [];
  let kept = steps.filter(
    ({ replacement }) => typeof replacement === "string" || replacement.difference,
  );
  for (;;) {
    const places = kept.map((step) => steps.indexOf(step));
    const next = steps.filter(
      ({ hook, replacement }, i) =>
        // SKIP goes by id.
        kept.some((step) => step.hook.id === hook.id) ||
        (typeof replacement !== "string" &&
          !replacement.isCheck &&
          i > Math.min(...places) &&
          i < Math.max(...places)),
    );
    if (next.length === kept.length) return kept;
    kept = next;
  }
}

function addWithRunner(
  translation: Translation,
  steps: readonly HookAtStage[],
  stage: HookName,
  runner: string,
  ours: readonly Hook[],
): void {
  const kept = keptSteps(steps);
  const idsOf = (hooks: readonly Hook[]): string[] => [...new Set(hooks.map(({ id }) => id))];
  const keptHooks = kept.map(({ hook }) => hook);
  const replaced = steps.filter((step) => !kept.includes(step)).map(({ hook }) => hook);
  for (const step of steps) {
    if (step === kept[0])
      translation.add(runnerTask(runner, stage, keptHooks, idsOf([...replaced, ...ours])));
    if (!kept.includes(step) && typeof step.replacement !== "string")
      add(translation, step.replacement);
  }
  if (kept.length === 0) return;
  translation.isStillNeeded = true;
  translation.otherCommands.push(...keptHooks.map(commandOf));
  translation.notes.push(
    stage === "pre-commit"
      ? `${runner} still runs ${idsOf(keptHooks).join(", ")}, so keep it and its config. It gets no binary files or symlinks, and does not run for a commit that has only those, or only deletes.`
      : `${runner} still runs its hooks for ${stage}.`,
  );
}

function runnerTask(
  runner: string,
  stage: HookName,
  hooks: readonly Hook[],
  skipped: readonly string[],
): Task {
  // The user's own SKIP still counts.
  const skip = skipped.length > 0 ? `SKIP=${shellQuote(skipped.join())},$SKIP ` : "";
  const words = wordsOfLine(`${skip}${runner} run ${flagsFor(runner, stage)}`, stage);
  const entries = hooks.flatMap(({ keys }) => asStrings(keys.entry));
  return {
    ...taskFor(stage === "pre-commit" ? runner : `${runner}-${stage}`, stage, words),
    inPlace: whyInPlace(taskFor(runner, stage, [...entries, ""]), {}),
    // Its first run installs the hooks.
    options: { serial: true, timeout: "30m" },
  };
}

function addRemarks(
  translation: Translation,
  config: Data,
  hooks: readonly Hook[],
  idle: readonly Hook[],
): void {
  const { notes } = translation;
  for (const key of Object.keys(config).filter((each) => !KNOWN_KEYS.test(each)))
    notes.push(`The key \`${key}\` is not translated, as pre-commit gives it no meaning.`);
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
