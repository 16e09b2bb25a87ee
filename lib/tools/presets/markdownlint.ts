import { findOnPath } from "../../ecosystems/search-paths.ts";
import { environmentFor } from "../../exec/environment.ts";
import { endings, named, type Preset } from "./preset.ts";
export const markdownlint: Preset = {
  name: "markdownlint",
  summary: "fixes and lints Markdown",
  kind: "fixer",
  files: { include: endings("md markdown") },
  install: { npm: "markdownlint-cli2" },
  oldestVersion: "0.13",
  settings: {
    ...named(".markdownlint-cli2", ".jsonc|.yaml|.cjs|.mjs"),
    ...named(".markdownlint", ".jsonc|.json|.yaml|.yml|.cjs|.mjs"),
    ...named(".markdownlintrc"),
  },
  // There are two programs, which read different settings. The first on PATH is the project's own.
  variant(context) {
    const has = (bin: string, program: string): boolean => !!findOnPath(program, { PATH: bin });
    const bins = environmentFor(context).PATH?.split(":") ?? [];
    const first = bins.find((bin) => has(bin, "markdownlint") || has(bin, "markdownlint-cli2"));
    return first && !has(first, "markdownlint-cli2")
      ? {
          program: ["markdownlint"],
          npmPackage: "markdownlint-cli",
          fix: ["--fix"],
          lint: [],
          takesGlobs: false,
        }
      : {};
  },
  program: ["markdownlint-cli2"],
  npmPackage: "markdownlint-cli2",
  fix: ["--no-globs", "--fix"],
  lint: ["--no-globs"],
  // The `ignores` of markdownlint-cli2 apply to globs, and not to names that are marked as literal.
  takesGlobs: true,
  pattern:
    /^(?<path>.+?):(?<line>\d+)(?::(?<column>\d+))? (?:(?<severity>error|warning) )?(?<rule>[\w-]+\/[\w/-]+) (?<message>.+)$/gm,
  tree: true,
  needsUtf8: true,
  isOnlySuggested: true,
  byHand: {
    start: "markdownlint(-cli2)?",
    writes: "--fix",
    needless: "--no-globs",
    valued: "--config",
  },
};
