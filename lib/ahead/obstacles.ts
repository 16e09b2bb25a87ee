/** Which tools can work ahead. */
import { awaitedBy, hasOwnTurn, isFixer, type Step } from "../project/steps.ts";
import { keepsEdits } from "../tool/tool.ts";

/** For each slow tool that cannot work ahead, the reason. */
export function obstacles(steps: readonly Step[]): Map<Step, string> {
  const own = ({ options, place }: Step): string | undefined => {
    if (options.ahead === false) return "it has `ahead: false`";
    return place === "copy" ? undefined : "it runs in place";
  };
  // The first fixer that cannot work ahead blocks the later tools, as they see the fixer's changes.
  const first = steps.findIndex((step) =>
    hasOwnTurn(step) ? step.formatter : keepsEdits(step) && own(step),
  );
  const fixer = steps[first];
  const reasons = new Map<Step, string>();
  for (const [i, step] of steps.entries()) {
    const isAfter = fixer && (i > first || !isFixer(step));
    const earlier = isAfter ? fixer : awaitedBy(step, steps).find(own);
    const reason =
      own(step) ?? (earlier && `it comes after ${earlier.name}, which cannot work ahead`);
    if (reason && (step.isSlow ?? own(step))) reasons.set(step, reason);
  }
  return reasons;
}

/** The steps whose results are kept. */
export function slowStepsAmong(steps: readonly Step[]): Step[] {
  const blocked = obstacles(steps);
  return steps.filter((step) => step.isSlow && !blocked.has(step));
}
