import { endings, named, type Preset, SCRIPTS } from "./preset.ts";

export const oxfmt: Preset = {
  name: "oxfmt",
  summary: "formats JavaScript, TypeScript, JSON, CSS and more",
  kind: "formatter",
  files: {
    include: endings(
      `${SCRIPTS} json jsonc json5 css scss less html md markdown mdx yml yaml toml graphql gql hbs`,
    ),
  },
  install: { npm: "oxfmt" },
  oldestVersion: "0.27",
  npmPackage: "oxfmt",
  settings: { ...named(".oxfmtrc", ".json|.jsonc"), ...named("oxfmt.config", ".ts|.mts") },
  fix: ["--no-error-on-unmatched-pattern"],
  pattern:
    /^ +(?<syntax>[x\u00d7]) (?<message>.+)\n +\S+\[(?<path>.+):(?<line>\d+):(?<column>\d+)\]$/gm,
  tree: true,
  needsUtf8: true,
  brokenCodes: [1],
  tidies: "JavaScript or TypeScript",
  byHand: { needless: "--write|--no-error-on-unmatched-pattern", valued: "-c|--config|--threads" },
};
