import { endings, named, type Preset } from "./preset.ts";
export const yamllint: Preset = {
  name: "yamllint",
  summary: "lints YAML",
  files: { include: [...endings("yml yaml"), ".yamllint"] },
  install: "pip install yamllint",
  oldestVersion: "1.29",
  settings: named(".yamllint", "|.yml|.yaml"),
  lint: ["--format=parsable"],
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?<column>\d+): \[(?<severity>\w+)\] (?<message>.+) \((?<rule>(?<syntax>syntax)|[\w-]+)\)$/gm,
  // yamllint's settings can extend any file.
  tree: true,
  brokenCodes: [255],
  isOnlySuggested: true,
  byHand: {
    isLinter: true,
    passed: "-s|--strict|--no-warnings",
    valued: "-c|-d|--config-(file|data)",
  },
};
