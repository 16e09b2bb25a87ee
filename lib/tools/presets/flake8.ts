import { endings, type Preset, PYTHON } from "./preset.ts";

export const flake8: Preset = {
  name: "flake8",
  summary: "lints Python",
  files: { ...PYTHON, include: endings("py") },
  install: "pip install flake8",
  oldestVersion: "5.0",
  settings: { ".flake8": /^\[flake8\]/m, "setup.cfg": /^\[flake8\]/m, "tox.ini": /^\[flake8\]/m },
  lint: [],
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<rule>(?<syntax>E9\d\d)|[A-Z]+\d+) (?<message>.*)$/gm,
  walks: /\.py$/,
  brokenCodes: [2],
  preCommitHooks: { flake8: { entry: "flake8", types: ["python"] } },
  byHand: {
    isLinter: true,
    valued: "--(max-line-length|max-complexity|(extend-)?(select|ignore)|config)",
  },
};
