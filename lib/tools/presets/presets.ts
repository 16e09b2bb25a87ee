/** Programs that are turned on by name. Each is one row. */
import type { WrittenOptions } from "../../config/options.ts";
import { asKnown, commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec } from "../../exec/commands/spec.ts";
import type { Tool } from "../../tool/tool.ts";
import { openEslint } from "../eslint/index.ts";
import { parseEslintJson } from "../eslint/results.ts";
import { rustfmtArguments } from "./cargo.ts";
import { parseBiome, parseOxlint, parseRuff } from "./reports.ts";

interface Preset extends Partial<CommandSpec>, Pick<Tool, "summary" | "detectedBy"> {
  /** The options `include` and `shebang`. */
  files: WrittenOptions;
  install: string;
  /** For a program that is not simply called by its command. */
  open?: typeof commandTool;
}

const endings = (list: string): string[] => list.split(" ").map((ending) => `*.${ending}`);

/** Settings files that count whatever is in them: the stem, with each of the endings. */
const named = (stem: string, list = ""): Record<string, RegExp> =>
  Object.fromEntries(list.split("|").map((ending) => [stem + ending, /^/]));

const MODULES = ".js|.mjs|.cjs|.ts|.mts|.cts";
const SCRIPTS = "js jsx mjs cjs ts tsx mts cts vue svelte astro";
const PYTHON = { include: endings("py pyi"), shebang: ["python"] };
const SHELL = { include: endings("sh bash"), shebang: ["sh", "bash", "dash", "ksh", "mksh"] };
const BIOME = [
  "check",
  "--no-errors-on-unmatched",
  "--files-ignore-unknown=true",
  "--reporter=github",
  "--max-diagnostics=none",
];
const STYLELINT = ["--formatter=unix", "--allow-empty-input"];
const OXLINT = ["--format=json", "--no-error-on-unmatched-pattern"];
const RUFF_CHECK = ["check", "--force-exclude", "--output-format=json"];
const RUFF = {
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

const ROWS: Record<string, Preset> = {
  eslint: {
    summary: "fixes and lints JavaScript and TypeScript",
    files: { include: endings(SCRIPTS), shebang: ["node"] },
    install: "npm install --save-dev eslint",
    npmPackage: "eslint",
    settings: {
      ...named("eslint.config", MODULES),
      ...named(".eslintrc", "|.js|.cjs|.json|.yml|.yaml"),
      "package.json": /"eslintConfig"\s*:/,
    },
    needsSettings: true,
    fix: ["--fix", "--format=json"],
    lint: ["--format=json"],
    parse: parseEslintJson,
    open: openEslint,
    tree: true,
    needsUtf8: true,
    brokenCodes: [2],
  },
  biome: {
    summary: "formats, fixes and lints JavaScript, JSON and CSS",
    files: { include: endings(`${SCRIPTS} json jsonc css graphql gql html`) },
    install: "npm install --save-dev @biomejs/biome",
    npmPackage: "@biomejs/biome",
    native: {
      launcher: "@biomejs/biome/bin/biome",
      packagePrefix: "@biomejs/cli-",
      unlessSet: "BIOME_BINARY",
    },
    settings: { ...named("biome", ".json|.jsonc"), ...named(".biome", ".json|.jsonc") },
    needsSettings: true,
    fix: [...BIOME, "--write"],
    lint: BIOME,
    lintOfPartial: ["--formatter-enabled=false"],
    parse: parseBiome,
    reportsOldPositions: true,
    tree: true,
    needsUtf8: true,
  },
  oxfmt: {
    summary: "formats JavaScript, TypeScript, JSON, CSS and more",
    files: {
      include: endings(
        `${SCRIPTS} json jsonc json5 css scss less html md mdx yml yaml toml graphql gql hbs`,
      ),
    },
    install: "npm install --save-dev oxfmt",
    npmPackage: "oxfmt",
    settings: { ...named(".oxfmtrc", ".json|.jsonc"), ...named("oxfmt.config", ".ts|.mts") },
    fix: ["--no-error-on-unmatched-pattern"],
    pattern:
      /^ +(?<syntax>[x\u00d7]) (?<message>.+)\n +\S+\[(?<path>.+):(?<line>\d+):(?<column>\d+)\]$/gm,
    tree: true,
    needsUtf8: true,
    brokenCodes: [1],
  },
  oxlint: {
    summary: "fixes and lints JavaScript and TypeScript",
    files: { include: endings(SCRIPTS) },
    install: "npm install --save-dev oxlint",
    npmPackage: "oxlint",
    settings: { ...named(".oxlintrc", ".json|.jsonc"), ...named("oxlint.config", ".ts|.mts") },
    fix: ["--fix", ...OXLINT],
    lint: OXLINT,
    parse: parseOxlint,
    reportsOldPositions: true,
    tree: true,
    needsUtf8: true,
  },
  stylelint: {
    summary: "fixes and lints style sheets",
    files: { include: endings("css scss less") },
    install: "npm install --save-dev stylelint",
    npmPackage: "stylelint",
    settings: {
      ...named(".stylelintrc", `|.json|.yml|.yaml|${MODULES}`),
      ...named(".config/stylelintrc", `|.json|.yml|.yaml|${MODULES}`),
      ...named("stylelint.config", MODULES),
      "package.json": /"stylelint"\s*:\s*\{/,
    },
    needsSettings: true,
    fix: ["--fix", ...STYLELINT],
    lint: STYLELINT,
    pattern:
      /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>.+?)(?: \((?<rule>(?<syntax>CssSyntaxError)|[\w/@-]+)\))? \[(?<severity>\w+)\]$/gm,
    reportsOldPositions: true,
    tree: true,
    needsUtf8: true,
    brokenCodes: [1, 64, 78],
  },
  ruff: {
    ...RUFF,
    summary: "fixes and lints Python",
    fix: [...RUFF_CHECK, "--fix"],
    lint: [...RUFF_CHECK, "--no-fix"],
    parse: parseRuff,
    brokenCodes: [2],
  },
  "ruff-format": {
    ...RUFF,
    summary: "formats Python",
    detectedBy: { "pyproject.toml": /^\[tool\.ruff\.format\]/m, "{.,}ruff.toml": /^\[format\]/m },
    fix: ["format", "--force-exclude", "--quiet"],
    pattern:
      /^error: (?<syntax>Failed to parse) (?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>.+)$/gm,
  },
  isort: {
    summary: "sorts Python's imports",
    files: PYTHON,
    install: "pip install isort",
    settings: {
      ...named(".isort.cfg"),
      "pyproject.toml": /^\[tool\.isort\]/m,
      "setup.cfg": /^\[(tool:)?isort\]/m,
      "tox.ini": /^\[(tool:)?isort\]/m,
    },
    // Given files, it would take the settings of the first, and not heed `skip`.
    fix: ["--quiet", "--filter-files", "--settings-path=."],
    tree: true,
  },
  black: {
    summary: "formats Python",
    files: PYTHON,
    install: "pip install black",
    settings: { "pyproject.toml": /^\[tool\.black\]/m },
    fix: ["--quiet"],
    // Its cache goes by path, and would only fill up with those of temp directories.
    env: { BLACK_CACHE_DIR: ".git/black" },
    pattern:
      /^error: cannot format (?<path>.+?): (?<message>(?<syntax>Cannot parse).*?): (?<line>\d+):(?<column>\d+)/gm,
    walks: /\.pyi?$/,
    brokenCodes: [1, 2],
  },
  flake8: {
    summary: "lints Python",
    files: { ...PYTHON, include: endings("py") },
    install: "pip install flake8",
    settings: { ".flake8": /^\[flake8\]/m, "setup.cfg": /^\[flake8\]/m, "tox.ini": /^\[flake8\]/m },
    lint: [],
    pattern:
      /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<rule>(?<syntax>E9\d\d)|[A-Z]+\d+) (?<message>.*)$/gm,
    walks: /\.py$/,
    brokenCodes: [2],
  },
  gofmt: {
    summary: "formats Go",
    files: { include: endings("go") },
    detectedBy: { "{go.mod,*.go}": /^/ },
    install: "apt install golang-go",
    fix: ["-w"],
    isStandalone: true,
    versionCommand: ["go", "version"],
  },
  rustfmt: {
    summary: "formats Rust",
    files: { include: endings("rs") },
    install: "rustup component add rustfmt",
    settings: { ...named("rustfmt.toml"), ...named(".rustfmt.toml"), ...named("Cargo.toml") },
    // Given a file by name, it would go on to the modules that the file declares.
    format: ["--emit=stdout"],
    argsFor: rustfmtArguments,
    isStandalone: true,
    pattern: /^error\S*: (?<message>.+)\n *--> (?<path>.+?):(?<line>\d+):(?<column>\d+)$/gm,
  },
  "clang-format": {
    summary: "formats C, C++ and Objective-C",
    files: { include: endings("c h cc hh cpp hpp cxx hxx m mm cu proto") },
    install: "apt install clang-format",
    settings: { ...named(".clang-format"), ...named("_clang-format") },
    fix: ["-i"],
    isStandalone: true,
    brokenCodes: [1],
  },
  shfmt: {
    summary: "formats shell scripts",
    files: SHELL,
    detectedBy: { ".editorconfig": /^(shell_variant|switch_case_indent|binary_next_line)/m },
    install: "apt install shfmt",
    fix: ["-w"],
    walks: /(^|\/)([^./]+|[^./][^/]*\.(sh|bash))$/,
    brokenCodes: [2],
  },
  shellcheck: {
    summary: "lints shell scripts",
    files: SHELL,
    install: "apt install shellcheck",
    settings: { ...named(".shellcheckrc"), ...named("shellcheckrc") },
    // Otherwise it would follow `source` only into files that happen to be in the same commit.
    lint: ["--format=gcc", "--external-sources"],
    pattern:
      /^(?<path>.+?):(?<line>\d+):(?<column>\d+): \w+: (?<message>.+) \[(?<rule>(?<syntax>SC107[23])|SC\d+)\]$/gm,
    tree: true,
    brokenCodes: [2, 3, 4],
  },
};

/** Only npm and pip can be asked for a version by its first digits. */
function pinned(install: string, version: string): string | undefined {
  if (install.startsWith("npm")) return `${install}@${version}`;
  return install.startsWith("pip") ? install.replace(/\S+$/, `'$&==${version}.*'`) : undefined;
}

export const PRESETS: readonly Tool[] = Object.entries(ROWS).map(
  ([name, { summary, detectedBy, files, install, open = commandTool, ...spec }]) => ({
    name,
    summary,
    detectedBy: detectedBy ?? spec.settings,
    defaults: { ...files, "install-hint": `Install it with \`${install}\`.` },
    installCommand: (version) => pinned(install, version),
    open: (context) => asKnown(open(context, { program: [name], ...spec }), context),
  }),
);
