/**
 * One run's use of the stored results. Answers a call from a stored result where possible, and stores the
 * results of the other calls.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { Project } from "../project/project.ts";
import type { Step } from "../project/steps.ts";
import { activity } from "../system/activity.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { once } from "../system/once.ts";
import { type Finding, isFailure } from "../tool/finding.ts";
import type { FormatResult } from "../tool/tool.ts";
import type { BackgroundRun } from "../workers/warm/client.ts";
import {
  hasFailed,
  intercepted,
  type KeyOf,
  keysFor,
  recorded,
  replayed,
  type ToolCall,
} from "./calls.ts";
import type { CommitOutcome, Miss } from "./history.ts";
import { firstDifference, type InputValues } from "./input-list.ts";
import { listInputs, nameOf, type ProjectInputs } from "./inputs.ts";
import { slowStepsAmong } from "./obstacles.ts";
import { type CallRecord, isYoung, ResultStore, type RunRecord } from "./store.ts";

const POLL_MS = 20;

interface Begun {
  inputs: ProjectInputs;
  keyOf: KeyOf;
  last: RunRecord | undefined;
  /** The last run has had this index and these inputs. */
  isSame: boolean;
}

export class ResultSession {
  /** The steps that were given, in their order. */
  readonly steps: Step[];
  readonly slowSteps: readonly Step[];

  private readonly store: ResultStore;
  private readonly used: CallRecord[] = [];
  /** Calls that were answered from a record, and whose ignored output is therefore not in the snapshot. */
  private readonly owed: ToolCall[] = [];
  /** The steps that have had ignored output so far. */
  private readonly generators = new Set<Step>();
  private repaying: Promise<unknown> = Promise.resolve();
  private waitedUntil = 0;
  private miss: Miss | undefined;

  constructor(
    private readonly project: Project,
    given: readonly Step[],
    private readonly purpose: "background" | "commit" | "check",
    /** The run in the background that is under way for this index. */
    private readonly background?: BackgroundRun,
  ) {
    this.store = new ResultStore(project.repo, project.scratch);
    this.slowSteps = slowStepsAmong(given);
    this.steps = given.map((step) => (step.isSlow ? this.answering(step) : step));
  }

  /** Lists the inputs, at the first call that needs them. Undefined if they cannot be listed. */
  readonly begin = once(async (): Promise<Begun | undefined> => {
    const { project, store, background } = this;
    const last = store.lastRun();
    const hook = this.purpose === "check" ? undefined : "pre-commit";
    const began = Date.now();
    const inputs = await listInputs(project, this.slowSteps, hook, last?.inputs.known).catch(
      (error: unknown) => void asUserError(error),
    );
    const indexHash = digest(project.index.listing);
    const isSame =
      !!inputs &&
      last?.indexHash === indexHash &&
      !firstDifference(last.inputs.common, inputs.common);
    if (isSame && last.pid === background?.pid) background.hurry();
    else await background?.cancel();
    if (!inputs) return undefined;
    if (this.purpose === "background" || !isSame)
      store.beginRun({ pid: process.pid, began, indexHash, inputs });
    return { inputs, keyOf: keysFor(project, inputs), last, isSame: isSame && isYoung(last.began) };
  });

  /** Undefined if no slow tool had work. */
  get outcome(): CommitOutcome | undefined {
    const { used, miss } = this;
    return used.length > 0 || miss
      ? { savedMs: timeSaved(used, this.waitedUntil), miss }
      : undefined;
  }

  private answering(step: Step): Step {
    const takesPart = this.slowSteps.includes(step);
    const preload: Step["preload"] = async (file, batch) => {
      if (takesPart && (await this.begin())?.isSame && this.purpose !== "background") return;
      await this.background?.cancel();
      await step.preload?.(file, batch);
    };
    const around = async (call: ToolCall): Promise<FormatResult> => {
      if (takesPart) return this.answer(call);
      // An in-place tool comes last, and needs no snapshot.
      if (step.place === "copy") await this.prepareSnapshot();
      return call.make(call.batch);
    };
    return { ...intercepted(step, around), preload: step.preload && preload };
  }

  private async answer(call: ToolCall): Promise<FormatResult> {
    const { store, purpose } = this;
    const begun = await this.begin();
    const key = begun?.keyOf(call, this.generators);
    if (key && purpose === "background") {
      const isForCommit = store.hasFailedInCommit(key) && !store.result(key);
      store.noteStart(call.use, isForCommit ? "none" : key);
      if (isForCommit) throw new UserError("the call is left to the commit", "");
    }
    const known = key ? await this.awaitResult(call.use, key) : undefined;
    if (key && known && !(hasFailed(known) && purpose === "check"))
      return this.reuse(call, key, known);

    this.miss ??=
      key && (known ?? store.hasFailedInCommit(key))
        ? { tool: call.step.name, cause: "it had failed in the try before" }
        : missOf(call.step, begun, digest(this.project.index.listing));
    await this.prepareSnapshot();
    const { result, record } = await recorded(call);
    if (record?.hasIgnoredOutput) this.generators.add(call.step);
    if (key && record && hasFailed(record) && purpose !== "background") store.noteFailure(key);
    else if (key && record) store.keep(key, record);
    return result;
  }

  private reuse(call: ToolCall, key: string, record: CallRecord): FormatResult {
    activity.emit("call", ["(ahead)", call.step.name]);
    this.used.push(record);
    if (record.hasIgnoredOutput) {
      this.owed.push(call);
      this.generators.add(call.step);
    }
    const result = replayed(call, record);
    if (!hasFailed(record) || this.purpose !== "commit") return result;
    this.store.noteFailure(key);
    return { ...result, findings: result.findings.map(asFoundAhead) };
  }

  /** Waits for the result of the background run, as long as that run can still reach this call. */
  private async awaitResult(use: string, key: string): Promise<CallRecord | undefined> {
    const { store, background } = this;
    for (;;) {
      const isOver = !background || background.isOver;
      const known = store.result(key);
      if (known ?? isOver) return known;
      const started = store.startedKeys(use);
      if (started.length > 0 && !started.includes(key)) return undefined;
      await sleep(POLL_MS);
      this.waitedUntil = Date.now();
    }
  }

  /** For a call that has to be made: the snapshot must be free, and have what the earlier tools would have left. */
  private async prepareSnapshot(): Promise<void> {
    await this.background?.cancel();
    for (const call of this.owed.splice(0)) {
      this.used.length = 0;
      this.repaying = this.repaying.then(() => call.make(call.batch));
    }
    await this.repaying;
  }
}

function asFoundAhead(finding: Finding): Finding {
  const note = "This result is from the run after `git add`. The next try runs the tool again.";
  return isFailure(finding)
    ? { ...finding, next: [finding.next, note].filter(Boolean).join("\n") }
    : finding;
}

function missOf(step: Step, begun: Begun | undefined, indexHash: string): Miss {
  const { name: tool } = step;
  if (!begun) return { tool, cause: "the inputs could not be listed" };
  const { last, inputs } = begun;
  if (last?.indexHash !== indexHash)
    return { tool, cause: "no run had begun since the index last changed" };
  const own = ({ ofStep }: ProjectInputs): InputValues => ofStep[nameOf(step)] ?? {};
  const input =
    firstDifference(last.inputs.common, inputs.common) ??
    firstDifference(own(last.inputs), own(inputs));
  if (input) return { tool, input };
  if (!isYoung(last.began)) return { tool, cause: "the results were over ten minutes old" };
  return {
    tool,
    cause: "the run after `git add` had not checked these texts",
  };
}

/** The time during which any of these calls ran, minus the time that the commit has waited. */
function timeSaved(calls: readonly CallRecord[], waitedUntil: number): number {
  let [saved, until] = [0, 0];
  const limit = waitedUntil > 0 ? performance.timeOrigin : Infinity;
  for (const { began, ended } of calls.toSorted((a, b) => a.began - b.began)) {
    saved += Math.max(0, Math.min(ended, limit) - Math.max(began, until));
    until = Math.max(until, ended);
  }
  return saved;
}
