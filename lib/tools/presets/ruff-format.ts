import type { Finding } from "../../tool/finding.ts";
import type { Preset } from "./preset.ts";
import { placed, RUFF } from "./ruff.ts";

const SYNTAX_ERROR =
  /^error: Failed to parse (?<path>.+?):(?:(?:cell )?(?<cell>\d+):)?(?<line>\d+):(?<column>\d+): (?<message>.+)$/gm;

export const ruffFormat: Preset = {
  ...RUFF,
  name: "ruff-format",
  summary: "formats Python",
  kind: "formatter",
  newerFiles: { since: "0.16", include: ["*.md"] },
  detectedBy: { "pyproject.toml": /^\[tool\.ruff\.format\]/m, "{.,}ruff.toml": /^\[format\]/m },
  // --quiet would hide syntax errors too.
  fix: ["format", "--force-exclude"],
  parse: parseSyntaxErrors,
  tidies: "Python",
  preCommitHooks: {
    "ruff-format": { entry: "ruff format --force-exclude", types_or: ["python", "pyi", "jupyter"] },
  },
  byHand: {
    start: "ruff format",
    needless: "--force-exclude",
    passed: "--preview",
    valued: "--config|--line-length",
  },
};

function parseSyntaxErrors(_: string, output: string): Finding[] | undefined {
  const findings = Array.from(output.matchAll(SYNTAX_ERROR), ({ groups = {} }): Finding => {
    const { path, message = "", cell, line, column } = groups;
    const place = placed(message, Number(cell) || undefined, Number(line), Number(column));
    return { severity: "error", path, ...place, isSyntaxError: true };
  });
  return findings.length > 0 ? findings : undefined;
}
