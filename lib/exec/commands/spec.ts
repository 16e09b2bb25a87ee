import type { Tree } from "../../git/tree.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Candidate } from "../../tool/tool.ts";

type Arguments = readonly string[];
type KeysOf<Union> = Union extends unknown ? keyof Union : never;
/** Exactly one of the shapes, with no member of another shape. */
type OneOf<Shape, All = Shape> = Shape extends unknown
  ? Shape & Partial<Record<Exclude<KeysOf<All>, keyof Shape>, never>>
  : never;

/** How to call a program. Each preset has a spec, and so does each tool of the user's own. */
export type CommandSpec = CommandUse & {
  /** The first words of every call. The `command` option replaces them. */
  program: readonly string[];
};
export type CommandUse = OneOf<CommandKind> & OneOf<ReportForm> & Traits;

/**
 * `format` reads stdin and writes stdout, `fix` rewrites files, `lint` reads files, and `run` is given no
 * files.
 */
type CommandKind =
  | { format: Arguments }
  | { fix: Arguments }
  | { lint: Arguments }
  | { run: Arguments }
  | {
      /** The `fix` arguments must make the program report as `lint` does. */
      fix: Arguments;
      lint: Arguments;
      /** After a fix, the program reports findings at their positions from before the fix. */
      reportsOldPositions?: boolean;
    };

/** For output that is not `path:line:column: message`. */
type ReportForm =
  /**
   * The pattern's groups are named like the keys of a finding. The group `syntax` marks a syntax error, and
   * `fixed` marks a finding that has been fixed.
   */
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
  /** The program's output is written for people, so the output is shown live and in colour. */
  isForPeople?: boolean;
  /** The part of the output that is worth reading. */
  shorten?(output: string): string;
  /** Temp files among the arguments, and the names to show for them. */
  aliases?: Readonly<Record<string, string>>;
  /** With `run`: the program checks a whole project, and is called once for each project that has a change. */
  projects?: Projects;
  /** Variables that the program gets, unless they are set already. */
  env?: Readonly<Record<string, string>>;
  /** The program reads file names as globs. */
  takesGlobs?: boolean;
  /** With `fix` and `lint`: the `fix` call reports in another format, so its report is not used. */
  isFixSilent?: boolean;
  /** The npm package that has the program. */
  npmPackage?: string;
  /**
   * For a package that only launches a native program: the path of the native program, if the path is
   * certain.
   */
  native?(env: NodeJS.ProcessEnv): string | undefined;
  /** The program is a formatter that needs no installed packages, unless `command` starts it another way. */
  isStandalone?: boolean;
  /** The program follows imports or includes, and so needs the whole staged tree. */
  tree?: boolean;
  /**
   * The names of the program's settings files, each with a pattern that the file must match. The settings
   * files decide where the program starts.
   */
  settings?: Readonly<Record<string, RegExp>>;
  /** If the repository has settings for the program, a file with no settings above it is skipped. */
  needsSettings?: boolean;
  /** For a program that starts elsewhere than `startDirectory` says. Gives a prefix. */
  cwdFor?(file: Candidate): string;
  /**
   * The program applies its excludes only to files that it finds itself. So for the files that match this
   * pattern, the program is given `.` instead of their names.
   */
  walks?: RegExp;
  /** Whether the program really finds a file that `walks` matches. Default: the program finds them all. */
  finds?(file: Candidate): boolean;
  /** What the program prints when it fails only because its settings ignore all the files. */
  allIgnored?: RegExp;
  /** Arguments with which the program succeeds whenever it can start. */
  probe?: Arguments;
  /** Arguments that depend on the file, for a program that is called for one file at a time. */
  argsFor?(file: Candidate, staged: Tree, cwd: string): Promise<string[]>;
  /** The program would garble text in any encoding other than UTF-8. */
  needsUtf8?: boolean;
  /** Exit codes that mean "the tool broke" and not "found problems". */
  brokenCodes?: readonly number[];
}
