import type { Tree } from "../../git/tree.ts";
import type { Finding } from "../../tools/finding.ts";
import type { Candidate } from "../../tools/tool.ts";

/** How to call a program. A preset is one of these, and so is a tool of the user's own. */
export interface CommandSpec {
  /** The first words of every call. The `command` option replaces them. */
  program: readonly string[];
  /** The arguments that make it read stdin and write stdout. */
  format?: readonly string[];
  /** The arguments that make it rewrite files. With `lint` too, that step does the reporting. */
  fix?: readonly string[];
  lint?: readonly string[];
  run?: readonly string[];
  env?: NodeJS.ProcessEnv;
  /** Temp files among the arguments, and the names to show for them. */
  aliases?: Readonly<Record<string, string>>;
  /** The exit codes that pass. Default: 0. */
  okCodes?: readonly number[];
  /** The npm package that has the program. */
  npmPackage?: string;
  /** It is a formatter that needs no installed packages, unless `command` starts it another way. */
  isStandalone?: boolean;
  /** It follows imports or includes, and so needs the whole staged tree. */
  tree?: boolean;
  /** It runs in the nearest directory that has one of these files. */
  roots?: readonly string[];
  /** It applies its excludes only to files that it finds itself, so for these it is given `.`. */
  walks?: RegExp;
  /** Arguments that depend on the file, for a program that is called for one at a time. */
  argsFor?(file: Candidate, staged: Tree): Promise<string[]>;
  /** It would garble text in any other encoding. */
  needsUtf8?: boolean;
  /** Exit codes that mean "the tool broke" and not "found problems". */
  brokenCodes?: readonly number[];
  /**
   * For output that is not `path:line:column: message`: groups named like the keys of a finding,
   * and `fatal`.
   */
  pattern?: RegExp;
  /** For output that no pattern can read. Undefined if it is not in the expected form. */
  parse?(stdout: string, bothStreams: string): Finding[] | undefined;
  /** The whole command that prints its version. Default: the program, and `--version`. */
  versionCommand?: readonly string[];
}
