/** `warm on --ahead`: the steps that write nothing run after `git add`, and the hook uses the results of the slow tools. */
import { dryRun } from "../pipeline/pipeline.ts";
import { workspaceOf } from "../pipeline/source.ts";
import { type Step, hasOwnTurn } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import { indexSource } from "../sources/index-source.ts";
import { activity } from "../system/activity.ts";
import { asUserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { once } from "../system/once.ts";
import { type Finding, isFailure } from "../tool/finding.ts";
import { type Batch, type FormatResult, keepsEdits } from "../tool/tool.ts";
import { listedInputs, placesOf } from "./inputs.ts";
import { beginResults, currentResults, type Results } from "./store.ts";

type Call = (batch: Batch) => Promise<FormatResult>;

const takesPart = ({ options, place }: Step): boolean =>
  options.ahead !== false && place === "copy";

/** An in-place fixer changes what all other tools see, and so does a generator that is left out. */
const isPossible = (steps: readonly Step[]): boolean =>
  !steps.some((step) => (hasOwnTurn(step) ? step.formatter : keepsEdits(step) && !takesPart(step)));

/** The run in the background. Only a call that passes is kept: a failure may come from the missing terminal, or the low priority. */
export async function workAhead(project: Project, steps: readonly Step[]): Promise<void> {
  if (!isPossible(steps) || (await currentResults(project))) return;
  const store = beginResults(project.repo);
  const [inputs, places] = await Promise.all([listedInputs(project), placesOf(project)]);
  const calls: Results["calls"] = {};
  const recording = steps.filter(takesPart).map((step) =>
    intercepted(step, async (key, batch, call) => {
      const watched = step.otherEdits === "warn" ? undefined : watchingBatch(batch);
      const result = await call(watched?.batch ?? batch);
      const tidied = Array.from(result.tidied, ([path, text]): [string, string] => [
        path,
        text.read().toString("base64"),
      ]);
      if (!result.findings.some(isFailure) && !watched?.hasChanges())
        calls[key] = { tidied, findings: result.findings };
      return result;
    }),
  );
  await dryRun(workspaceOf(project, indexSource(project)), recording);
  store({
    indexHash: digest(project.index.listing),
    inputs,
    places,
    calls,
    warnings: project.invocation.warnings,
  });
}

/** The tools of a commit, which answer from the background's results where those still hold. */
export function withResults(project: Project, steps: readonly Step[]): Step[] {
  if (!isPossible(steps)) return [...steps];
  const { scratch, invocation } = project;
  const found = once(() =>
    currentResults(project).catch((error: unknown) => void asUserError(error)),
  );
  return steps.map((step) => {
    // A generator may write ignored files, which a later tool that has no result will need.
    if (!step.isSlow || !takesPart(step) || keepsEdits(step)) return step;
    const answering = intercepted(step, async (key, batch, call) => {
      const results = await found();
      const known = results?.calls[key];
      if (!known) return call(batch);
      activity.emit("call", ["(ahead)", step.name]);
      results.warnings
        .filter((warning) => warning.tool?.split(" or ").includes(step.name))
        .forEach(invocation.warn);
      const tidied = known.tidied.map(
        ([path, text]) => [path, scratch.store(Buffer.from(text, "base64"))] as const,
      );
      return { tidied: new Map(tidied), findings: known.findings };
    });
    return {
      ...answering,
      preload: async (file, batch) => ((await found()) ? undefined : step.preload?.(file, batch)),
    };
  });
}

/** Puts `around` in the way of each call. Its key stands for all that the call is given. */
function intercepted(
  step: Step,
  around: (key: string, batch: Batch, call: Call) => Promise<FormatResult>,
): Step {
  const { formatter, linter, check } = step;
  if (!step.isSlow) return step;
  const through = (role: string, batch: Batch, call: Call): Promise<FormatResult> => {
    const texts = [
      batch.files.map(({ path, content }) => [path, content.hash]),
      Array.from(batch.states, ([path, state]) =>
        state === "absent" ? [path] : [path, state.content.hash, state.mode],
      ),
    ];
    return around(
      digest(JSON.stringify([step.name, step.configured.prefix, role, texts])),
      batch,
      call,
    );
  };
  const findingsOf = async (
    role: string,
    batch: Batch,
    call: (batch: Batch) => Finding[] | Promise<Finding[]>,
  ): Promise<Finding[]> =>
    (
      await through(role, batch, async (given) => ({
        tidied: new Map(),
        findings: await call(given),
      }))
    ).findings;
  return {
    ...step,
    ...(formatter && {
      formatter: { ...formatter, format: (batch) => through("format", batch, formatter.format) },
    }),
    ...(linter && {
      linter: { ...linter, lint: (batch) => findingsOf("lint", batch, linter.lint) },
    }),
    ...(check && {
      check: (changes, batch) => findingsOf("check", batch, (given) => check(changes, given)),
    }),
  };
}

/** What a command with `on-change` does to other files is not among its results, so such a call has to be made again. */
function watchingBatch(batch: Batch): { batch: Batch; hasChanges: () => boolean } {
  let hasChanges = false;
  const inDirectory: Batch["inDirectory"] = async (request, work) => {
    const end = await batch.inDirectory(request, work);
    hasChanges ||= end.edits.some(({ givenTo }) => givenTo !== "rewrite");
    return end;
  };
  return { batch: { ...batch, inDirectory }, hasChanges: () => hasChanges };
}
