/** What the snapshot and a tool's environment have to know of one language, or of one manager of tools. */

export type FileKind =
  /** A program checks each entry against its source. The snapshot keeps its own cache between runs. */
  | "cache"
  /** Written at any time, and of no use to a tool. */
  | "scratch"
  /** Written while you work. In a submodule or an installed package, such a name may be real content. */
  | "by-product"
  | "settings"
  /** A format in which programs keep their settings, and projects their data. */
  | "settings or data";

/** Patterns match the end of a path, from a slash on. All paths are absolute. */
export interface Ecosystem {
  names?: Partial<Record<FileKind, RegExp>>;
  /** For a cache that cannot be recognised by its name. */
  isCache?(directory: string): boolean;
  packages?: InstalledPackages;
  /** The variables that a program needs in a copy of the project. */
  variables?(start: StartInCopy): NodeJS.ProcessEnv;
  /** For the variables that another program has to be asked about. Workers do not get these variables. */
  askForVariables?(start: StartInCopy, asking: Asking): Promise<NodeJS.ProcessEnv>;
  /** Picks the files that the next run may use, among the files that the last run left in the snapshot. */
  reusableOutput?(output: LeftOutput): string[];
}

export interface InstalledPackages {
  /**
   * The directory of the packages. The name counts as ignored in every project. In a copy, the directory is a
   * real directory of links.
   */
  directory?: string;
  /** Recognises a directory of packages under another name. */
  isDirectory?(directory: string): boolean;
  /** The directory of the packages' programs, below a project's directory. */
  programs?: string;
  /** Directories that are copied, or linked if they are too large for that. */
  copiedIfSmall?: RegExp;
  /** Where a package manager keeps the contents of packages. Stores are always linked. */
  stores?: RegExp;
  /** Files that are copied at any size. */
  alwaysCopied?: RegExp;
  /**
   * The package manager writes one of these files whenever it changes the packages. The paths start in the
   * directory of the packages.
   */
  stateFiles?(directory: string): string[];
  /**
   * With `directory`: a worktree without packages may borrow the packages of another worktree with the same
   * lock file.
   */
  lockFiles?: readonly string[];
  /** False if the packages beside a lock file are known to be from another version of the lock file. */
  isInstalledFrom?: (lockFile: string) => boolean;
  /** The parts of a directory of packages that would lead a tool to the real project if they were links. */
  unlinkable?(directory: string): Unlinkable | undefined;
  /** Real paths of more packages to copy. `tracked` lists the project's files. */
  neededAsCopies?(placed: readonly string[], tracked: () => string[]): string[];
  /** For a file that names the real project: how its copy's text differs. */
  relocation?(copied: CopiedFile): ((text: string) => string) | undefined;
}

export interface Unlinkable {
  /** These paths become real directories of links. */
  directories: string[];
  /** These packages are copied. */
  packages?: string[];
}

/** The copy of every path is that path below `base`. */
export interface CopiedFile {
  file: string;
  base: string;
  /** The real working tree. */
  root: string;
}

export interface StartInCopy {
  /** The real working tree, and the top of the copy. */
  root: string;
  top: string;
  /** Where the program starts, as a prefix. */
  cwd: string;
  /** A directory outside the copy that lasts as long as the copy does. It need not exist. */
  caches: string;
  /** False for a partial copy. */
  isWholeTree: boolean;
  /** The user's own environment. */
  env: NodeJS.ProcessEnv;
}

export interface Asking {
  /** The environment that the program will have. */
  env: NodeJS.ProcessEnv;
  stagedPaths: () => string[];
  /** Gives stdout. The same question is put once in a run. */
  ask(command: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<string>;
}

export interface LeftOutput {
  files: readonly string[];
  /** Whether a copy of an ignored file is new or gone. */
  hasPlacedChanged: boolean;
  /** When a tracked file with such a name was last written. */
  lastWritten: (start: string, ending: string) => number;
}
