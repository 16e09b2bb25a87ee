import { nearestWith } from "../../exec/commands/per-project.ts";
import { named, type Preset } from "./preset.ts";
const SETTINGS = named(".golangci", ".yml|.yaml|.toml|.json");

export const golangciLint: Preset = {
  name: "golangci-lint",
  summary: "lints each Go module that has a change",
  files: { include: ["*.go", "go.mod", ...Object.keys(SETTINGS)] },
  install: "brew install golangci-lint",
  oldestVersion: "2.0",
  settings: SETTINGS,
  run: ["run", "--color=never", "--allow-parallel-runners"],
  projects: { find: (staged, path) => Promise.resolve(nearestWith(staged, path, "go.mod")) },
  pattern:
    /^(?<path>.+?\.go):(?<line>\d+):(?:(?<column>\d+):)? (?<message>.+) \((?<rule>(?<syntax>typecheck)|[\w-]+)\)$/gm,
  tree: true,
  brokenCodes: [3, 4, 6],
  isOnlySuggested: true,
  byHand: { start: "golangci-lint run", whole: "(\\./\\.\\.\\.)?", needs: /^go\.mod$/ },
};
