/** Stands between the core and the slow tools, so that a call can be recorded, or answered from a record. */
import type { Project } from "../project/project.ts";
import { isFixer, type Step } from "../project/steps.ts";
import { digest } from "../system/hash.ts";
import type { Edit } from "../tool/edit.ts";
import { type Finding, isFailure } from "../tool/finding.ts";
import type { Batch, FormatResult } from "../tool/tool.ts";
import { hashOf } from "./input-list.ts";
import { nameOf, type ProjectInputs } from "./inputs.ts";
import type { CallRecord } from "./store.ts";

export interface ToolCall {
  step: Step;
  /** The tool and its role. */
  use: string;
  batch: Batch;
  make: (batch: Batch) => Promise<FormatResult>;
}

export type KeyOf = (call: ToolCall, generators: ReadonlySet<Step>) => string;

export function intercepted(step: Step, around: (call: ToolCall) => Promise<FormatResult>): Step {
  const { formatter, linter, check } = step;
  const use = (role: string): string => `${nameOf(step)} ${role}`;
  const findingsOf = async (
    call: Pick<ToolCall, "use" | "batch">,
    find: (batch: Batch) => Finding[] | Promise<Finding[]>,
  ): Promise<Finding[]> => {
    const make: ToolCall["make"] = async (batch) => ({
      tidied: new Map(),
      findings: await find(batch),
    });
    return (await around({ ...call, step, make })).findings;
  };
  return {
    ...step,
    ...(formatter && {
      formatter: {
        ...formatter,
        format: (batch) => around({ step, use: use("format"), batch, make: formatter.format }),
      },
    }),
    ...(linter && {
      linter: { ...linter, lint: (batch) => findingsOf({ use: use("lint"), batch }, linter.lint) },
    }),
    ...(check && {
      check: (changes, batch) =>
        findingsOf({ use: use("check"), batch }, (given) => check(changes, given)),
    }),
  };
}

/**
 * Gives the key of each call: a hash of all that the call can see. The staged tree is hashed as HEAD plus the
 * texts that the call finds. So a check keeps its key when the hook stages what the formatters made.
 * `generators` have left ignored files for the call, so their inputs count too.
 */
export function keysFor({ index }: Project, inputs: ProjectInputs): KeyOf {
  const common = hashOf(inputs.common);
  return ({ step, use, batch: { files, states } }, generators) => {
    const texts = Array.from(states, ([path, state]) =>
      state === "absent" ? [path] : [path, state.content.hash, state.mode],
    );
    const others = index.sinceHead
      .filter(({ path }) => !states.has(path))
      .map(({ path, mode, oid }) => [path, mode, oid]);
    const given = files.map(({ path, content }) => [path, content.hash]);
    const earlier = [...generators].filter(
      (other) => isFixer(other) || step.configured.after.includes(other.name),
    );
    const names = new Set([step, ...earlier].map(nameOf));
    const own = Array.from(names, (name) => hashOf(inputs.ofStep[name] ?? {}));
    return digest(common, ...own.sort(), use, JSON.stringify([given, texts.sort(), others]));
  };
}

/** Makes the call. There is no record if the tool broke, as a broken tool says nothing about the files. */
export async function recorded({
  step,
  batch,
  make,
}: ToolCall): Promise<{ result: FormatResult; record?: CallRecord }> {
  const began = Date.now();
  const edits: Edit[] = [];
  let hasIgnoredOutput = false;
  const inDirectory: Batch["inDirectory"] = async (request, work) => {
    const done = await batch.inDirectory(request, work);
    for (const edit of done.edits) if (edit.givenTo !== "rewrite") edits.push(edit);
    // Only these tools are sure to run before others.
    if ((isFixer(step) || step.configured.isAwaited) && request.access !== "none")
      hasIgnoredOutput ||= !!(await done.hasIgnoredOutput?.());
    return done;
  };
  const result = await make({ ...batch, inDirectory });
  const { findings, tidied, unfinished = [] } = result;
  if (findings.some(({ severity }) => severity === "broken")) return { result };
  const times = { began, ended: Date.now() };
  return {
    result,
    record: {
      ...times,
      findings,
      tidied: [...tidied],
      unfinished: [...unfinished],
      edits,
      hasIgnoredOutput,
    },
  };
}

export function replayed(
  { batch }: ToolCall,
  { findings, tidied, unfinished, edits }: CallRecord,
): FormatResult {
  batch.replay(edits);
  return { findings, tidied: new Map(tidied), unfinished: new Map(unfinished) };
}

export const hasFailed = ({ findings }: CallRecord): boolean => findings.some(isFailure);
