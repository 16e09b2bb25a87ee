/** What another hook manager does, in a form that is the same for all of them. */
import { expandBraces } from "../config/globs.ts";
import type { HookName } from "../config/hook-names.ts";
import type { WrittenOptions } from "../config/options.ts";
import { withHookArgs } from "../exec/commands/words.ts";
import { splitWords } from "../system/text.ts";

/**
 * What the old manager does when a command changes a file: it commits the change, leaves the change
 * on disk and stops the commit, only stops the commit, or commits the file as it was.
 */
export type Effect = "stage" | "keep" | "fail" | "ignore";

/** One command of the old hook. */
export interface Task {
  /** With "{files}" or "{args}" where those go. */
  words: string[];
  hook: HookName;
  /** As a prefix. */
  cwd: string;
  effect: Effect;
  /** It becomes a `fix` command: its changes to the files that it is given are staged, and `effect` is for the others. */
  isFixer?: boolean;
  /** Tasks with the same sequence run in order. One with none keeps its place among all of its hook. */
  sequence?: string;
  /** The old manager started it without waiting for the task before it. */
  isParallel?: boolean;
  /** Why it needs the working tree, where its program does not tell. */
  inPlace?: string;
  name?: string;
  include?: string[];
  exclude?: string[];
  env?: Record<string, string>;
  /** Further options of its tool, such as `include-regex`, `exclude-regex` and `shebang`. */
  options?: WrittenOptions;
  /** The old manager knows which tool this is, and it is one of ours. */
  builtIn?: BuiltInUse;
  /** A few words for the reader of the config, at the end of the tool's line. */
  comment?: string;
}

export interface BuiltInUse {
  name: string;
  options: WrittenOptions;
}

/** The programs that run commands on the staged files for a hook. They differ little. */
export const STAGED_PROGRAMS = ["lint-staged", "nano-staged"] as const;
export type StagedProgram = (typeof STAGED_PROGRAMS)[number];

/** A place where a hook starts lint-staged or nano-staged, with what its flags say. */
export interface LintStagedCall {
  program: StagedProgram;
  /** How many tasks of the hook's file come before it. */
  at: number;
  /** As a prefix. */
  cwd: string;
  /** `vp staged`, whose config is a part of Vite's. */
  isVite: boolean;
  isCwdGiven?: boolean;
  config?: string;
  shell?: string;
  isRelative?: boolean;
  failsOnChanges?: boolean;
  /** For each of its tools, such as `branches`. */
  options?: WrittenOptions;
  /** Assignments in the words of the shell, such as `A="b c"`. */
  variables?: readonly string[];
  /** It is started by `direnv exec` for this directory, as a prefix. */
  direnv?: string;
}

/** What was found in one config file of the old manager. */
export class Translation {
  readonly tasks: Task[] = [];
  readonly lintStagedCalls: LintStagedCall[] = [];

  /** Each says what, why, and what to do about it. */
  readonly untranslated: string[] = [];
  /** What has been translated, but needs the user's attention. */
  readonly notes: string[] = [];
  /** Globs for the top-level `exclude`. */
  readonly exclude: string[] = [];
  /** What the old hook runs that no task names: it is left out, or stays with the old program. */
  readonly otherCommands: string[] = [];
  /** The old program still reads the source, so both must stay. */
  isStillNeeded = false;
  /** Git ignores the source, so a switch must not remove it. */
  isPrivate = false;
  /** How many of `untranslated` did not run under the old manager either. */
  private idleCount = 0;

  /** `program` is for lint-staged and its like, which a hook calls: the name of its package, and of its key in package.json. */
  constructor(
    readonly source: string,
    readonly program?: string,
  ) {}

  /** `nearest` is the closest thing that tidyhook has. */
  leaveOut(
    what: string,
    reason: string,
    nearest = 'a tool of your own, such as `lint: [program, "{files}"]`',
  ): void {
    this.untranslated.push(`${what}: ${reason}. Nearest: ${nearest}.`);
  }

  /** Names what is written in the source, but did not run. */
  leaveOff(what: string, reason: string, nearest?: string): void {
    this.leaveOut(what, `it did not run, as ${reason}`, nearest);
    this.idleCount++;
  }

  /** Whether anything that did run is left out. */
  get hasLosses(): boolean {
    return this.untranslated.length > this.idleCount;
  }

  /** Whether nothing of the source ran. */
  get isIdle(): boolean {
    return !this.hasLosses && this.tasks.length + this.lintStagedCalls.length === 0;
  }

  /** Adds a task, unless it is only for binary files, which no tool is given. */
  add(task: Task): void {
    const endings = task.words.includes("{files}") ? (task.include ?? []).flatMap(endingsOf) : [];
    const binary = new Set(endings.filter((ending) => BINARY_ENDING.test(ending)));
    if (binary.size > 0)
      this.leaveOut(
        `${task.words.join(" ")}, for ${[...binary].join(", ")}`,
        "tools are given no binary files",
        "a `run` command with `in-place: true` that asks git for the staged files",
      );
    if (binary.size === 0 || endings.some((ending) => !binary.has(ending))) this.tasks.push(task);
  }
}

const BINARY_ENDING = /^(png|jpe?g|gif|webp|avif|ico|pdf|woff2?)$/i;

/** The endings of the files that a glob asks for. An empty one stands for any. */
function endingsOf(glob: string): string[] {
  return [...expandBraces(glob)].flatMap((each) => {
    const ending = /^[^!]*\.[@+]?\(?([\w|]+)\)?$/.exec(each)?.[1];
    return ending?.split("|") ?? "";
  });
}

/** Whether a line has anything that only a shell understands. */
export function needsShell(line: string): boolean {
  const unquoted = line.replace(/\{(files|args)\}/g, "").replace(/'[^']*'|"[^"$`\\]*"/g, "");
  return /[|&;<>()`$"'\\*?[\]{}~#!\n]|^\w+=|^(exit|cd|exec|source|export|command|\.) /.test(
    unquoted,
  );
}

/** The words for a line of shell that may have "{files}" in it. Git's arguments are its `$1` and so on. */
export function wordsOfLine(line: string, hook: HookName): string[] {
  const trimmed = line.trim();
  // These hooks have one argument, so `$1` is all of them.
  const simple = trimmed.replace(
    hook.endsWith("-msg") && hook !== "prepare-commit-msg"
      ? /"\$\{?[1@]\}?"|\$\{?[1@]\}?/g
      : /"\$@"/g,
    "{args}",
  );
  const words = splitWords(simple);
  const hasFiles = trimmed.includes("{files}");
  const isWhole = words.every(
    (word) => /^\{(files|args)\}$/.test(word) || !/\{(files|args)\}/.test(word),
  );
  // tidyhook hands git's arguments to a script by itself, which this line does not.
  const gainsArguments =
    hook !== "pre-commit" &&
    !hasFiles &&
    !words.includes("{args}") &&
    withHookArgs(words, ["x"], "").length > words.length;
  if (!needsShell(simple) && isWhole && !gainsArguments) return words;
  return hasFiles
    ? ["sh", "-c", trimmed.replaceAll("{files}", '"$@"'), "sh", "{files}"]
    : ["sh", "-c", trimmed];
}
