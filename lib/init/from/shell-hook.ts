/** A hook that is lines of shell, as under husky and simple-git-hooks. */
import { posix } from "node:path";
import { callsTidyhook, LEFTHOOK_FILES } from "../../install/managers.ts";
import { shellQuote } from "../../system/text.ts";
import { manifestFor } from "../assemble.ts";
import { commandsOf, rewritesFiles } from "../known-commands.ts";
import type { ProjectFiles } from "../project-files.ts";
import type { LintStagedCall, Task, Translation } from "../task.ts";
import { joinPrefix, launchOf, lintStagedCallOf } from "./lint-staged-call.ts";
import {
  COMMAND,
  exportedBy,
  isChain,
  taskOfLine,
  withoutOrTrue,
  withVariables,
} from "./shell-line.ts";
import { areSeparable, linesThatRan } from "./shell-script.ts";

export interface ShellHook {
  script: string;
  place: Pick<Task, "hook" | "cwd"> & Partial<Task>;
  /** Assignments for all of the script, in the words of the shell. */
  variables?: readonly string[];
  /** Whether the shell stops at the first command that fails, as with `sh -e`. */
  stopsAtFailure: boolean;
  shell?: string;
}

/** What a command gets from the shell code before and around it. */
interface ShellState extends Pick<LintStagedCall, "cwd" | "options" | "direnv"> {
  variables: readonly string[];
}

const HUSKY_SETUP = /^([ \t]*)(\.|source) .*husky\.sh"?[ \t]*$/gm;
/** The lines of `git lfs install`. Our hooks call LFS by themselves. */
const LFS_LINE = /^([ \t]*)(command -v git-lfs .*\}|git lfs (pre-push|post-\w+) \S+)[ \t]*$/gm;
const SAYS_NOTHING = /^\s*((echo|printf)\b[^|>&`(]*|true|:|cd \S+|exit 0|exit \$\?)\s*$/;
/** Git's hook is tidyhook's from now on. */
const CALLS_HOOK =
  /\.git\/hooks\b|(git-(common-)?dir\)|GIT_DIR\}?)"?\/hooks|--git-path hooks|\bgit hook run\b|(^|[\s/])tidyhook(\.js)? /;
const KEYWORDS = /^\s*(?:(?:if|elif|then|do|else|!|\{)\s+)*/;
const MAX_DEPTH = 4;

/** Adds the commands of one hook, and its calls of lint-staged, in their order. */
export async function addShellHook(
  translation: Translation,
  projectFiles: ProjectFiles,
  { script, place, variables = [], stopsAtFailure, shell = "sh" }: ShellHook,
): Promise<void> {
  const { hook } = place;
  if (callsTidyhook(script, hook)) return;
  const stops = stopsAtFailure || /^\s*set -\w*e|^#!.* -\w*e/m.test(script);
  const all = script
    .replace(/(-E|--env) (HUSKY_)?GIT_PARAMS|\$(HUSKY_)?GIT_PARAMS/g, (text) =>
      text.startsWith("-") ? '--edit "$1"' : '"$@"',
    )
    // Within an `if`, something has to take the place of these.
    .replace(LFS_LINE, (_, indent: string) => indent && `${indent}:`)
    .replace(HUSKY_SETUP, (_, indent: string) => indent && `${indent}:`)
    .split(/\r?\n/);
  const code = linesThatRan(translation, all);
  const hasPipe = /[^|]\|[^|]/.test(code.join());
  const setsOptions = hasPipe ? /^set -[eux]+$/ : /^set( -[eux]+| -[eux]*o pipefail)+$/;
  const lines = code.filter((line) => !setsOptions.test(line));
  const body = lines.join("\n");
  const isSeparable = areSeparable(lines);
  if (hook === "pre-commit")
    noteDifferences(translation, commandsOf(body, await manifestFor(projectFiles, place.cwd)));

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

  // Whatever a line passes to `git add` is committed.
  const taskIn = ({ options }: ShellState): Omit<Task, "words"> => ({
    effect: "stage",
    ...place,
    options,
  });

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

  async function addLintStaged(command: string, outer: ShellState): Promise<void> {
    const launch = await launchOf(projectFiles, command.replace(KEYWORDS, ""), outer.cwd);
    const state = {
      ...outer,
      cwd: launch.cwd,
      variables: [...outer.variables, ...launch.variables],
      direnv: launch.direnv ?? outer.direnv,
    };
    if (launch.script !== undefined) {
      const args = launch.words.slice(1).filter((word) => word !== "--");
      await addLine([launch.script, ...args].join(" "), state);
      return;
    }
    const found = lintStagedCallOf(launch, translation.tasks.length);
    if (!found) return;
    translation.lintStagedCalls.push({ ...state, ...found.call });
    for (const flag of found.unknown)
      translation.leaveOut(
        `${found.call.program}'s ${flag}`,
        "tidyhook has no such option; its tools get the staged files",
        "`tidyhook check --since`, for other changes",
      );
  }

  /** A script that stays in one piece. Its calls of lint-staged are taken out, and come after it. */
  async function addWhole(text: string, state: ShellState, flags: string): Promise<void> {
    const calls: [command: string, cwd: string][] = [];
    let [rest, cwd] = [text, state.cwd];
    for (const command of text.match(COMMAND) ?? []) {
      cwd = afterCd(command, cwd) ?? cwd;
      if (!(await reachesLintStaged(command, cwd))) continue;
      calls.push([command, cwd]);
      rest = rest.replace(command, `${KEYWORDS.exec(command)?.[0] ?? ""}true `);
    }
    const task = {
      ...taskIn(state),
      name: place.name ?? hook,
      words: [shell, flags, from(state.cwd, rest)],
    };
    if (!isLeftOut(rest, `the ${hook} hook`)) translation.add(withVariables(task, state.variables));
    if (calls.length > 0)
      translation.leaveOut(
        "the shell code around lint-staged",
        "its tools now always run, after the rest of the script and without its variables",
        "`SKIP=name` for one commit, `env`, and the order of `tools`",
      );
    for (const [command, directory] of calls)
      await addLintStaged(command, { ...state, cwd: directory });
  }

  const from = (cwd: string, text: string): string =>
    cwd === place.cwd
      ? text
      : `cd ${shellQuote(posix.relative(`/${place.cwd}`, `/${cwd}`))} && ${text}`;

  /** Returns the state in which the next line starts. */
  async function addLine(given: string, start: ShellState): Promise<ShellState> {
    const line = given.trim().replace(/ *\|\| *exit [1-9]\d*$|;$/, "");
    const tolerated = withoutOrTrue(line);
    if (tolerated) {
      const options = { ...start.options, "on-fail": "warn" };
      return { ...(await addLine(tolerated, { ...start, options })), options: start.options };
    }
    const [, inner] = /^\(([^()]*)\)$/.exec(line) ?? [];
    if (inner) return addLine(inner, start).then(() => start);
    const calls = await hasLintStaged(line, start.cwd);
    if (calls && !isChain(line)) await addWhole(line, start, "-c");
    let state = start;
    for (const command of line.match(COMMAND) ?? []) {
      if (calls && isChain(line))
        if (await reachesLintStaged(command, state.cwd)) await addLintStaged(command, state);
        else addCommand(command.trim(), state);
      if (!line.includes("("))
        state = {
          ...state,
          cwd: afterCd(command, state.cwd) ?? state.cwd,
          variables: [...state.variables, ...(exportedBy(command) ?? [])],
        };
    }
    if (!calls) addCommand(line, start);
    return state;
  }

  function addCommand(line: string, state: ShellState): void {
    if (exportedBy(line)) return;
    if ((SAYS_NOTHING.test(line) && !line.includes(";")) || isLeftOut(line, `\`${line}\``)) return;
    // lefthook's jobs are translated from its own config.
    const runsLefthook = new RegExp(`^([\\w -]+ )?lefthook run ${hook}( "?\\$[@1]"?)?$`).test(line);
    if (runsLefthook && LEFTHOOK_FILES.some((name) => projectFiles.has(name))) return;
    const task = taskOfLine(from(state.cwd, line), taskIn(state), state.variables);
    const { words } = task;
    translation.add(
      words[0] === "sh" && words[1] === "-c" ? { ...task, words: words.with(0, shell) } : task,
    );
  }

  let state: ShellState = { cwd: place.cwd, options: place.options, variables };
  if (!isSeparable) {
    // In a here-document, empty lines and those with `#` are text.
    const whole = (body.includes("<<") ? all : code).join("\n").trim();
    return addWhole(whole, state, stopsAtFailure || /^#!.* -\w*e/.test(script) ? "-ec" : "-c");
  }
  for (const line of lines) state = await addLine(line, state);
  if (
    !stops &&
    lines
      .slice(0, -1)
      .some(
        (line) =>
          !SAYS_NOTHING.test(line) &&
          !exportedBy(line) &&
          !withoutOrTrue(line) &&
          !/\|\| *exit/.test(line),
      )
  )
    translation.notes.push(
      `Only the last line of the ${hook} hook could make it fail. Now each can; \`on-fail: warn\` takes that back.`,
    );
}

/** Names the commands of a pre-commit hook that have another effect in the snapshot. */
function noteDifferences(translation: Translation, commands: readonly string[]): void {
  if (commands.some((each) => /^git commit( |$)/.test(each.replace(KEYWORDS, ""))))
    translation.notes.push(
      "The hook's own `git commit` no longer adds a commit to your branch. What the hook stages goes into the commit that you are making.",
    );
  // With no `git add` after it, a fixer changed only the working files.
  const lastAdd = commands.findLastIndex((each) => /\bgit (add|stage|update-index)\b/.test(each));
  for (const command of commands.slice(lastAdd + 1).filter(rewritesFiles))
    translation.notes.push(
      `The old hook did not stage what \`${command}\` changed. Now its changes to the files of a commit are committed, and other files stay as they are.`,
    );
}

function afterCd(command: string, cwd: string): string | undefined {
  const directory = /^\s*cd +["']?([^\s"'$`]+)["']?\s*$/.exec(command)?.[1];
  return directory && joinPrefix(cwd, directory);
}
