import { openEslint } from "../eslint/index.ts";
import { parseEslintJson } from "../eslint/results.ts";
import { CACHE_FLAGS } from "../known-program.ts";
import { endings, MODULES, named, type Preset, SCRIPTS } from "./preset.ts";

export const eslint: Preset = {
  name: "eslint",
  summary: "fixes and lints JavaScript and TypeScript",
  kind: "both",
  files: { include: endings(SCRIPTS), shebang: ["node"] },
  install: { npm: "eslint" },
  oldestVersion: "8.0",
  npmPackage: "eslint",
  settings: {
    ...named("eslint.config", MODULES),
    ...named(".eslintrc", "|.js|.cjs|.json|.yml|.yaml"),
    "package.json": /"eslintConfig"\s*:/,
  },
  needsSettings: true,
  fix: ["--fix", "--format=json"],
  layout: ["--fix", "--fix-type=layout", "--format=json"],
  lint: ["--format=json"],
  parse: parseEslintJson,
  open: openEslint,
  tree: true,
  needsUtf8: true,
  brokenCodes: [2],
  tidies: "JavaScript or TypeScript",
  preCommitHooks: { eslint: { entry: "eslint", types: ["javascript"] } },
  byHand: {
    writes: "--fix",
    needless: `${CACHE_FLAGS}|--no-warn-ignored|--no-error-on-unmatched-pattern|--ext=.*|--(no-)?color`,
    passed: "--quiet|--no-ignore|--report-unused-disable-directives",
    valued:
      "-c|--(config|ignore-path|ignore-pattern|rule|flag|ext|max-warnings|cache-location|cache-strategy)",
  },
};
