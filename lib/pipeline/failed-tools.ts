import { meet } from "../project/order.ts";
import type { Step } from "../project/steps.ts";
import { isFailure, type ToolFinding } from "../tool/finding.ts";

/** The tools that have failed in one run. A tool does not run once a tool in its `after` has failed. */
export class FailedTools {
  private readonly failed: { name: string; prefix: string }[] = [];
  private readonly held = new Set<Step>();

  /** `findings` are of tools that could not be opened. */
  constructor(findings: readonly ToolFinding[] = []) {
    this.add(findings);
  }

  /** Without `step`, a failure counts for the tool of that name in every package. */
  add(findings: readonly ToolFinding[], step?: Step): void {
    const prefix = step?.configured.prefix ?? "";
    for (const name of new Set(findings.filter(isFailure).map(({ tool }) => tool)))
      if (name) this.failed.push({ name, prefix });
  }

  /**
   * Undefined if the step may run. Otherwise a warning that says why not. If the step has several roles, only
   * the first role to ask gets the warning.
   */
  warningsIfHeld(step: Step): ToolFinding[] | undefined {
    const { configured } = step;
    const cause = this.failed.find(
      (each) => configured.after.includes(each.name) && meet(each, configured),
    );
    if (!cause) return undefined;
    if (this.held.has(step)) return [];
    this.held.add(step);
    return [
      { severity: "warning", tool: step.name, message: `did not run, as ${cause.name} failed` },
    ];
  }
}
