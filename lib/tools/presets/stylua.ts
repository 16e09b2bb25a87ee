import { endings, inHiddenDirectories, named, type Preset } from "./preset.ts";
export const stylua: Preset = {
  name: "stylua",
  summary: "formats Lua",
  kind: "formatter",
  files: { include: endings("lua luau") },
  install: "cargo install stylua",
  oldestVersion: "2.0",
  settings: { ...named("stylua.toml"), ...named(".stylua.toml") },
  fix: ["--color=never", "--respect-ignores"],
  pattern:
    /^error: could not format file (?<path>.+?): (?<syntax>error parsing): ?\n - (?<message>.+? \((?<line>\d+):(?<column>\d+) to .*)/gm,
  excluded: inHiddenDirectories,
  needsUtf8: true,
  byHand: {
    needless: "--respect-ignores",
    passed: "-s|--search-parent-directories|--verify|--sort-requires",
    valued: "-f|--(config-path|syntax|indent-(type|width)|column-width|quote-style)",
  },
};
