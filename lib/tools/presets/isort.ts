import { named, type Preset, PYTHON } from "./preset.ts";

export const isort: Preset = {
  name: "isort",
  summary: "sorts Python's imports",
  kind: "formatter",
  files: PYTHON,
  install: "pip install isort",
  oldestVersion: "5.6",
  settings: {
    ...named(".isort.cfg"),
    "pyproject.toml": /^\[tool\.isort\]/m,
    "setup.cfg": /^\[(tool:)?isort\]/m,
    "tox.ini": /^\[(tool:)?isort\]/m,
  },
  // Given files, isort would take the settings of the first file, and would ignore `skip`.
  fix: ["--quiet", "--filter-files", "--settings-path=."],
  tree: true,
  preCommitHooks: {
    isort: { entry: "isort", args: ["--filter-files"], types_or: ["cython", "pyi", "python"] },
  },
  byHand: { needless: "-q|--quiet|--filter-files", valued: "-l|--line-length|--profile" },
};
