import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";

const message = v.object({
  message: v.string(),
  severity: v.number(),
  ruleId: v.nullish(v.string()),
  fatal: v.optional(v.boolean()),
  line: v.nullish(v.number()),
  column: v.nullish(v.number()),
  suggestions: v.fallback(v.array(v.object({ desc: v.string() })), []),
  /** The rule's page, which our worker adds. */
  url: v.fallback(v.optional(v.string()), undefined),
});
const results = v.array(v.object({ filePath: v.string(), messages: v.array(message) }));

const pageOf = (rule?: string | null): string | undefined =>
  rule && !rule.includes("/") ? `https://eslint.org/docs/latest/rules/${rule}` : undefined;

export function parseEslintJson(stdout: string): Finding[] | undefined {
  // A plugin may print before the report, which is one line.
  return readJson(/^\[(\{.*)?\]$/m.exec(stdout)?.[0], results)?.flatMap(({ filePath, messages }) =>
    messages
      .filter(({ ruleId, message }) => ruleId ?? !message.startsWith("File ignored"))
      .map(({ message, severity, ruleId, fatal, line, column, suggestions, url }) => ({
        severity: severity === 2 ? "error" : "warning",
        path: filePath,
        line: line ?? undefined,
        column: column ?? undefined,
        message,
        rule: ruleId ?? undefined,
        isSyntaxError: fatal,
        explanation: [...suggestions.map(({ desc }) => desc), url ?? pageOf(ruleId)]
          .filter(Boolean)
          .join("\n"),
      })),
  );
}
