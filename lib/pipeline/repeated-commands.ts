/** A package's config may adjust a `run` command from above. It is still one command, and runs once. */
import type { Step } from "../project/steps.ts";
import type { Candidate } from "../tool/tool.ts";

const commandOf = ({ name, options: { run, args, cwd } }: Step): string | undefined =>
  run && JSON.stringify([name, run, args, cwd]);

/** Of the instances that the changes call for, the nearest config that covers them all gives the options. */
export function withoutRepeats(steps: readonly Step[], changes: readonly Candidate[]): Step[] {
  return steps.flatMap((step) => {
    const command = commandOf(step);
    const instances = command ? steps.filter((other) => commandOf(other) === command) : [];
    if (instances.length < 2) return step;
    const due = instances.filter((each) => changes.some((file) => !each.whyExcluded(file)));
    if (due.length < 2) return step;
    const [chosen = due[0]] = instances
      .filter(({ configured }) =>
        due.every((each) => each.configured.prefix.startsWith(configured.prefix)),
      )
      .sort((a, b) => b.configured.prefix.length - a.configured.prefix.length);
    if (step !== chosen) return [];
    const whyExcluded = (file: Candidate): string | undefined =>
      due.some((each) => !each.whyExcluded(file)) ? undefined : step.whyExcluded(file);
    return { ...step, whyExcluded };
  });
}
