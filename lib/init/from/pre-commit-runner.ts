/** The hooks that stay with the pre-commit framework, and the one tool that runs them at every stage. */
import { directoryOf } from "../../system/paths.ts";
import type { Stage } from "../../tools/pre-commit/index.ts";
import { whyInPlace } from "../as-own-tool.ts";
import { asStrings } from "../project-files.ts";
import type { Translation } from "../task.ts";
import type { Framework } from "./pre-commit-config.ts";
import { commandOf, guardOf, type Hook, type HookReplacement, taskFor } from "./pre-commit-hook.ts";

/** A hook at one stage. A string is the reason why only the framework can run it. */
export interface HookAtStage {
  hook: Hook;
  replacement: HookReplacement | string;
}

/** The hooks of one stage, and those of them that stay with the framework. */
export interface StagePlan {
  stage: Stage;
  steps: HookAtStage[];
  kept: HookAtStage[];
}

/** The hooks that stay with the framework. They run in one call, so those between them stay too. */
export function keptSteps(steps: readonly HookAtStage[]): HookAtStage[] {
  const isNeeded = steps.some(
    ({ replacement }) =>
      typeof replacement === "string" || (replacement.difference && !guardOf(replacement.task)),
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
        kept.some((step) => step.hook.id === hook.id && step.hook.source === hook.source) ||
        (typeof replacement !== "string" &&
          !replacement.isCheck &&
          i > Math.min(...places) &&
          i < Math.max(...places)),
    );
    if (next.length === kept.length) return kept;
    kept = next;
  }
}

/** `ours` are the hooks that call tidyhook. */
export function addRunner(
  translation: Translation,
  { runner, nested }: Framework,
  plans: readonly StagePlan[],
  ours: readonly Hook[],
): void {
  // In prek, a plain id stands for the hooks of that id in all directories.
  const idOf = ({ id, source }: Hook): string =>
    nested.length > 0 ? `${directoryOf(source).slice(0, -1) || "."}:${id}` : id;
  const idsOf = (hooks: readonly Hook[]): string[] => [...new Set(hooks.map(idOf))];
  const lists = plans.map(({ stage, steps, kept }) => ({
    stage,
    kept: kept.map(({ hook }) => hook),
    skipped: idsOf([
      ...steps.filter((step) => !kept.includes(step)).map(({ hook }) => hook),
      ...ours,
    ]),
  }));
  const kept = lists.flatMap((list) => list.kept);
  const skipped = [...new Set(lists.flatMap((list) => list.skipped))];
  const skip = idsOf(kept).some((id) => skipped.includes(id))
    ? Object.fromEntries(
        lists.filter((list) => list.skipped.length > 0).map((list) => [list.stage, list.skipped]),
      )
    : skipped;

  const stages = plans.map(({ stage }) => stage);
  const [only = "pre-commit"] = stages.length === 1 ? stages : [];
  const entries = kept.flatMap(({ keys }) => asStrings(keys.entry));
  const inPlace = whyInPlace(taskFor(runner, only, [...entries, ""]), {});
  const options = {
    ...(skipped.length > 0 && { skip }),
    ...(stages.length > 1 && { hook: stages }),
    ...(inPlace && { "in-place": true }),
  };
  const sources = [translation.source, ...nested.map(({ path }) => path)];
  const configs =
    sources.length > 2 ? `${translation.source} and of the configs below` : sources.join(" and ");
  translation.add({
    ...taskFor(runner, only, []),
    builtIn: { name: runner, options },
    comment: `runs the hooks of ${configs}${inPlace ? `; in place, as ${inPlace}` : ""}`,
  });

  translation.isStillNeeded = true;
  translation.otherCommands.push(...kept.map(commandOf));
  for (const list of lists) {
    const ids = idsOf(list.kept).map((id) => id.replace(/^\.:/, ""));
    translation.notes.push(
      list.stage === "pre-commit"
        ? `${runner} still runs ${ids.join(", ")}, so keep it and ${configs}. It gets no binary files or symlinks, and does not run for a commit that has only those, or only deletes.`
        : `${runner} still runs its hooks for ${list.stage}.`,
    );
  }
}
