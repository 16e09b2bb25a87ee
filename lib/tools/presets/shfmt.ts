import { type Preset, SHELL } from "./preset.ts";

export const shfmt: Preset = {
  name: "shfmt",
  summary: "formats shell scripts",
  files: SHELL,
  detectedBy: { ".editorconfig": /^(shell_variant|switch_case_indent|binary_next_line)/m },
  install: "apt install shfmt",
  fix: ["-w"],
  walks: /(^|\/)([^./]+|[^./][^/]*\.(sh|bash))$/,
  brokenCodes: [2],
  tidies: "shell scripts",
  preCommitHooks: { shfmt: "shfmt -w" },
  byHand: {
    writes: "-w|--write",
    needless: "-l|--list",
    passed: "-(s|ci|bn|sr|kp|fn)",
    valued: "-i|--indent|-ln",
  },
};
