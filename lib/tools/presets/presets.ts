/** Programs that are turned on by name. Each is one row. */
import type { WrittenOptions } from "../../config/options.ts";
import type { CommandSpec } from "../../runner/commands/spec.ts";
import { commandSteps } from "../../runner/commands/steps.ts";
import { eslintSteps } from "../eslint/index.ts";
import { parseEslintJson } from "../eslint/results.ts";
import type { Tool } from "../tool.ts";
import { editionArguments } from "./cargo.ts";

interface Preset extends Omit<CommandSpec, "program">, Pick<Tool, "summary" | "detectedBy"> {
  /** The options `include` and `shebang`. */
  files: WrittenOptions;
  install: string;
  /** For a program that is not simply called by its command. */
  steps?: typeof commandSteps;
}

const endings = (list: string): string[] => list.split(" ").map((ending) => `*.${ending}`);
const configs = (stem: string): string[] =>
  ["js", "mjs", "cjs", "ts", "mts", "cts"].map((ending) => `${stem}.config.${ending}`);

const SCRIPTS = "js jsx mjs cjs ts tsx mts cts vue svelte astro";
const PYTHON = { include: endings("py pyi"), shebang: ["python"] };
const SHELL = { include: endings("sh bash"), shebang: ["sh", "bash", "dash", "ksh", "mksh"] };
const BIOME = ["check", "--no-errors-on-unmatched", "--files-ignore-unknown=true"];

const ROWS: Record<string, Preset> = {
  eslint: {
    summary: "fixes, then judges, JavaScript and TypeScript",
    files: { include: endings(SCRIPTS), shebang: ["node"] },
    detectedBy: { "eslint.config.*": /^/, ".eslintrc*": /^/, "package.json": /"eslintConfig"/ },
    install: "npm install --save-dev eslint",
    npmPackage: "eslint",
    fix: ["--fix"],
    lint: ["--format=json"],
    parse: parseEslintJson,
    steps: eslintSteps,
    roots: configs("eslint"),
    tree: true,
    needsUtf8: true,
    brokenCodes: [2],
  },
  biome: {
    summary: "formats, fixes and judges JavaScript, JSON and CSS",
    files: { include: endings(`${SCRIPTS} json jsonc css graphql gql html`) },
    detectedBy: { "biome.{json,jsonc}": /^/ },
    install: "npm install --save-dev @biomejs/biome",
    npmPackage: "@biomejs/biome",
    fix: [...BIOME, "--write"],
    lint: [...BIOME, "--reporter=github", "--max-diagnostics=none"],
    pattern:
      /^::(?<severity>\w+) title=(?<rule>(?<fatal>parse)|[^,]+),file=(?<path>.+?),line=(?<line>\d+),endLine=\d+,col=(?<column>\d+),endColumn=\d+::(?<message>.*)$/gm,
    roots: ["biome.json", "biome.jsonc"],
    tree: true,
    needsUtf8: true,
  },
  stylelint: {
    summary: "fixes, then judges, style sheets",
    files: { include: endings("css scss less") },
    detectedBy: { "{.stylelintrc*,stylelint.config.*}": /^/, "package.json": /"stylelint": *\{/ },
    install: "npm install --save-dev stylelint",
    npmPackage: "stylelint",
    fix: ["--fix", "--allow-empty-input"],
    lint: ["--formatter=unix", "--allow-empty-input"],
    pattern:
      /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>.+?)(?: \((?<rule>(?<fatal>CssSyntaxError)|[\w/@-]+)\))? \[(?<severity>\w+)\]$/gm,
    roots: [".stylelintrc", ".stylelintrc.json", ".stylelintrc.yml", ...configs("stylelint")],
    tree: true,
    needsUtf8: true,
    brokenCodes: [1, 64, 78],
  },
  black: {
    summary: "formats Python",
    files: PYTHON,
    detectedBy: { "pyproject.toml": /^\[tool\.black\]/m },
    install: "pip install black",
    fix: ["--quiet"],
    // Its cache goes by path, and would only fill up with those of snapshots.
    env: { BLACK_CACHE_DIR: ".git/black" },
    pattern:
      /^error: cannot format (?<path>.+?): (?<message>Cannot parse.*?): (?<line>\d+):(?<column>\d+)/gm,
    roots: ["pyproject.toml"],
    walks: /\.pyi?$/,
    brokenCodes: [1, 2],
  },
  flake8: {
    summary: "judges Python",
    files: { ...PYTHON, include: endings("py") },
    detectedBy: { "{.flake8,setup.cfg,tox.ini}": /^\[flake8\]/m },
    install: "pip install flake8",
    lint: [],
    pattern:
      /^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<rule>(?<fatal>E9\d\d)|[A-Z]+\d+) (?<message>.*)$/gm,
    roots: [".flake8", "setup.cfg", "tox.ini"],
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
    detectedBy: { "{Cargo,rustfmt,.rustfmt}.toml": /^/ },
    install: "rustup component add rustfmt",
    // Given a file by name, it would go on to the modules that the file declares.
    format: ["--emit=stdout"],
    argsFor: editionArguments,
    isStandalone: true,
    pattern: /^error\S*: (?<message>.+)\n *--> (?<path>.+?):(?<line>\d+):(?<column>\d+)$/gm,
    roots: ["rustfmt.toml", ".rustfmt.toml", "Cargo.toml"],
  },
  "clang-format": {
    summary: "formats C, C++ and Objective-C",
    files: { include: endings("c h cc hh cpp hpp cxx hxx m mm cu proto") },
    detectedBy: { "{.,_}clang-format": /^/ },
    install: "apt install clang-format",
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
    walks: /(^|\/)[^./]+(\.sh|\.bash)?$/,
    brokenCodes: [2],
  },
  shellcheck: {
    summary: "judges shell scripts",
    files: SHELL,
    detectedBy: { "{.,}shellcheckrc": /^/ },
    install: "apt install shellcheck",
    // Otherwise it would follow `source` only into files that happen to be in the same commit.
    lint: ["--format=gcc", "--external-sources"],
    pattern:
      /^(?<path>.+?):(?<line>\d+):(?<column>\d+): \w+: (?<message>.+) \[(?<rule>(?<fatal>SC107[23])|SC\d+)\]$/gm,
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
  ([name, { summary, detectedBy, files, install, steps = commandSteps, ...spec }]) => ({
    name,
    summary,
    detectedBy,
    defaults: { ...files, "install-hint": `Install it with \`${install}\`.` },
    installCommand: (version) => pinned(install, version),
    open: (context) => steps(context, { program: [name], ...spec }),
  }),
);
