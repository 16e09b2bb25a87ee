import * as v from "valibot";
import { commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec } from "../../exec/commands/spec.ts";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Batch, FormatResult, ToolContext, ToolInstance } from "../../tool/tool.ts";
import { CACHE_FLAGS } from "../known-program.ts";
import { endings, MODULES, named, type Preset } from "./preset.ts";

// The other formats for programs leave out an invalid option, and then exit with 0.
const STYLELINT = ["--formatter=json", "--allow-empty-input"];

const text = v.string();
const problem = v.object({
  line: v.optional(v.number()),
  column: v.optional(v.number()),
  rule: v.optional(text),
  severity: v.optional(text),
  text,
});
const stylelintReport = v.array(
  v.object({
    source: text,
    invalidOptionWarnings: v.array(v.object({ text })),
    parseErrors: v.array(problem),
    warnings: v.array(problem),
  }),
);

/** Version 15 prints its report to stdout, and later versions print it to stderr. */
function parseStylelint(_stdout: string, output: string): Finding[] | undefined {
  const report = readJson(/^\[(\{"[^\n]*\})?\]/m.exec(output)?.[0], stylelintReport);
  if (!report) return undefined;
  const invalid = report.flatMap((file) => file.invalidOptionWarnings.map(({ text }) => text));
  return [
    ...Array.from(new Set(invalid), (message): Finding => ({
      severity: "broken",
      message,
      next: "Correct stylelint's settings, and stage them.",
    })),
    ...report.flatMap(({ source, parseErrors, warnings }) =>
      [...parseErrors, ...warnings].map(({ line, column, rule, severity, text }): Finding => ({
        severity: severity === "warning" ? "warning" : "error",
        path: source,
        line,
        column,
        message: text.replace(` (${rule ?? ""})`, ""),
        rule,
        isSyntaxError: rule === "CssSyntaxError",
      })),
    ),
  ];
}

/**
 * With --fix, stylelint guesses at what a syntax error means, and does not report it. Such a file is
 * left as it was, for the lint step to refuse.
 */
function openStylelint(context: ToolContext, spec: CommandSpec): ToolInstance {
  const tool = commandTool(context, spec);
  const { formatter, linter } = tool;
  if (!formatter || !linter) return tool;

  async function withoutRepairs(batch: Batch, fixed: FormatResult): Promise<FormatResult> {
    const files = batch.files.filter(
      ({ path, content }) => fixed.tidied.get(path)?.read().equals(content.read()) === false,
    );
    const findings = await linter?.lint({ ...batch, files });
    for (const { path = "", isSyntaxError } of findings ?? [])
      if (isSyntaxError) fixed.tidied.delete(path);
    return fixed;
  }
  return {
    ...tool,
    formatter: { format: async (batch) => withoutRepairs(batch, await formatter.format(batch)) },
  };
}

export const stylelint: Preset = {
  name: "stylelint",
  summary: "fixes and lints style sheets",
  kind: "fixer",
  files: { include: endings("css scss less") },
  install: { npm: "stylelint" },
  oldestVersion: "15.11",
  npmPackage: "stylelint",
  settings: {
    ...named(".stylelintrc", `|.json|.yml|.yaml|${MODULES}`),
    ...named(".config/stylelintrc", `|.json|.yml|.yaml|${MODULES}`),
    ...named("stylelint.config", MODULES),
    "package.json": /"stylelint"\s*:\s*\{/,
  },
  needsSettings: true,
  fix: ["--fix", ...STYLELINT],
  lint: STYLELINT,
  open: openStylelint,
  parse: parseStylelint,
  // With --fix, stylelint reports no syntax error.
  isFixSilent: true,
  tree: true,
  needsUtf8: true,
  brokenCodes: [1, 64, 78],
  byHand: {
    writes: "--fix",
    needless: `${CACHE_FLAGS}|--allow-empty-input|--aei`,
    passed: "--quiet",
    valued: "-c|--(config|custom-syntax|ignore-path|max-warnings|cache-location|cache-strategy)",
  },
};
