import { commandTool, versionOf } from "../../exec/commands/command-tool.ts";
import { endings, type Preset } from "./preset.ts";
export const goimports: Preset = {
  name: "goimports",
  summary: "formats Go, and adds and removes imports",
  kind: "both",
  files: { include: endings("go") },
  detectedBy: {},
  install: "go install golang.org/x/tools/cmd/goimports@latest",
  oldestVersion: "0",
  fix: ["-w"],
  layout: ["-w", "-format-only"],
  // goimports has no --version. With no arguments, goimports formats its empty stdin.
  probe: [],
  open: (context, spec) => ({
    ...commandTool(context, spec),
    version: () => versionOf(context, context.options.command ?? spec.program).then(() => ""),
  }),
  // goimports finds missing imports among the packages of the module.
  tree: true,
  tidies: "Go",
  byHand: { writes: "-w", needless: "-l", valued: "-local" },
};
