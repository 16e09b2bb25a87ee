import type { Tree } from "../../git/tree.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Candidate } from "../../tool/tool.ts";

type Arguments = readonly string[];
type KeysOf<Union> = Union extends unknown ? keyof Union : never;
/** One of the shapes, with no member of another. */
type OneOf<Shape, All = Shape> = Shape extends unknown
  ? Shape & Partial<Record<Exclude<KeysOf<All>, keyof Shape>, never>>
  : never;

/** How to call a program. A preset is one of these, and so is a tool of the user's own. */
export type CommandSpec = CommandUse & {
  /** The first words of every call. The `command` option replaces them. */
  program: readonly string[];
};
export type CommandUse = OneOf<CommandKind> & OneOf<ReportForm> & Traits;

/** `format` reads stdin and writes stdout, `fix` rewrites files, `lint` reads them, `run` is given none. */
type CommandKind =
  | { format: Arguments }
  | { fix: Arguments }
  | { lint: Arguments }
  | { run: Arguments }
  | {
      /** They must make it report as `lint` does. */
      fix: Arguments;
      lint: Arguments;
      /** After a fix, it reports the positions that its findings had before. */
      reportsOldPositions?: boolean;
    };

/** For output that is not `path:line:column: message`. */
type ReportForm =
  /** Its groups are named like the keys of a finding, `syntax` for a syntax error, and `fixed` for what is gone by now. */
  | { pattern?: RegExp }
  /** Gives undefined if the output is not in the expected form. */
  | { parse(stdout: string, bothStreams: string): Finding[] | undefined };

export interface Projects {
  /** The directories of the projects that a file belongs to, as prefixes. */
  find(staged: Tree, path: string): Promise<string[]>;
  /** Arguments that depend on the project. */
  args?(staged: Tree, prefix: string): Promise<string[]>;
}

interface Traits {
  /** Its output is written for people, so it is shown while it runs, and in colour. */
  isForPeople?: boolean;
  /** The part of its output that is worth reading. */
  shorten?(output: string): string;
  /** Temp files among the arguments, and the names to show for them. */
  aliases?: Readonly<Record<string, string>>;
  /** With `run`: the program checks a whole project, and is called once for each that has a change. */
  projects?: Projects;
  /** Variables that it gets unless they are set. */
  env?: Readonly<Record<string, string>>;
  /** It reads the names of its files as globs. */
  takesGlobs?: boolean;
  /** With `fix` and `lint`: the call that fixes has another form of report, which is of no use. */
  isFixSilent?: boolean;
  /** The npm package that has the program. */
  npmPackage?: string;
  /** For a package that only launches a native program: the path of that, if it is certain. */
  native?(env: NodeJS.ProcessEnv): string | undefined;
  /** It is a formatter that needs no installed packages, unless `command` starts it another way. */
  isStandalone?: boolean;
  /** It follows imports or includes, and so needs the whole staged tree. */
  tree?: boolean;
  /** The names of its settings files, each with what must be in it. They decide where it starts. */
  settings?: Readonly<Record<string, RegExp>>;
  /** In a repository that has settings for it, a file with none above it is not its concern. */
  needsSettings?: boolean;
  /** For a program that starts elsewhere than `startDirectory` says. Gives a prefix. */
  cwdFor?(file: Candidate): string;
  /** It applies its excludes only to files that it finds itself, so for these it is given `.`. */
  walks?: RegExp;
  /** Of the files that `walks` matches, those that it does find. Default: all. */
  finds?(file: Candidate): boolean;
  /** What it prints when it fails only because its settings ignore all the files. */
  allIgnored?: RegExp;
  /** Arguments with which it succeeds whenever it can start. */
  probe?: Arguments;
  /** Arguments that depend on the file, for a program that is called for one at a time. */
  argsFor?(file: Candidate, staged: Tree, cwd: string): Promise<string[]>;
  /** It would garble text in any other encoding. */
  needsUtf8?: boolean;
  /** Exit codes that mean "the tool broke" and not "found problems". */
  brokenCodes?: readonly number[];
}
