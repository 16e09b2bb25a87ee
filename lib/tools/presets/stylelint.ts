import { commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec } from "../../exec/commands/spec.ts";
import type { Batch, FormatResult, ToolContext, ToolInstance } from "../../tool/tool.ts";
import { CACHE_FLAGS } from "../known-program.ts";
import { endings, MODULES, named, type Preset } from "./preset.ts";

const STYLELINT = ["--formatter=unix", "--allow-empty-input"];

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
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>.+?)(?: \((?<rule>(?<syntax>CssSyntaxError)|[\w/@-]+)\))? \[(?<severity>\w+)\]$/gm,
  reportsOldPositions: true,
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
