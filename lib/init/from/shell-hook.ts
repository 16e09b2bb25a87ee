/** A hook that is lines of shell, as under husky and simple-git-hooks. */
import { posix } from "node:path";
import { callsTidyhook, LEFTHOOK_FILES } from "../../install/managers.ts";
import { shellQuote } from "../../system/text.ts";
import type { ProjectFiles } from "../project-files.ts";
import { type Task, type Translation, wordsOfLine } from "../task.ts";
import { joinPrefix, launchOf, lintStagedCallOf } from "./lint-staged-call.ts";

export interface ShellHook {
  script: string;
  place: Pick<Task, "hook" | "cwd"> & Partial<Task>;
  /** Whether the shell stops at the first command that fails, as with `sh -e`. */
  stopsAtFailure: boolean;
  shell?: string;
}

const HUSKY_SETUP = /^([ \t]*)(\.|source) .*husky\.sh"?[ \t]*$/gm;
const COMMENT = /^\s*(#.*)?$/;
const SAYS_NOTHING = /^\s*((echo|printf)\b[^|>&`(]*|true|:|cd \S+|exit 0|exit \$\?)\s*$/;
const NOT_SEPARABLE =
  /^\s*(if|then|for|while|until|case|function|export|unset|exit(?! 0\s*$(?![^]))|trap|set|eval|source|\.|\{|\})(\s|$)|^\s*\w+(=\S*\s*$|=["'$(]|\(\))|[\\|&{(]\s*$|<<|\$\?|(\|\||&&|;) *(exit(?! [1-9]\d*\s*$)|export|source|\.)(\s|$)|\bcd +\S*[$~`-]/m;
/** Git's hook is tidyhook's from now on. */
const CALLS_HOOK =
  /\.git\/hooks\b|(git-(common-)?dir\)|GIT_DIR\}?)"?\/hooks|--git-path hooks|\bgit hook run\b|(^|[\s/])tidyhook(\.js)? /;
/** One command of a line, up to an operator that is not in quotes. */
const COMMAND = /(?:'[^']*'|"(?:\\.|[^"\\])*"|>&\d|[^&|;()\n])+/g;
const KEYWORDS = /^\s*(?:(?:if|elif|then|do|else|!|\{)\s+)*/;
const MAX_DEPTH = 4;

/** Adds the commands of one hook, and its calls of lint-staged, in their order. */
export async function addShellHook(
  translation: Translation,
  projectFiles: ProjectFiles,
  { script, place, stopsAtFailure, shell = "sh" }: ShellHook,
): Promise<void> {
  const { hook } = place;
  if (callsTidyhook(script, hook)) return;
  const stops = stopsAtFailure || /^\s*set -\w*e|^#!.* -\w*e/m.test(script);
  const all = script
    .replace(/(-E|--env) (HUSKY_)?GIT_PARAMS|\$(HUSKY_)?GIT_PARAMS/g, (text) =>
      text.startsWith("-") ? '--edit "$1"' : '"$@"',
    )
    // Within an `if`, something has to take its place.
    .replace(HUSKY_SETUP, (_, indent: string) => indent && `${indent}:`)
    .split(/\r?\n/);
  const code = all.filter((line) => !COMMENT.test(line));
  const hasPipe = /[^|]\|[^|]/.test(code.join());
  const setsOptions = hasPipe ? /^set -[eux]+$/ : /^set( -[eux]+| -[eux]*o pipefail)+$/;
  const lines = code.filter((line) => !setsOptions.test(line));
  const body = lines.join("\n");
  const isSeparable =
    !NOT_SEPARABLE.test(body) &&
    lines.every((line) => !/["']/.test(line.replace(/\\.|'[^']*'|"(\\.|[^"\\])*"/g, "")));

  function isLeftOut(text: string, what: string): boolean {
    const reason = CALLS_HOOK.test(text)
      ? "it would call tidyhook from within tidyhook"
      : /\$\{?0\b|BASH_SOURCE/.test(text)
        ? "it depends on its own path"
        : text.includes("/dev/tty") &&
          "it asks questions, and a tool's output is not shown while it runs";
    if (reason)
      translation.leaveOut(
        what,
        reason,
        "keep it as a hook file, and use `tidyhook install --chain`",
      );
    return !!reason;
  }

  const add = (words: string[], name = place.name): void =>
    // Whatever a line passes to `git add` is committed.
    translation.add({ effect: "stage", ...place, name, words });

  /** Whether a command starts lint-staged, also through the scripts of a package. */
  async function reachesLintStaged(command: string, cwd: string, depth = 0): Promise<boolean> {
    const launch = await launchOf(projectFiles, command.replace(KEYWORDS, ""), cwd);
    if (hook !== "pre-commit" || depth > MAX_DEPTH) return false;
    if (launch.script === undefined) return !!lintStagedCallOf(launch, 0);
    return hasLintStaged(launch.script, launch.cwd, depth + 1);
  }

  async function hasLintStaged(text: string, start: string, depth = 0): Promise<boolean> {
    let cwd = start;
    for (const command of text.match(COMMAND) ?? []) {
      cwd = afterCd(command, cwd) ?? cwd;
      if (await reachesLintStaged(command, cwd, depth)) return true;
    }
    return false;
  }

  async function addLintStaged(command: string, cwd: string): Promise<void> {
    const launch = await launchOf(projectFiles, command.replace(KEYWORDS, ""), cwd);
    if (launch.script !== undefined) {
      const args = launch.words.slice(1).filter((word) => word !== "--");
      await addLine([...launch.variables, launch.script, ...args].join(" "), launch.cwd);
      return;
    }
    const found = lintStagedCallOf(launch, translation.tasks.length);
    if (!found) return;
    translation.lintStagedCalls.push({
      ...found.call,
      options: place.options,
      env: (place.env ?? found.call.env) && { ...place.env, ...found.call.env },
    });
    for (const flag of found.unknown)
      translation.leaveOut(
        `lint-staged's ${flag}`,
        "tidyhook has no such option; its tools get the staged files",
        "`tidyhook check --since`, for other changes",
      );
  }

  /** A script that stays in one piece. Its calls of lint-staged are taken out, and come after it. */
  async function addWhole(text: string, start: string, flags: string): Promise<void> {
    const calls: [command: string, cwd: string][] = [];
    let [rest, cwd] = [text, start];
    for (const command of text.match(COMMAND) ?? []) {
      cwd = afterCd(command, cwd) ?? cwd;
      if (!(await reachesLintStaged(command, cwd))) continue;
      calls.push([command, cwd]);
      rest = rest.replace(command, `${KEYWORDS.exec(command)?.[0] ?? ""}true `);
    }
    if (!isLeftOut(rest, `the ${hook} hook`))
      add([shell, flags, from(start, rest)], place.name ?? hook);
    if (calls.length > 0)
      translation.leaveOut(
        "the shell code around lint-staged",
        "its tools now always run, after the rest of the script and without its variables",
        "`SKIP=name` for one commit, `env`, and the order of `tools`",
      );
    for (const [command, directory] of calls) await addLintStaged(command, directory);
  }

  const from = (cwd: string, text: string): string =>
    cwd === place.cwd
      ? text
      : `cd ${shellQuote(posix.relative(`/${place.cwd}`, `/${cwd}`))} && ${text}`;

  /** Returns the directory in which the next line starts. */
  async function addLine(given: string, start: string): Promise<string> {
    const line = given.trim().replace(/ *\|\| *exit [1-9]\d*$|;$/, "");
    const [, inner] = /^\(([^()]*)\)$/.exec(line) ?? [];
    if (inner) return addLine(inner, start).then(() => start);
    const commands = line.match(COMMAND) ?? [];
    const isChain = commands.join("&&") === line;
    const calls = await hasLintStaged(line, start);
    if (calls && !isChain) await addWhole(line, start, "-c");
    let cwd = start;
    for (const command of commands) {
      if (calls && isChain)
        if (await reachesLintStaged(command, cwd)) await addLintStaged(command, cwd);
        else addCommand(command.trim(), cwd);
      if (!line.includes("(")) cwd = afterCd(command, cwd) ?? cwd;
    }
    if (!calls) addCommand(line, start);
    return cwd;
  }

  function addCommand(line: string, cwd: string): void {
    if ((SAYS_NOTHING.test(line) && !line.includes(";")) || isLeftOut(line, `\`${line}\``)) return;
    // lefthook's jobs are translated from its own config.
    const runsLefthook = new RegExp(`^([\\w -]+ )?lefthook run ${hook}( "?\\$[@1]"?)?$`).test(line);
    if (runsLefthook && LEFTHOOK_FILES.some((name) => projectFiles.has(name))) return;
    const words = wordsOfLine(from(cwd, line), hook);
    add(words[0] === "sh" && words[1] === "-c" ? words.with(0, shell) : words);
  }

  if (!isSeparable) {
    // In a here-document, empty lines and those with `#` are text.
    const whole = (body.includes("<<") ? all : code).join("\n").trim();
    return addWhole(whole, place.cwd, stopsAtFailure || /^#!.* -\w*e/.test(script) ? "-ec" : "-c");
  }
  let cwd = place.cwd;
  for (const line of lines) cwd = await addLine(line, cwd);
  if (
    !stops &&
    lines.slice(0, -1).some((line) => !SAYS_NOTHING.test(line) && !/\|\| *exit/.test(line))
  )
    translation.notes.push(
      `Only the last line of the ${hook} hook could make it fail. Now each can; \`on-fail: warn\` takes that back.`,
    );
}

function afterCd(command: string, cwd: string): string | undefined {
  const directory = /^\s*cd +["']?([^\s"'$`]+)["']?\s*$/.exec(command)?.[1];
  return directory && joinPrefix(cwd, directory);
}
