import type { Tree } from "../../git/tree.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Candidate } from "../../tool/tool.ts";
import type { NativeProgram } from "./native.ts";

/** How to call a program. A preset is one of these, and so is a tool of the user's own. */
export interface CommandSpec {
  /** The first words of every call. The `command` option replaces them. */
  program: readonly string[];
  /** The arguments that make it read stdin and write stdout. */
  format?: readonly string[];
  /** The arguments that make it rewrite files. With `lint` too, they must make it report as well. */
  fix?: readonly string[];
  lint?: readonly string[];
  /** More arguments for `lint` with `format-lines: changed`, where untidy lines are expected. */
  lintOfPartial?: readonly string[];
  run?: readonly string[];
  env?: NodeJS.ProcessEnv;
  /** Temp files among the arguments, and the names to show for them. */
  aliases?: Readonly<Record<string, string>>;
  /** The exit codes that pass. Default: 0. */
  okCodes?: readonly number[];
  /** The npm package that has the program. */
  npmPackage?: string;
  /** That package only launches a native program. */
  native?: NativeProgram;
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
  /** After a fix, it reports the positions that its findings had before. */
  reportsOldPositions?: boolean;
  /** It applies its excludes only to files that it finds itself, so for these it is given `.`. */
  walks?: RegExp;
  /** Arguments that depend on the file, for a program that is called for one at a time. */
  argsFor?(file: Candidate, staged: Tree, cwd: string): Promise<string[]>;
  /** It would garble text in any other encoding. */
  needsUtf8?: boolean;
  /** Exit codes that mean "the tool broke" and not "found problems". */
  brokenCodes?: readonly number[];
  /**
   * For output that is not `path:line:column: message`: groups named like the keys of a finding,
   * and `syntax` for a syntax error.
   */
  pattern?: RegExp;
  /** For output that no pattern can read. Undefined if it is not in the expected form. */
  parse?(stdout: string, bothStreams: string): Finding[] | undefined;
  /** The whole command that prints its version. Default: the program, and `--version`. */
  versionCommand?: readonly string[];
}
