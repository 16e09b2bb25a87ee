import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import { named, type Preset, PYTHON } from "./preset.ts";

const RUFF_CHECK = ["check", "--force-exclude", "--output-format=json"];
export const RUFF = {
  files: PYTHON,
  program: ["ruff"],
  install: "pip install ruff",
  settings: {
    ...named("ruff.toml"),
    ...named(".ruff.toml"),
    "pyproject.toml": /^\[+tool\.ruff\b/m,
  },
  // Its settings can extend any file, and it tells first-party imports by the directories.
  tree: true,
};

const ruffReport = v.array(
  v.object({
    code: v.nullish(v.string()),
    message: v.string(),
    filename: v.nullish(v.string()),
    location: v.nullish(v.object({ row: v.number(), column: v.number() })),
  }),
);

export const ruff: Preset = {
  ...RUFF,
  name: "ruff",
  summary: "fixes and lints Python",
  fix: [...RUFF_CHECK, "--fix"],
  lint: [...RUFF_CHECK, "--no-fix"],
  parse: parseRuff,
  brokenCodes: [2],
  checker: "ruff check",
  preCommitHooks: {
    ruff: "ruff check --force-exclude",
    "ruff-check": "ruff check --force-exclude",
  },
  byHand: {
    start: "ruff check",
    writes: "--fix",
    needless: "--force-exclude|--exit-non-zero-on-fix|--show-fixes",
    passed: "--unsafe-fixes|--preview",
    valued: "--(config|(extend-)?(select|ignore)|line-length)",
  },
};

function parseRuff(stdout: string): Finding[] | undefined {
  return readJson(stdout, ruffReport)?.map(({ code, message, filename, location }) => ({
    severity: "error",
    path: filename ?? undefined,
    line: location?.row,
    column: location?.column,
    message,
    rule: code ?? undefined,
    // The code of a syntax error has changed twice.
    isSyntaxError: /^(E9\d\d|invalid-syntax|)$/.test(code ?? ""),
  }));
}
