import { type Preset, PYTHON } from "./preset.ts";

export const black: Preset = {
  name: "black",
  summary: "formats Python",
  kind: "formatter",
  files: PYTHON,
  install: "pip install black",
  oldestVersion: "23.1",
  settings: { "pyproject.toml": /^\[tool\.black\]/m },
  fix: ["--quiet"],
  // Black's cache is keyed by path, and would only fill up with the paths of temp directories.
  env: { BLACK_CACHE_DIR: ".git/black" },
  pattern:
    /^error: cannot format (?<path>.+?): (?<message>(?<syntax>Cannot parse).*?): (?<line>\d+):(?<column>\d+)/gm,
  walks: /\.pyi?$/,
  brokenCodes: [1, 2],
  tidies: "Python",
  preCommitHooks: { black: { entry: "black", types_or: ["python", "pyi"] } },
  byHand: {
    needless: "-q|--quiet",
    passed: "-S|-C|--(skip-string-normalization|skip-magic-trailing-comma|preview|safe|fast)",
    valued: "-l|-t|--(line-length|target-version|config)",
  },
};
