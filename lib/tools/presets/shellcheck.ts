import { named, type Preset, SHELL } from "./preset.ts";

export const shellcheck: Preset = {
  name: "shellcheck",
  summary: "lints shell scripts",
  files: SHELL,
  install: { apt: "shellcheck" },
  oldestVersion: "0.9",
  settings: { ...named(".shellcheckrc"), ...named("shellcheckrc") },
  // Without --external-sources, shellcheck would follow `source` only into files that happen to be in the
  // same commit.
  lint: ["--format=gcc", "--external-sources"],
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?<column>\d+): \w+: (?<message>.+) \[(?<rule>(?<syntax>SC107[23])|SC\d+)\]$/gm,
  tree: true,
  brokenCodes: [2, 3, 4],
  preCommitHooks: { shellcheck: { entry: "shellcheck", types: ["shell"] } },
  byHand: {
    isLinter: true,
    needless: "-x|--external-sources",
    valued: "-S|-e|-s|--(severity|exclude|shell)",
  },
};
