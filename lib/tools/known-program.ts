/** What `init` knows of a program, to recognise it in the config of another hook manager. */
export interface KnownProgram {
  name: string;
  npmPackage?: string;
  /** With it on, `init` suggests no other tool for this language. */
  tidies?: Language;

  /** With no old hook, `init` names it and leaves it off: it may be slow, or fail on old code. */
  isOnlySuggested?: boolean;

  /** The ids of its hooks in the pre-commit framework, and the keys that their repositories give them. */
  preCommitHooks?: Readonly<Record<string, { entry: string; [key: string]: string | string[] }>>;
  byHand: CommandLine;
}

export type Language =
  "JavaScript or TypeScript" | "Python" | "Go" | "Rust" | "Ruby" | "C or C++" | "shell scripts";

/** The commands that do as our tool does, as regular expressions. Any other flag makes one differ. */
export interface CommandLine {
  /** The words that start it. Default: its name. */
  start?: string;
  /** Without one of these flags it only checks, or prints. */
  writes?: string;
  isLinter?: boolean;
  /** For a program that checks a whole project: all its words after `start`. It is given no files. */
  whole?: string;
  /** With `whole`: the names of a project's settings. The command does as our tool only if there is just one such file. */
  needs?: RegExp;
  /** Flags that our tool does not need. One that takes a value is written with `=`. */
  needless?: string;
  /** Flags that work the same among `args`. */
  passed?: string;
  /** Flags whose value may be the next word. They are passed, unless they are needless. */
  valued?: string;
  /** The values with which they are passed. Default: any. */
  value?: string;
}

export const CACHE_FLAGS = "--cache|--cache-(location|strategy)=.*";
