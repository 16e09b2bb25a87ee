import { commandTool, versionOf } from "../../exec/commands/command-tool.ts";
import { endings, type Preset } from "./preset.ts";

export const gofmt: Preset = {
  name: "gofmt",
  summary: "formats Go",
  kind: "formatter",
  files: { include: endings("go") },
  detectedBy: { "{go.mod,*.go}": /^/ },
  install: { apt: "golang-go", brew: "go" },
  oldestVersion: "1.19",
  fix: ["-w"],
  // gofmt has no --version. With no arguments, gofmt formats its empty stdin.
  probe: [],
  isStandalone: true,
  open: (context, spec) => ({
    ...commandTool(context, spec),
    version: () => versionOf(context, ["go", "version"]),
  }),
  tidies: "Go",
  preCommitHooks: { "go-fmt": { entry: "gofmt -w", files: String.raw`\.go$` } },
  byHand: { writes: "-w", needless: "-l", passed: "-s" },
};
