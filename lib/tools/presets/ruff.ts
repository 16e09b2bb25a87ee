import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import { endings, named, type Preset, PYTHON } from "./preset.ts";

const RUFF_CHECK = ["check", "--force-exclude", "--output-format=json"];
const RUFF_HOOK = { entry: "ruff check --force-exclude", types_or: ["python", "pyi", "jupyter"] };
export const RUFF = {
  files: { ...PYTHON, include: endings("py pyi ipynb") },
  program: ["ruff"],
  install: "pip install ruff",
  oldestVersion: "0.6",
  settings: {
    ...named("ruff.toml"),
    ...named(".ruff.toml"),
    "pyproject.toml": /^\[+tool\.ruff\b/m,
  },
  // Ruff's settings can extend any file, and ruff recognises first-party imports by the directories.
  tree: true,
};

const ruffReport = v.array(
  v.object({
    cell: v.nullish(v.number()),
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
  kind: "fixer",
  fix: [...RUFF_CHECK, "--fix"],
  lint: [...RUFF_CHECK, "--no-fix"],
  parse: parseRuff,
  brokenCodes: [2],
  preCommitHooks: { ruff: RUFF_HOOK, "ruff-check": RUFF_HOOK },
  byHand: {
    start: "ruff check",
    writes: "--fix",
    needless: "--force-exclude|--exit-non-zero-on-fix|--show-fixes",
    passed: "--unsafe-fixes|--preview",
    valued: "--(config|(extend-)?(select|ignore)|line-length)",
  },
};

/** In a notebook, ruff counts the lines of a cell, and not the lines of the file. */
export function placed(
  message: string,
  cell?: number,
  line?: number,
  column?: number,
): Pick<Finding, "message" | "line" | "column"> {
  return cell
    ? { message: `cell ${cell}, line ${line ?? 1}: ${message}` }
    : { message, line, column };
}

function parseRuff(stdout: string): Finding[] | undefined {
  return readJson(stdout, ruffReport)?.map(({ cell, code, message, filename, location }) => ({
    severity: "error",
    path: filename ?? undefined,
    ...placed(message, cell ?? undefined, location?.row, location?.column),
    rule: code ?? undefined,
    // The code of a syntax error has changed twice.
    isSyntaxError: /^(E9\d\d|invalid-syntax|)$/.test(code ?? ""),
  }));
}
