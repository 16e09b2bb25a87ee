/** What `init` knows of a program, to recognise it in the config of another hook manager. */
export interface KnownProgram {
  name: string;
  npmPackage?: string;
  /** If the program is on, `init` suggests no other tool for this language. */
  tidies?: Language;

  /**
   * With no old hook, `init` names the program and leaves it off: the program may be slow, or fail on old
   * code.
   */
  isOnlySuggested?: boolean;

  /**
   * The ids of the program's hooks in the pre-commit framework, and the keys that the hooks' repositories
   * set.
   */
  preCommitHooks?: Readonly<Record<string, { entry: string; [key: string]: string | string[] }>>;
  byHand: CommandLine;
}

export type Language =
  "JavaScript or TypeScript" | "Python" | "Go" | "Rust" | "Ruby" | "C or C++" | "shell scripts";

/**
 * The commands that do the same as our tool, as regular expressions. A command with any other flag differs
 * from our tool.
 */
export interface CommandLine {
  /** The words that start the program. Default: the program's name. */
  start?: string;
  /** Without one of these flags the program only checks, or prints. */
  writes?: string;
  isLinter?: boolean;
  /** For a program that checks a whole project: all words after `start`. The program is given no files. */
  whole?: string;
  /**
   * With `whole`: the names of a project's settings files. The command does the same as our tool only if
   * there is exactly one such file.
   */
  needs?: RegExp;
  /** Flags that our tool does not need. A flag that takes a value is written with `=`. */
  needless?: string;
  /** Flags that work the same among `args`. */
  passed?: string;
  /** Flags whose value may be the next word. These flags are passed on, unless they are `needless`. */
  valued?: string;
  /** The values with which the `valued` flags are passed on. Default: any. */
  value?: string;
}

export const CACHE_FLAGS = "--cache|--cache-(location|strategy)=.*";
