import type { ToolOptions } from "../config/options.ts";
import type { Finding } from "../tools/tool.ts";

export const isFailure = ({ severity }: Finding): boolean =>
  severity === "error" || severity === "broken";

/** Applies `ignore-messages`, `on-fail` and `on-warn`. */
export function judge(findings: readonly Finding[], options: ToolOptions): Finding[] {
  const patterns = options["ignore-messages"].map((pattern) => new RegExp(pattern));
  const isIgnored = (text = ""): boolean =>
    text !== "" && patterns.some((pattern) => pattern.test(text));

  return findings.flatMap((finding): Finding[] => {
    const { severity, message, rule, line } = finding;
    if (severity !== "broken" && (isIgnored(message) || isIgnored(rule))) return [];
    const detail = finding.detail
      ?.split("\n")
      .filter((text) => !isIgnored(text))
      .join("\n");
    // Output with no line numbers is one finding. It goes when all of its lines are ignored.
    if (severity !== "broken" && !line && finding.detail && !detail?.trim()) return [];

    if (isFailure(finding))
      return [
        { ...finding, detail, severity: options["on-fail"] === "warn" ? "warning" : severity },
      ];
    if (severity === "note") return [finding];
    if (options["on-warn"] === "pass") return [];
    return [{ ...finding, detail, severity: options["on-warn"] === "fail" ? "error" : "warning" }];
  });
}
