import { endings, named, type Preset } from "./preset.ts";
export const taplo: Preset = {
  name: "taplo",
  summary: "formats TOML",
  kind: "formatter",
  files: { include: endings("toml") },
  install: { npm: "@taplo/cli" },
  oldestVersion: "0.9",
  settings: { ...named("taplo.toml"), ...named(".taplo.toml") },
  env: { RUST_LOG: "error" },
  fix: ["fmt", "--colors=never"],
  takesGlobs: true,
  pattern: /^(?<syntax>error): (?<message>.+)\n +\S+ (?<path>.+):(?<line>\d+):(?<column>\d+)$/gm,
  needsUtf8: true,
  byHand: { start: "taplo (fmt|format)", valued: "-c|--config|-o|--option" },
};
