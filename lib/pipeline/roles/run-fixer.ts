/** Runs one fixer, and makes drafts of its results and of its edits that count. */
import type { Step } from "../../project/steps.ts";
import { activity, whileRunning } from "../../system/activity.ts";
import { asUserError } from "../../system/errors.ts";
import { present } from "../../system/invariant.ts";
import type { Stored } from "../../system/scratch.ts";
import { isBlank } from "../../system/text.ts";
import { isSameState } from "../../tool/edit.ts";
import { broken, type Finding, isFailure } from "../../tool/finding.ts";
import type { Batch, FormatResult, Formatter } from "../../tool/tool.ts";
import {
  byPath,
  contentOf,
  type Draft,
  draftOf,
  type Drafts,
  isKept,
  isUnadded,
  stateOf,
  withContent,
} from "../draft.ts";
import { type RawFinding, rawFindings } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import { batchFor, split } from "./batch.ts";
import { lintBatch } from "./lint.ts";
import { notKept, takeEdits } from "./take-edits.ts";

/** One fix can leave work for another, as pyupgrade does for ruff. */
const MAX_RUNS = 5;

interface FixerRun {
  findings: RawFinding[];
  /** The drafts that have changed or failed, if this run is the last. */
  changed: Draft[];
  /** After a failure that has changed something: the drafts on which another run may pass. */
  unfinished: Draft[];
}

/**
 * Many fixers fail in order to say that they have fixed something. So a fixer runs again, and only its last
 * run decides.
 */
export async function runFixer(
  workspace: Workspace,
  step: Step,
  paths: ReadonlySet<string>,
  start: Drafts,
): Promise<Omit<FixerRun, "unfinished">> {
  let progress: Draft[] = [];
  let afterFirstRun: Draft[] | undefined;
  for (let runs = 1; ; runs++) {
    const drafts = progress.length > 0 ? byPath([...start.values(), ...progress]) : start;
    const { findings, changed, unfinished } = await (step.formatter
      ? runFormatter(workspace, step, step.formatter, paths, drafts)
      : runCommand(workspace, step, paths, drafts));
    afterFirstRun ??= unfinished;
    const hasWork = unfinished.some((draft) => step.otherEdits === "keep" || !isUnadded(draft));
    if (hasWork && runs < MAX_RUNS) {
      progress = [...progress, ...unfinished];
      continue;
    }
    if (unfinished.length === 0 && !findings.some(isFailure))
      return withoutUnadded(step, findings, [...progress, ...changed]);

    // Nothing that a failed run has written is staged. `keep` leaves the changes on disk, as pre-commit does.
    const left = step.otherEdits !== "keep" ? [] : hasWork ? afterFirstRun : progress;
    const onDisk = left.some(isKept)
      ? left.map((draft): Draft => ({ ...draft, onlyIn: "disk" }))
      : [];
    const results = changed.map((draft) =>
      draft.hasFailed ? { ...(start.get(draft.path) ?? draft), hasFailed: true } : draft,
    );
    return { findings, changed: [...results, ...onDisk] };
  }
}

/**
 * Under `on-change: stage`, the new files that a command has not added are dropped after the command's last
 * run.
 */
async function withoutUnadded(
  step: Step,
  findings: RawFinding[],
  drafts: readonly Draft[],
): Promise<Omit<FixerRun, "unfinished">> {
  const changed = byPath(drafts);
  const dropped = step.otherEdits === "stage" ? [...changed.values()].filter(isUnadded) : [];
  for (const { path, original } of dropped) changed.set(path, draftOf(original));
  const warnings = dropped.length > 0 ? [notKept(dropped.map(({ path }) => path))] : [];
  return {
    findings: [...findings, ...(await rawFindings(step, warnings, changed))],
    changed: [...changed.values()],
  };
}

/** A `lint` or `run` command whose edits are kept. */
async function runCommand(
  workspace: Workspace,
  step: Step,
  paths: ReadonlySet<string>,
  drafts: Drafts,
): Promise<FixerRun> {
  const batch = batchFor(workspace, step, drafts, paths);
  const own = await lintBatch(workspace, step, batch, drafts);
  const { changed, findings } = await takeEdits(workspace, step, drafts, batch);
  if (own.some(isFailure))
    return { findings: own, changed: [], unfinished: toRetry(own, drafts, changed) };
  return {
    findings: [...own, ...(await rawFindings(step, findings, drafts))],
    changed,
    unfinished: [],
  };
}

async function runFormatter(
  workspace: Workspace,
  step: Step,
  formatter: Formatter,
  paths: ReadonlySet<string>,
  drafts: Drafts,
): Promise<FixerRun> {
  const batch = batchFor(workspace, step, drafts, paths);
  if (batch.files.length === 0) return { findings: [], changed: [], unfinished: [] };
  const result = await format(workspace, step, formatter, batch);
  const emptied = new Set(
    batch.files
      .filter(
        ({ path, content }) => !formatter.mayEmpty && isEmptied(content, result.tidied.get(path)),
      )
      .map(({ path }) => path),
  );
  const own = await rawFindings(
    step,
    [...result.findings.map(asSyntaxError), ...[...emptied].map(noOutput)],
    drafts,
  );
  const blamed = new Set(own.filter(isFailure).map(({ path }) => path));
  const isAllBlamed = [...blamed].some((path) => path === undefined || !drafts.has(path));
  const withText = (path: string, content: Stored): Draft[] => {
    const draft = present(drafts.get(path), path);
    const before = contentOf(draft);
    if (content === before) return [];
    const tools = [...new Set([...draft.tools, step.name])];
    return [
      {
        ...withContent(draft, content),
        tools,
        history: [...draft.history, { tool: step.name, before }],
      },
    ];
  };
  const formatted = batch.files.flatMap(({ path }): Draft[] => {
    const content = emptied.has(path) ? undefined : result.tidied.get(path);
    if (blamed.has(path) || (isAllBlamed && !content))
      return [{ ...present(drafts.get(path), path), hasFailed: true }];
    return content ? withText(path, content) : [];
  });

  const edits = await takeEdits(workspace, step, drafts, batch);
  const hasFailed = own.some(isFailure);
  const rewritten = [...(result.unfinished ?? [])].flatMap(([path, text]) =>
    isEmptied(contentOf(present(drafts.get(path), path)), text) ? [] : withText(path, text),
  );
  return {
    findings: [...own, ...(await rawFindings(step, edits.findings, drafts))],
    changed: [...formatted, ...(hasFailed ? [] : edits.changed)],
    unfinished: toRetry(own, drafts, [...rewritten, ...(hasFailed ? edits.changed : [])]),
  };
}

function format(
  workspace: Workspace,
  { name }: Step,
  formatter: Formatter,
  batch: Batch,
): Promise<FormatResult> {
  return whileRunning(name, async (): Promise<FormatResult> => {
    activity.emit("progress", name, 0, batch.files.length);
    const results: FormatResult[] = [];
    for (const part of split(workspace, batch)) results.push(await formatter.format(part));
    return {
      tidied: new Map(results.flatMap(({ tidied }) => [...tidied])),
      findings: results.flatMap(({ findings }) => findings),
      unfinished: new Map(results.flatMap(({ unfinished = [] }) => [...unfinished])),
    };
  }).catch((error: unknown) => ({ tidied: new Map(), findings: [broken(asUserError(error))] }));
}

/** A tool that has broken, or has changed nothing, would only fail again. */
function toRetry(findings: readonly Finding[], drafts: Drafts, changed: readonly Draft[]): Draft[] {
  if (findings.some(({ severity }) => severity === "broken")) return [];
  return changed.filter(
    ({ path, state, original }) =>
      !isSameState(state, drafts.get(path)?.state ?? stateOf(original)),
  );
}

/** An error that stops a formatter counts as a syntax error. */
const asSyntaxError = (finding: Finding): Finding => ({
  ...finding,
  isSyntaxError: finding.severity === "error",
});

function isEmptied(before: Stored, after: Stored | undefined): boolean {
  return !!after && after.size < 64 && isBlank(after.read()) && !isBlank(before.read());
}

function noOutput(path: string): Finding {
  const next =
    "A `format` command must print the whole file. If the file is meant to be empty, empty it.";
  return {
    severity: "broken",
    path,
    message: "the tool gave no output for a file that is not empty",
    next,
  };
}
