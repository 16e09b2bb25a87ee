/**
 * A program that writes to a pipe leaves its colours out. FORCE_COLOR would bring the colours back, but the
 * variable also reaches every program that a generator starts, and could change a file. So each known program
 * is asked for colours in its own way, and then behaves as in a terminal.
 */
import type { Tree } from "../../git/tree.ts";
import { baseName } from "../../system/paths.ts";
import { splitWords } from "../../system/text.ts";
import { scriptsFor } from "../node-packages.ts";

export interface ColorRequest {
  /** Arguments to add at the end of the command. */
  args?: readonly string[];
  env?: Readonly<Record<string, string>>;
}

/**
 * Vitest uses colours without being asked. tsc has colours only in a format whose findings are harder to
 * parse.
 */
const REQUESTS = new Map<string, ColorRequest>([
  ["ava", { args: ["--color"] }],
  ["biome", { args: ["--colors=force"] }],
  ["cargo", { env: { CARGO_TERM_COLOR: "always" } }],
  ["eslint", { args: ["--color"] }],
  ["jest", { args: ["--colors"] }],
  ["mocha", { args: ["--color"] }],
  ["mypy", { env: { MYPY_FORCE_COLOR: "1" } }],
  ["phpunit", { args: ["--colors=always"] }],
  ["pytest", { args: ["--color=yes"] }],
  ["rspec", { args: ["--force-color"] }],
  ["rubocop", { args: ["--color"] }],
  ["ruff", { env: { CLICOLOR_FORCE: "1" } }],
  ["shellcheck", { args: ["--color=always"] }],
  ["stylelint", { args: ["--color"] }],
]);

const LAUNCHER =
  /^(npx( --no-install| --no| -y| --yes)*|bundle exec|(pnpm|yarn)( exec)?|bunx|(uv|poetry|pipenv) run|python[\d.]* -m|cross-env|\w+=\S*) /;
/**
 * With one of these words, no colour is asked for: the user has chosen, or the report goes into a file, or a
 * flag at the end would be read as a name.
 */
const LEAVE_ALONE = /^(--(no-|force-)?colou?rs?(=|$)|-o$|--out|--$|(NO|FORCE)_COLOR=)/;
const SCRIPT_CALL =
  /^(?<manager>npm|pnpm|yarn|bun) (?<run>run(-script)? )?(?<script>[^-\s]\S*)(?<rest> .*)?$/s;

export async function colorRequestFor(
  words: readonly string[],
  staged: Tree,
  cwd: string,
): Promise<ColorRequest> {
  const { manager, run, script = "", rest = "" } = SCRIPT_CALL.exec(words.join(" "))?.groups ?? {};
  // `bun test` is Bun's own test runner, and npm has commands of its own too.
  const mayBeScript = !!run || (manager === "npm" ? script === "test" : manager !== "bun");
  // A flag of npm's own, such as --workspace, may lead to another package's script.
  if (manager === "npm" && /^ (?!--( |$))/.test(rest.replace(/^ (-s|--silent)\b/, ""))) return {};
  const line = manager && mayBeScript ? (await scriptsFor(staged, cwd)).get(script) : undefined;
  if (line === undefined) return requestOf(words);
  // Arguments go to the last command of a script. A variable would reach the other commands too.
  const commands = line.split("&&");
  const last = commands.at(-1) ?? "";
  if (/[|;<>&`#\n()]/.test(last)) return {};
  const hasDashes = / --( |$)/.test(rest);
  const { args, env } = requestOf(splitWords(last + rest.replace(/ --(?= |$)/, "")));
  if (hasDashes && manager !== "npm") return {};
  return {
    args: args && manager === "npm" && !hasDashes ? ["--", ...args] : args,
    env: commands.length === 1 ? env : undefined,
  };
}

function requestOf(words: readonly string[]): ColorRequest {
  if (words.some((word) => LEAVE_ALONE.test(word))) return {};
  let line = words.join(" ");
  while (LAUNCHER.test(line)) line = line.replace(LAUNCHER, "");
  return REQUESTS.get(baseName(line.split(" ", 1)[0] ?? "")) ?? {};
}
