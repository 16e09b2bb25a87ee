import { CACHE_FLAGS } from "../known-program.ts";
import { endings, MODULES, named, type Preset } from "./preset.ts";

const STYLELINT = ["--formatter=unix", "--allow-empty-input"];

export const stylelint: Preset = {
  name: "stylelint",
  summary: "fixes and lints style sheets",
  files: { include: endings("css scss less") },
  install: "npm install --save-dev stylelint",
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
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>.+?)(?: \((?<rule>(?<syntax>CssSyntaxError)|[\w/@-]+)\))? \[(?<severity>\w+)\]$/gm,
  reportsOldPositions: true,
  tree: true,
  needsUtf8: true,
  brokenCodes: [1, 64, 78],
  checker: "stylelint",
  byHand: {
    writes: "--fix",
    needless: `${CACHE_FLAGS}|--allow-empty-input|--aei`,
    passed: "--quiet",
    valued: "-c|--(config|custom-syntax|ignore-path|max-warnings|cache-location|cache-strategy)",
  },
};
