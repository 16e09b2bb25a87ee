/** What is known of a command from its words: that it only checks, or that it only rewrites the files that it is given. */
import { baseName } from "../system/paths.ts";
import { splitWords } from "../system/text.ts";
import { asData, type Data } from "./project-files.ts";

export type CommandKind = "check" | "fixer";

const LAUNCHERS =
  /^((\w+=\S*|cross-env|env|npx|pnpx|bunx|uvx|(npm|pnpm|yarn|bun|bundle) (exec|x|dlx)|(uv|poetry|pipenv|pdm) run|python3? -m|pnpm|yarn|bun|--[\w-]*|-y) )*/;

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
const MAX_DEPTH = 4;

/** `manifest` is the package.json whose scripts the command may start. */
export function kindOfCommand(words: readonly string[], manifest: Data): CommandKind | undefined {
  const isShell = /^(ba)?sh$/.test(words[0] ?? "") && /^-e?c$/.test(words[1] ?? "");
  return kindOfLine(isShell ? (words[2] ?? "") : words.join(" "), manifest, 0);
}

function kindOfLine(line: string, manifest: Data, depth: number): CommandKind | undefined {
  const commands = line.trim().split(/\s*&&\s*/);
  if (depth > MAX_DEPTH || /[;&|<>`\n]|\$\(/.test(commands.join(" "))) return undefined;
  const kinds = commands
    .filter((command) => !command.startsWith("cd "))
    .map((command) => kindOfOne(command, manifest, depth));
  if (kinds.length === 1) return kinds[0];
  // In a list, only the last command gets the files, and a fixer before it may change any.
  return kinds.length > 0 && kinds.every((kind) => kind === "check") ? "check" : undefined;
}

function kindOfOne(command: string, manifest: Data, depth: number): CommandKind | undefined {
  const [, name = "", rest = ""] =
    /^(?:npm|pnpm|yarn|bun)(?: run(?:-script)?)?(?: -s| --silent)? (\S+)(.*)/s.exec(command) ?? [];
  const scripts = asData(manifest.scripts) ?? {};
  if (typeof scripts[name] === "string")
    return (scripts[`pre${name}`] ?? scripts[`post${name}`])
      ? undefined
      : kindOfLine(scripts[name] + rest, manifest, depth + 1);

  const [program = "", ...args] = splitWords(command.replace(LAUNCHERS, ""));
  const line = [baseName(program), ...args].join(" ");
  const has = (flags: RegExp): boolean => args.some((arg) => flags.test(arg));
  if (/^(vue-)?tsc |^tsgo /.test(line)) return has(/^--noEmit$/i) ? "check" : undefined;
  if (has(WRITES_OTHERS)) return undefined;
  // A fixer that is also given a directory or a glob changes more than its files.
  const fixer = has(/^\.$|\*|\/$|^(src|lib|app)$/) ? undefined : "fixer";
  if (FIXERS.test(line)) return has(ONLY_CHECKS) ? "check" : fixer;
  if (!CHECKS.test(line)) return undefined;
  return !has(WRITES) ? "check" : /^(cargo|golangci-lint|knip)/.test(line) ? undefined : fixer;
}
