/** What is known of a command from its words: that it only checks, or that it only rewrites the files that it is given. */
import { posix } from "node:path";
import { baseName, directoryOf } from "../system/paths.ts";
import { splitWords } from "../system/text.ts";
import { asData, type Data, type ProjectFiles } from "./project-files.ts";

export type CommandKind = "check" | "fixer";

const LAUNCHERS =
  /^((\w+=\S*|cross-env|env|pnpm (-[CF]|--(dir|filter))[ =]\S+ exec|npx|pnpx|bunx|uvx|(npm|pnpm|yarn|bun|bundle) (exec|x|dlx)|(uv|poetry|pipenv|pdm) run|python3? -m|pnpm|yarn|bun|--[\w-]*|-y) )*/;

/** These write files only with one of `WRITES`. */
const CHECKS =
  /^(eslint(_d)?|oxlint|xo|standard|stylelint|prettier|biome (check|lint|format|ci)|markdownlint(-cli2)?|textlint|remark|secretlint|commitlint|cspell|typos|codespell|knip|publint|ls-lint|madge|depcheck|editorconfig-checker|svelte-check|astro check|(next|ng) lint|deno (lint|check|test)|tsc-files|jest|vitest|mocha|ava|node --test|ruff check|flake8|pylint|mypy|pyright|bandit|pytest|yamllint|actionlint|hadolint|shellcheck|shfmt|gitleaks|go (vet|test)|gofmt|gofumpt|goimports|golangci-lint run|staticcheck|cargo (check|clippy|test)|clang-format|rubocop|standardrb|rspec|haml-lint|erb_?lint|phpstan|psalm|phpcs|phpunit|swiftlint|tflint|buf (lint|format)|dprint check|taplo (check|lint)|sqlfluff lint|autoflake|autopep8|yapf)( |$)/;
const WRITES =
  /^(--(fix|fix-only|write|write-changes|apply(-unsafe)?|auto-?correct(-all)?|in-place)(=true)?|-[aAwi]|-[ls]?w[ls]?)$/;
/** These write files unless they have one of `ONLY_CHECKS`. */
const FIXERS =
  /^(oxfmt|sort-package-json|(dprint|deno|taplo|terraform|tofu) (fmt|format)|black|isort|ruff format|pyupgrade|rustfmt|stylua|pint|php-cs-fixer fix|phpcbf|sqlfluff (fix|format)|mix format|dart format|swiftformat|cargo fmt)( |$)/;
const ONLY_CHECKS = /^(--?check(-only)?|--(dry-run|diff|test|list-different|lint))$/;
/** With these, a check writes more than its own files. */
const WRITES_OTHERS = /^(-u|-o|--(update.*|output.*|coverage.*|prune-suppressions|suppress-.*))$/;
/** A directory or a glob. */
const MANY_FILES = /^\.$|\*|\/$|^(src|lib|app)$/;
const RUNS_SCRIPT = /^(?:npm|pnpm|yarn|bun)(?: run(?:-script)?)?(?: -s| --silent)? (\S+)(.*)/s;
const MAX_DEPTH = 4;

/** What a command finds in the directory where it starts. */
export interface CommandSettings {
  /** The package.json whose scripts it may start. */
  manifest: Data;
  /** The names of the TypeScript configs that have `noEmit`. */
  noEmitConfigs?: readonly string[];
}

export function kindOfCommand(
  words: readonly string[],
  settings: CommandSettings,
): CommandKind | undefined {
  const isShell = /^(ba)?sh$/.test(words[0] ?? "") && /^-e?c$/.test(words[1] ?? "");
  return kindOfLine(isShell ? (words[2] ?? "") : words.join(" "), settings, 0);
}

function kindOfLine(
  line: string,
  settings: CommandSettings,
  depth: number,
): CommandKind | undefined {
  const commands = line.trim().split(/\s*&&\s*/);
  if (depth > MAX_DEPTH || /[;&|<>`\n]|\$\(/.test(commands.join(" "))) return undefined;
  const there = /(^|\s)(cd|-[CF]|--(dir|filter))[ =]/.test(line)
    ? { manifest: settings.manifest }
    : settings;
  const kinds = commands
    .filter((command) => !command.startsWith("cd "))
    .map((command) => kindOfOne(command, there, depth));
  if (kinds.length === 1) return kinds[0];
  // In a list, only the last command gets the files, and a fixer before it may change any.
  return kinds.length > 0 && kinds.every((kind) => kind === "check") ? "check" : undefined;
}

function kindOfOne(
  command: string,
  settings: CommandSettings,
  depth: number,
): CommandKind | undefined {
  const [, name = "", rest = ""] = RUNS_SCRIPT.exec(command) ?? [];
  const scripts = asData(settings.manifest.scripts) ?? {};
  if (typeof scripts[name] === "string")
    return (scripts[`pre${name}`] ?? scripts[`post${name}`])
      ? undefined
      : kindOfLine(scripts[name] + rest, settings, depth + 1);

  const [program = "", ...args] = splitWords(command.replace(LAUNCHERS, ""));
  const line = [baseName(program), ...args].join(" ");
  const has = (flags: RegExp): boolean => args.some((arg) => flags.test(arg));
  if (/^((vue-)?tsc|tsgo)( |$)/.test(line)) {
    // With any other argument, the config may not count.
    const [isPlain, config = "tsconfig.json"] =
      /^\S+(?: (?:-p|--project) (?:\.\/)?(\S+))?$/.exec(line) ?? [];
    return has(/^--noEmit$/i) || (isPlain && settings.noEmitConfigs?.includes(config))
      ? "check"
      : undefined;
  }
  if (has(WRITES_OTHERS)) return undefined;
  // A fixer that is also given a directory or a glob changes more than its files.
  const fixer = has(MANY_FILES) ? undefined : "fixer";
  if (FIXERS.test(line)) return has(ONLY_CHECKS) ? "check" : fixer;
  if (!CHECKS.test(line)) return undefined;
  return !has(WRITES) ? "check" : /^(cargo|golangci-lint|knip)/.test(line) ? undefined : fixer;
}

/** The commands of some shell code, with those of the package's scripts in the place of their calls. */
export function commandsOf(code: string, manifest: Data, depth = 0): string[] {
  return code.split(/[;&|\n]+/).flatMap((command) => {
    const [, name = "", rest = ""] = RUNS_SCRIPT.exec(command.trim().replace(/\s+/g, " ")) ?? [];
    const script = asData(manifest.scripts)?.[name];
    return typeof script === "string" && depth <= MAX_DEPTH
      ? commandsOf(script + rest, manifest, depth + 1)
      : command.trim();
  });
}

/** Whether one command is known to rewrite files, whichever those are. */
export function rewritesFiles(command: string): boolean {
  const [program = "", ...args] = command.replace(LAUNCHERS, "").split(/\s+/);
  const line = [baseName(program), ...args].join(" ");
  return FIXERS.test(line)
    ? !args.some((arg) => ONLY_CHECKS.test(arg))
    : CHECKS.test(line) && args.some((arg) => WRITES.test(arg));
}

/** Whether one command is known to rewrite a directory or a glob, whichever files it is also given. */
export const rewritesManyFiles = (command: string): boolean =>
  rewritesFiles(command) && splitWords(command).some((word) => MANY_FILES.test(word));

/** The names of the TypeScript configs in a directory with which tsc only checks. */
export async function noEmitConfigsIn(
  projectFiles: ProjectFiles,
  directory: string,
): Promise<string[]> {
  // These files have comments, so they are searched and not parsed.
  async function hasNoEmit(path: string, depth: number): Promise<boolean> {
    const text = (await projectFiles.read(path)).replace(/^\s*(\/\/.*|\/\*[^]*?\*\/)/gm, "");
    const own = /"noEmit"\s*:\s*(true|false)/.exec(text)?.[1];
    const base = /"extends"\s*:\s*"(\.[^"]*?)(\.json)?"/.exec(text)?.[1];
    if (own || !base || depth > MAX_DEPTH) return own === "true";
    return hasNoEmit(posix.join(directoryOf(path), `${base}.json`), depth + 1);
  }
  const names: string[] = [];
  for (const path of projectFiles.paths.filter((each) => /(^|\/)tsconfig[^/]*\.json$/.test(each)))
    if (directoryOf(path) === directory && (await hasNoEmit(path, 0))) names.push(baseName(path));
  return names;
}
