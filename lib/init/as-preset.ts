/** Says whether a command is the same as one of our presets. Any flag that is not listed here means no. */
import type { WrittenOptions } from "../config/options.ts";
import { asData, type Data } from "./project-files.ts";
import type { BuiltInUse, Task } from "./task.ts";

interface Equivalent {
  /** The words that start it. Default: the preset's name. */
  start?: RegExp;
  /** Without one of these it only checks, or prints. */
  writes?: RegExp;
  isLinter?: boolean;
  /** Flags that the preset does not need. One that takes a value is written with `=`. */
  needless?: RegExp;
  /** Flags that work the same among `args`. */
  passed?: RegExp;
  /** The flags, of either kind, that take a value. */
  valued?: RegExp;
  npmPackage?: string;
}

const CACHE = "--cache|--cache-(location|strategy)=.*";
const any = (source: string): RegExp => new RegExp(`^(${source})$`);

const EQUIVALENTS: Record<string, Equivalent> = {
  prettier: {
    writes: any("--write|-w"),
    needless: any(
      `${CACHE}|-u|--ignore-unknown|--no-error-on-unmatched-pattern|-l|--list-different|--log-?level=.*`,
    ),
    passed: any(
      "--(no-semi|single-quote|use-tabs)|--(config|ignore-path|plugin|parser|print-width|tab-width|trailing-comma|prose-wrap|end-of-line)=[^-].*",
    ),
    valued: any(
      "--(config|ignore-path|plugin|parser|print-width|tab-width|trailing-comma|prose-wrap|end-of-line|cache-location|cache-strategy|log-?level)",
    ),
  },
  eslint: {
    npmPackage: "eslint",
    writes: any("--fix"),
    needless: any(
      `${CACHE}|--no-warn-ignored|--no-error-on-unmatched-pattern|--ext=.*|--(no-)?color`,
    ),
    passed: any(
      "--quiet|--no-ignore|--report-unused-disable-directives|(-c|--config|--ignore-path|--ignore-pattern|--rule|--flag)=.*",
    ),
    valued: any(
      "-c|--(config|ignore-path|ignore-pattern|rule|flag|ext|max-warnings|cache-location|cache-strategy)",
    ),
  },
  biome: {
    start: /^(@biomejs\/)?biome check( |$)/,
    npmPackage: "@biomejs/biome",
    writes: any("--write|--apply|--fix"),
    needless: any("--no-errors-on-unmatched|--files-ignore-unknown=true|--colors=.*"),
    passed: any("--unsafe|--error-on-warnings"),
  },
  stylelint: {
    npmPackage: "stylelint",
    writes: any("--fix"),
    needless: any(`${CACHE}|--allow-empty-input|--aei`),
    passed: any("--quiet|(-c|--config|--custom-syntax|--ignore-path)=.*"),
    valued: any(
      "-c|--(config|custom-syntax|ignore-path|max-warnings|cache-location|cache-strategy)",
    ),
  },
  oxfmt: {
    npmPackage: "oxfmt",
    needless: any("--write|--no-error-on-unmatched-pattern"),
    passed: any("(-c|--config|--threads)=.*"),
    valued: any("-c|--config|--threads"),
  },
  oxlint: {
    npmPackage: "oxlint",
    writes: any("--fix"),
    needless: any("--no-error-on-unmatched-pattern"),
    passed: any("--quiet|--deny-warnings|--type-aware|(-c|--config|--threads)=.*"),
    valued: any("-c|--config|--threads|--max-warnings"),
  },
  ruff: {
    start: /^ruff check( |$)/,
    writes: any("--fix"),
    needless: any("--force-exclude|--exit-non-zero-on-fix|--show-fixes"),
    passed: any("--unsafe-fixes|--preview|--(config|(extend-)?(select|ignore)|line-length)=.*"),
    valued: any("--(config|(extend-)?(select|ignore)|line-length)"),
  },
  "ruff-format": {
    start: /^ruff format( |$)/,
    needless: any("--force-exclude"),
    passed: any("--preview|--(config|line-length)=.*"),
    valued: any("--config|--line-length"),
  },
  black: {
    needless: any("-q|--quiet"),
    passed: any(
      "-S|-C|--(skip-string-normalization|skip-magic-trailing-comma|preview|safe|fast)|(-l|-t|--line-length|--target-version|--config)=.*",
    ),
    valued: any("-l|-t|--(line-length|target-version|config)"),
  },
  isort: {
    needless: any("-q|--quiet|--filter-files"),
    passed: any("(-l|--line-length|--profile)=.*"),
    valued: any("-l|--line-length|--profile"),
  },
  flake8: {
    isLinter: true,
    passed: any("--(max-line-length|max-complexity|(extend-)?(select|ignore)|config)=.*"),
    valued: any("--(max-line-length|max-complexity|(extend-)?(select|ignore)|config)"),
  },
  gofmt: { writes: any("-w"), needless: any("-l"), passed: any("-s") },
  rustfmt: { passed: any("--edition=.*"), valued: any("--edition") },
  "clang-format": {
    writes: any("-i"),
    needless: any("--?style=file"),
    passed: any("--?(fallback-)?style=.*"),
  },
  shfmt: {
    writes: any("-w|--write"),
    needless: any("-l|--list"),
    passed: any("-(s|ci|bn|sr|kp|fn)|(-i|--indent|-ln)=.*"),
    valued: any("-i|--indent|-ln"),
  },
  shellcheck: {
    isLinter: true,
    needless: any("-x|--external-sources"),
    passed: any("(-S|-e|-s|--severity|--exclude|--shell)=.*"),
    valued: any("-S|-e|-s|--(severity|exclude|shell)"),
  },
};

const RUNNER = /^(npx( --no(-install)?| --yes| -y)?|bunx|(npm|pnpm|yarn) exec|pnpm|yarn)( --)? /;

/** `manifest` is the package.json where the command runs. */
export function asPreset(
  { words, hook, keepsChanges }: Task,
  manifest: Data,
): BuiltInUse | undefined {
  if (hook !== "pre-commit" || words.at(-1) !== "{files}") return undefined;
  const [runner = ""] = RUNNER.exec(words.join(" ")) ?? [];
  const [program = "", ...given] = words.slice(
    runner.split(" ").length - 1,
    words.at(-2) === "--" ? -2 : -1,
  );
  // `yarn eslint` runs a script of that name, if there is one.
  if (/^(pnpm|yarn) $/.test(runner) && asData(manifest.scripts)?.[program]) return undefined;
  const line = [program.replace(/^(\.\/)?node_modules\/\.bin\//, ""), ...given].join(" ");

  for (const [name, equivalent] of Object.entries(EQUIVALENTS)) {
    const { start = new RegExp(`^${name}( |$)`), isLinter, npmPackage } = equivalent;
    const [matched] = start.exec(line) ?? [];
    if (!matched || !(keepsChanges || isLinter)) continue;
    // npx downloads a program that the project does not have.
    const dependencies = { ...asData(manifest.dependencies), ...asData(manifest.devDependencies) };
    if (/^(npx|bunx)/.test(runner) && npmPackage && !(npmPackage in dependencies)) return undefined;
    const options = optionsFor(equivalent, given.slice(matched.trim().split(" ").length - 1));
    return options && { name, options };
  }
  return undefined;
}

function optionsFor(
  { writes, needless, passed, valued }: Equivalent,
  given: readonly string[],
): WrittenOptions | undefined {
  const args: string[] = [];
  let isWriting = !writes;
  let isStrict = false;
  for (let i = 0; i < given.length; i++) {
    const words = given.slice(i, valued?.test(given[i] ?? "") ? ++i + 1 : i + 1);
    const flag = words.join("=");
    if (writes?.test(flag)) isWriting = true;
    else if (flag === "--max-warnings=0") isStrict = true;
    else if (needless?.test(flag)) continue;
    else if (passed?.test(flag)) args.push(...words);
    else return undefined;
  }
  return isWriting
    ? { ...(args.length > 0 && { args }), ...(isStrict && { "on-warn": "fail" }) }
    : undefined;
}
