import type { ToolOptions } from "../../config/options.ts";
import type { Step } from "../../project/steps.ts";
import { asUserError } from "../../system/errors.ts";
import { matchPatterns } from "../../system/patterns.ts";
import type { Stored } from "../../system/scratch.ts";
import { contentIn } from "../../tool/edit.ts";
import { broken, type Finding, isFailure, type ToolFinding } from "../../tool/finding.ts";
import type { Drafts } from "../draft.ts";

/** A finding before `locate`. `seen` is the text that the line number refers to. */
export type RawFinding = ToolFinding & { seen?: Stored };

/** A tool's findings with its options applied, and the text of their files attached. */
export async function rawFindings(
  tool: Pick<Step, "name" | "options">,
  findings: readonly Finding[],
  drafts: Drafts,
): Promise<RawFinding[]> {
  const applied = await applySeverity(findings, tool.options).catch((error: unknown) => [
    broken(asUserError(error)),
  ]);
  return applied.map((finding) => {
    return { ...finding, tool: tool.name, seen: contentIn(drafts.get(finding.path ?? "")?.state) };
  });
}

/** Applies `ignore-messages`, `warn-messages`, `on-fail` and `on-warn`. */
async function applySeverity(
  findings: readonly Finding[],
  options: ToolOptions,
): Promise<Finding[]> {
  const isIgnored = await testFor(options["ignore-messages"], findings, options.timeout);
  const onlyWarns = await testFor(options["warn-messages"] ?? [], findings, options.timeout);

  return findings.flatMap((finding): Finding[] => {
    const { severity, message, rule, line } = finding;
    if (severity !== "broken" && (isIgnored(message) || isIgnored(rule))) return [];
    const detail = finding.detail
      ?.split("\n")
      .filter((text) => !isIgnored(text))
      .join("\n");
    // Output with no line numbers is one finding. The finding is dropped when all of its lines are ignored.
    if (severity !== "broken" && !line && finding.detail && !detail?.trim()) return [];

    if (/^(error|warning)$/.test(severity) && (onlyWarns(message) || onlyWarns(rule)))
      return options["on-warn"] === "pass" ? [] : [{ ...finding, detail, severity: "warning" }];
    if (isFailure(finding))
      return [
        { ...finding, detail, severity: options["on-fail"] === "warn" ? "warning" : severity },
      ];
    if (severity === "note") return [finding];
    if (options["on-warn"] === "pass") return [];
    return [{ ...finding, detail, severity: options["on-warn"] === "fail" ? "error" : "warning" }];
  });
}

/** Tells whether a message, a rule or a line of detail of these findings matches a pattern. */
async function testFor(
  patterns: readonly string[],
  findings: readonly Finding[],
  timeout: number,
): Promise<(text?: string) => boolean> {
  const texts =
    patterns.length === 0
      ? []
      : findings.flatMap(({ message, rule = "", detail = "" }) => [
          message,
          rule,
          ...detail.split("\n"),
        ]);
  const matches = await matchPatterns(patterns, texts, timeout);
  const matched = new Set(texts.filter((_, i) => matches[i]));
  return (text = "") => text !== "" && matched.has(text);
}
