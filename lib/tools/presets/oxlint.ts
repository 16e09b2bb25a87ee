import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import { endings, named, type Preset, SCRIPTS } from "./preset.ts";

const OXLINT = ["--format=json"];

const span = v.object({ line: v.number(), column: v.number() });
const oxlintReport = v.object({
  diagnostics: v.array(
    v.object({
      message: v.string(),
      code: v.optional(v.string()),
      severity: v.string(),
      filename: v.optional(v.string()),
      labels: v.optional(v.array(v.object({ span })), []),
    }),
  ),
});

export const oxlint: Preset = {
  name: "oxlint",
  summary: "fixes and lints JavaScript and TypeScript",
  kind: "fixer",
  files: { include: endings(SCRIPTS) },
  install: { npm: "oxlint" },
  oldestVersion: "1.0",
  npmPackage: "oxlint",
  settings: { ...named(".oxlintrc", ".json|.jsonc"), ...named("oxlint.config", ".ts|.mts") },
  fix: ["--fix", ...OXLINT],
  lint: OXLINT,
  parse: parseOxlint,
  // Older versions refuse --no-error-on-unmatched-pattern.
  allIgnored: /^No files found to lint\b/m,
  reportsOldPositions: true,
  tree: true,
  needsUtf8: true,
  byHand: {
    writes: "--fix",
    needless: "--no-error-on-unmatched-pattern",
    passed: "--quiet|--deny-warnings|--type-aware",
    valued: "-c|--config|--threads|--max-warnings",
  },
};

function parseOxlint(stdout: string): Finding[] | undefined {
  const report = readJson(stdout.slice(Math.max(0, stdout.search(/^\{/m))), oxlintReport);
  return report?.diagnostics.map(({ message, code, severity, filename, labels: [label] }) => ({
    severity: severity === "error" ? "error" : "warning",
    path: filename,
    ...label?.span,
    message,
    rule: code,
    isSyntaxError: code === undefined,
  }));
}
