import { named, type Preset } from "./preset.ts";
export const dprint: Preset = {
  name: "dprint",
  summary: "formats what its plugins know",
  kind: "formatter",
  // Only dprint's settings say which files dprint takes.
  files: {},
  install: { npm: "dprint" },
  oldestVersion: "0.47",
  npmPackage: "dprint",
  settings: { ...named("dprint", ".json|.jsonc"), ...named(".dprint", ".json|.jsonc") },
  needsSettings: true,
  fix: ["fmt", "--allow-no-files", "--incremental=false"],
  pattern:
    /^(?<syntax>Error formatting) (?<path>.+?)\. Message: (?=.*?(?:[Ll]ine |:)(?<line>\d+)(?:, column |:)(?<column>\d+)|)(?<message>.+)/gm,
  tree: true,
  tidies: "JavaScript or TypeScript",
  byHand: { start: "dprint fmt", needless: "--allow-no-files", valued: "-c|--config" },
};
