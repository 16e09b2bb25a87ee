/** Gives a step its files and its place, and has each edit there judged. */
import type { ProjectCopies } from "../../directory/copies.ts";
import type { Call } from "../../directory/place.ts";
import type { Step } from "../../project/steps.ts";
import { UserError } from "../../system/errors.ts";
import type { Edit } from "../../tool/edit.ts";
import type { Batch, EarlyBatch, SourceFile } from "../../tool/tool.ts";
import { type Draft, type Drafts, fileOf, isUnadded, stateOf } from "../draft.ts";
import type { RawFinding } from "../findings/severity.ts";
import { type Circumstances, judge, type Ruling } from "../judge.ts";
import { newEntriesOf } from "../new-entries.ts";
import type { Workspace } from "../source.ts";

export interface StepResult {
  drafts: Map<string, Draft>;
  findings: RawFinding[];
}

export type JudgedEdit = Edit & Ruling;

export interface StepBatch extends Batch {
  /** For a step with `on-change`: the step's edits in the copy so far, by path. */
  edits: ReadonlyMap<string, JudgedEdit>;
}

/** The step's batch: the files of `paths` that have not failed and still exist, with their current text. */
export function batchFor(
  workspace: Workspace,
  step: Step,
  drafts: Drafts,
  paths: Iterable<string>,
): StepBatch {
  const { project, source, place } = workspace;
  const states = new Map([
    // A new file that was not added is visible only to the command that made it, when the command runs again.
    ...Array.from(
      drafts,
      ([path, draft]) =>
        [
          path,
          isUnadded(draft) && !draft.tools.includes(step.name) ? "absent" : draft.state,
        ] as const,
    ),
    ...source.view.stagedSettings.map((file) => [file.path, stateOf(file)] as const),
  ]);
  const newEntries = newEntriesOf(project.repo, drafts);
  const circumstances = circumstancesOf(workspace, drafts);
  const judged = (edits: readonly Edit[]): JudgedEdit[] =>
    edits.map((edit) => ({ ...edit, ...judge(step, edit, circumstances) }));
  const edits = new Map<string, JudgedEdit>();
  function take(some: readonly Edit[]): JudgedEdit[] {
    const rulings = judged(some);
    for (const edit of rulings) {
      if (edit.where.kind === "copy" && step.otherEdits !== "warn") edits.set(edit.path, edit);
      else if (edit.finding)
        project.invocation.warn({ tool: step.name, ...edit.finding, path: edit.path });
    }
    return rulings;
  }
  return {
    files: [...paths]
      .flatMap((path) => drafts.get(path) ?? [])
      .filter(({ hasFailed, state }) => !hasFailed && state !== "absent")
      .map(fileOf),
    states,
    tree: source.view.tree.with(newEntries),
    bases: source.change.bases,
    handling: step,
    edits,
    replay: take,

    async inDirectory(request, work) {
      const call: Call = {
        step,
        request,
        states: withTexts(states, request.files),
        newEntries,
        staysStaged: (some) => stayingStaged(judged(some)),
      };
      const end = await place.run(call, work);
      const rulings = take(end.edits);
      if (end.result.status === "rejected") throw end.result.reason;
      assertNoError(rulings);
      return { ...end, result: end.result.value };
    },
  };
}

const isDrafted = (draft: Draft | undefined): boolean => !!draft && draft.onlyIn !== "disk";

function circumstancesOf({ project, source }: Workspace, drafts: Drafts): Circumstances {
  let changed: Set<string> | undefined;
  return {
    isOfCommit: (path) =>
      isDrafted(drafts.get(path)) ||
      (changed ??= new Set(source.change.files.map((each) => each.path))).has(path),
    isForIndex: source.view.side === "index",
    intent: project.invocation.intent,
  };
}

/** A tool may ask for its files with another text than their drafts have. */
function withTexts(states: Call["states"], files: readonly SourceFile[]): Call["states"] {
  const result = new Map(states);
  for (const { path, content } of files) {
    const state = states.get(path);
    result.set(path, { content, mode: typeof state === "object" ? state.mode : "100644" });
  }
  return result;
}

function stayingStaged(edits: readonly JudgedEdit[]): Map<string, "all" | "mode"> {
  if (edits.some(({ error }) => error)) return new Map();
  return new Map(
    edits.flatMap(({ path, counts }) =>
      counts === "all" || counts === "mode" ? [[path, counts] as const] : [],
    ),
  );
}

function assertNoError(edits: readonly JudgedEdit[]): void {
  const [first, ...more] = edits.filter(({ error }) => error);
  if (!first?.error) return;
  const { message, next, location } = first.error;
  throw new UserError(
    [message, ...more.map(({ path }) => `So did ${path}`)].join("\n"),
    next,
    location,
  );
}

/**
 * Edited settings files get a batch of their own, so that the other files are checked with the staged
 * settings. No batch is empty.
 */
export function split({ source }: Workspace, batch: Batch): Batch[] {
  const isSettings = ({ path }: SourceFile): boolean =>
    source.view.stagedSettings.some((file) => file.path === path);
  return [batch.files.filter((file) => !isSettings(file)), batch.files.filter(isSettings)]
    .filter((files) => files.length > 0)
    .map((files) => ({ ...batch, files }));
}

export function earlyBatch(workspace: Workspace<ProjectCopies>, step: Step): EarlyBatch {
  return {
    inDirectory: (request, work) =>
      batchFor(workspace, step, new Map(), []).inDirectory(request, work),
    handling: step,
    lastSnapshot: async () =>
      step.place === "copy" ? workspace.place.snapshot.lastTop() : undefined,
  };
}
