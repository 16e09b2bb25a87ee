/**
 * A formatter changes only layout. A fixer's edit depends on the whole file, so a fixer is not safe on one
 * side of a merge, or in the middle of an edit.
 */
import type { Batch, Candidate, Tool } from "../tool/tool.ts";
import type { Project } from "./project.ts";
import { firstFor, isFixer, openStep, type Step } from "./steps.ts";
export function kindOfStep(step: Step): Tool["kind"] {
  const { configured, options } = step;
  if (!isFixer(step)) return undefined;
  if (options.formats === undefined) return configured.tool.kind ?? "fixer";
  return options.formats ? "formatter" : "fixer";
}

/** The formatters, and the layout-only calls of the tools that are both. */
export async function formattersAmong(project: Project, steps: readonly Step[]): Promise<Step[]> {
  const formatters = steps.map(async (step) => {
    const kind = kindOfStep(step);
    if (kind !== "both") return kind === "formatter" ? [step] : [];
    const layout = await openStep(project, step.configured, undefined, true);
    return layout.formatter ? [withSyntaxErrorsOnly(layout)] : [];
  });
  return (await Promise.all(formatters)).flat();
}

/**
 * A fixer that also lints reports a syntax error only when it lints. This function drops the fixer's other
 * findings.
 */
export function withSyntaxErrorsOnly(step: Step): Step {
  const { formatter, linter } = step;
  if (!formatter || !linter) return step;
  const lint = async (batch: Batch): ReturnType<typeof linter.lint> =>
    (await linter.lint(batch)).filter(
      ({ isSyntaxError, severity }) => !!isSyntaxError || severity === "broken",
    );
  return { ...step, linter: { ...linter, lint } };
}

/** For --format-only. A note names the fixers that would have taken one of the files. */
export async function withFormattersOnly(
  project: Project,
  steps: readonly Step[],
  files: readonly Candidate[] | undefined,
): Promise<Step[]> {
  const names = new Set<string>();
  for (const step of steps) {
    const kind = kindOfStep(step);
    if (kind && kind !== "formatter" && (!files || (await firstFor(step, files))))
      names.add(kind === "both" ? `${step.name} (all but layout)` : step.name);
  }
  if (names.size > 0)
    project.invocation.warn({
      severity: "note",
      tool: "--format-only",
      message: `left out, as fixers may change the program: ${[...names].join(", ")}`,
    });
  return formattersAmong(project, steps);
}
