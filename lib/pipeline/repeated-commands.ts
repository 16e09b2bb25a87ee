/**
 * A package's config may adjust a `run` command from a config above. The two are still one command, which
 * runs once.
 */
import { isDeepStrictEqual } from "node:util";
import type { Step } from "../project/steps.ts";
import type { Candidate } from "../tool/tool.ts";

const SAME = [
  "run",
  "args",
  "cwd",
  "in-place",
  "on-change",
  "ok-exit-codes",
  "ignore-messages",
  "lines",
  "findings",
] as const;
const LAX_TO_STRICT = ["pass", "warn", "fail"];

/** Leaves out an instance of a command if another instance covers it, and the changes call for both. */
export function withoutRepeats(steps: readonly Step[], changes: readonly Candidate[]): Step[] {
  const due = steps.filter(
    (step) =>
      step.options.run &&
      steps.some((other) => other !== step && other.name === step.name) &&
      changes.some((file) => !step.whyExcluded(file)),
  );
  const dropped = new Set<Step>();
  for (const step of due)
    if (due.some((other) => other !== step && !dropped.has(other) && standsFor(other, step)))
      dropped.add(step);
  return steps.filter((step) => !dropped.has(step));
}

function standsFor(one: Step, other: Step): boolean {
  const [ours, theirs] = [one.options, other.options];
  const isAsStrict = (["on-fail", "on-warn"] as const).every(
    (key) => LAX_TO_STRICT.indexOf(ours[key]) >= LAX_TO_STRICT.indexOf(theirs[key]),
  );
  const isAdjustment = one.configured.prefix.startsWith(other.configured.prefix);
  return (
    one.name === other.name &&
    SAME.every((key) => isDeepStrictEqual(ours[key], theirs[key])) &&
    isAsStrict &&
    (isAdjustment || (isDeepStrictEqual(ours.env, theirs.env) && ours.timeout >= theirs.timeout))
  );
}
