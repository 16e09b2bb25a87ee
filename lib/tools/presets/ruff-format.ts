import type { Preset } from "./preset.ts";
import { RUFF } from "./ruff.ts";

export const ruffFormat: Preset = {
  ...RUFF,
  name: "ruff-format",
  summary: "formats Python",
  detectedBy: { "pyproject.toml": /^\[tool\.ruff\.format\]/m, "{.,}ruff.toml": /^\[format\]/m },
  fix: ["format", "--force-exclude", "--quiet"],
  pattern:
    /^error: (?<syntax>Failed to parse) (?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>.+)$/gm,
  tidies: "Python",
  preCommitHooks: { "ruff-format": "ruff format --force-exclude" },
  byHand: {
    start: "ruff format",
    needless: "--force-exclude",
    passed: "--preview",
    valued: "--config|--line-length",
  },
};
