import { type Preset, SHELL } from "./preset.ts";

/** The only shebangs by which every version of shfmt knows a script with no extension. */
const KNOWN_SHEBANG = /^#!\/(usr\/)?bin\/(env )?(ba)?sh( |$)/;

export const shfmt: Preset = {
  name: "shfmt",
  summary: "formats shell scripts",
  kind: "formatter",
  files: SHELL,
  detectedBy: { ".editorconfig": /^(shell_variant|switch_case_indent|binary_next_line)/m },
  install: { apt: "shfmt" },
  oldestVersion: "3.6",
  fix: ["-w"],
  walks: /(^|\/)([^./]+|[^./][^/]*\.(sh|bash))$/,
  finds: ({ path, shebang = "" }) => /\.(ba)?sh$/.test(path) || KNOWN_SHEBANG.test(shebang),
  brokenCodes: [2],
  tidies: "shell scripts",
  preCommitHooks: {
    shfmt: {
      entry: "shfmt",
      args: ["--write"],
      types: ["shell"],
      exclude_types: ["csh", "tcsh", "zsh"],
    },
  },
  byHand: {
    writes: "-w|--write",
    needless: "-l|--list",
    passed: "-(s|ci|bn|sr|kp|fn)",
    valued: "-i|--indent|-ln",
  },
};
