/** A tool gets bytes, and returns bytes or findings. A tool never writes to the repository. */
import type { LimitFunction } from "p-limit";
import type { HookName } from "../config/hook-names.ts";
import type { ToolOptions, WrittenOptions } from "../config/options.ts";
import type { KnownTool } from "../config/schema.ts";
import type { Attributes } from "../git/attributes.ts";
import type { Change } from "../git/changes.ts";
import type { Repository } from "../git/repository.ts";
import type { Tree } from "../git/tree.ts";
import type { PackageManager } from "../system/package-manager.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import type { Cache } from "../workers/cache.ts";
import type { Workers } from "../workers/workers.ts";
import type { Edit, FileState } from "./edit.ts";
import type { Finding } from "./finding.ts";

export interface Tool extends KnownTool {
  /** What other hook managers call the tool. SKIP and TIDYHOOK_ONLY take these names too. */
  aliases?: readonly string[];
  /** The options that the tool has unless the config says otherwise. */
  defaults?: WrittenOptions;
  /**
   * Files at the top that turn the tool on. A settings file that is on disk but not staged stops the commit.
   */
  settingsFiles?: readonly string[];
  /** The names of the tool's settings files in any directory, each with a pattern that the file must match. */
  settings?: Readonly<Record<string, RegExp>>;
  /** For a tool whose settings may be anywhere: a staged file that turns the tool on. */
  detect?(staged: Tree): Promise<string | undefined>;
  /**
   * For `init`: globs of files that show that a project uses the tool, each with a pattern that the file must
   * match.
   */
  detectedBy?: Readonly<Record<string, RegExp>>;
  /** For `doctor`: the oldest supported version of the tool's program. */
  oldestVersion?: string;
  /** For `doctor`: the command that installs a given version. */
  installCommand?(version: string, manager: PackageManager): string | undefined;
  /**
   * For a tool that rewrites files. A "formatter" changes only layout. A "fixer" may change the program,
   * and is the default. A tool that is "both" changes only layout when its context says `isLayoutOnly`.
   */
  kind?: "formatter" | "fixer" | "both";
  /** The tool runs the project's code whatever its options, and so needs `tidyhook trust`. */
  runsProjectCode?: boolean;
  /** Reads the tool's settings. Starts no program yet, as there may be no file for the tool. */
  open(context: ToolContext): ToolInstance | Promise<ToolInstance>;
}

/** What a tool can be. The pipeline goes through the roles in this order. */
interface Roles {
  formatter: Formatter;
  generator: FileGenerator;
  linter: Linter;
  check: CommitCheck;
}

/** Checks the commit as a whole. `changes` has deletions, symlinks and binaries too. */
export type CommitCheck = (
  changes: readonly Change[],
  batch: Batch,
) => Finding[] | Promise<Finding[]>;

type AtLeastOne<T> = { [Key in keyof T]: Pick<T, Key> & Partial<T> }[keyof T];

/** A tool that has read its settings. */
export type ToolInstance = AtLeastOne<Roles> & {
  /** The files that the tool's globs match but the tool does not take, each with the reason. */
  skips?: (files: readonly Candidate[]) => Promise<Map<string, string>>;
  /** A quick check before `skips`. False only if `skips` is certain to skip the file. */
  mayTake?: (file: Candidate) => Promise<boolean>;
  /** A hint that this file is likely to come, so that the tool can load its program meanwhile. */
  preload?: (file: Candidate, batch: EarlyBatch) => Promise<void>;
  /** The tool runs a program in a copy, which is worth doing ahead of the commit. */
  isSlow?: boolean;
  /** The tool opens its files by name, so with `in-place` it runs before or after the other tools. */
  opensFiles?: boolean;
  /** For a built-in tool, which has no `on-change`. Default: "warn". */
  otherEdits?: Handling["otherEdits"];
  /**
   * The version of the tool's program, or "" if the program cannot be asked. Fails if the program is missing.
   */
  version?: () => Promise<string>;
};

/** Where a tool's calls run, and what becomes of their edits. */
export interface Handling {
  /** In the "working-directory", a tool is handed the text of each file, and opens none. */
  place: "copy" | "working-tree" | "working-directory";
  /** What becomes of the tool's edits to files that the tool was not given to rewrite. */
  otherEdits: "warn" | "fail" | "stage" | "keep";
}

export const keepsEdits = ({ otherEdits }: Handling): boolean =>
  otherEdits === "stage" || otherEdits === "keep";

export interface Formatter {
  format: (batch: Batch) => Promise<FormatResult>;
  /**
   * An empty result is intended, as when the only import is removed. From other tools, an empty result is an
   * error.
   */
  mayEmpty?: boolean;
}

export interface Linter {
  lint: (batch: Batch) => Promise<Finding[]>;
  /** The linter may be run on an earlier text too, to learn which formatter caused a finding. */
  isRepeatable?: boolean;
  /** The linter gets the files as they were before the formatters. */
  takesOriginals?: boolean;
}

export interface ToolContext {
  /** How to install the tool's program, unless the `install-hint` option is set. */
  installHint?: () => string;
  name: string;
  options: ToolOptions;
  /** Whether a config names the tool, as opposed to a settings file turning it on. */
  isListed: boolean;
  /** Whether `include` is from a config, and not the tool's own. */
  isIncludeNamed: boolean;
  repo: Repository;
  /** Where settings come from. */
  staged: Tree;
  /** Undefined in the commands that a person types. */
  event?: HookEvent;
  scratch: Scratch;
  workers: Workers;
  /** For a tool that is both a formatter and a fixer. */
  isLayoutOnly: boolean;
  /** Whether a failure may be shown in colour. */
  wantsColor: boolean;
  /** Undefined with --no-cache. */
  cache?: Cache;
  /** Limits all tools together to `concurrency`. */
  limit: LimitFunction;
  /** For what is wrong with the settings, but not wrong enough to stop. */
  warn: (finding: Omit<Finding, "severity">) => void;
}

/** What git handed to a hook. */
export interface HookEvent {
  hook: HookName;
  args: readonly string[];
  stdin: Buffer;
}

export interface Candidate {
  path: string;
  shebang?: string;
}

export interface SourceFile extends Candidate {
  content: Stored;
  attributes: Attributes;
}

export interface Batch {
  files: readonly SourceFile[];
  /** All files of the run, as a copy will have them. */
  states: ReadonlyMap<string, FileState>;
  /** The files of the commit as a whole. */
  tree: Tree;
  /** The commits that the changes are compared with. With none, every file counts as added. */
  bases: readonly string[];
  handling: Handling;
  /** For `findings: new`: the project is as a base has it. What a tool remembers of today's files must not count. */
  isOfBase?: boolean;
  /** Writes `request.files` at their paths, runs `work` in the directory, and reports what `work` changed. */
  inDirectory<T>(request: DirectoryRequest, work: Work<T>): Promise<WorkDone<T>>;
  /** Has the edits of an earlier call count as if `inDirectory` had just found them. */
  replay(edits: readonly Edit[]): void;
}

export type Work<T> = (directory: Directory) => Promise<T>;

export interface WorkDone<T> {
  result: T;
  edits: Edit[];
  /** Whether tools have left ignored files in the snapshot, which the edits do not include. */
  hasIgnoredOutput?: () => Promise<boolean>;
}

/** What there is of a batch before its files have been read. */
export interface EarlyBatch extends Pick<Batch, "inDirectory" | "handling"> {
  /** The top of the snapshot, as an earlier run has left it. Nothing there may be read yet. */
  lastSnapshot(): Promise<string | undefined>;
}

export type DirectoryRequest = SnapshotRequest | PartialCopyRequest | NoCopyRequest;

/** For a command that is meant to act on the real files, as after a merge. */
export interface NoCopyRequest {
  copy: "none";
  files: readonly [];
  access: "read";
}

export interface SnapshotRequest {
  copy: "snapshot";
  files: readonly SourceFile[];
  /** With "none", the tool is handed the text of its files, and writes nothing. */
  access: "none" | "read" | "rewrite";
}

/** A partial copy has the files, and the settings above them. */
export interface PartialCopyRequest {
  copy: "partial";
  files: readonly SourceFile[];
  access: "read" | "rewrite";
  /** More staged files to put in, and settings to leave out. */
  also?: readonly string[];
  omit?: RegExp;
  needsPackages?: boolean;
}

/** Where a program runs. */
export interface Directory {
  /** What stands for the top of the repository. */
  top: string;
  /** "in-place" is the working tree with git's own variables; "working" is without them. */
  kind: "snapshot" | "partial" | "in-place" | "working";
  /** What to add to a failure, if there is a sign that the directory has caused it. */
  advice(failure: FailedCall): string | undefined;
}

export interface FailedCall {
  output: string;
  /** Where the program started, as a prefix. */
  cwd: string;
  /** The output has findings at lines of the project's files. */
  hasLines?: boolean;
}

export interface FormatResult {
  /** By path. A file that is left out stays as it was. */
  tidied: Map<string, Stored>;
  findings: Finding[];
  /** What a call that failed has made of its files. Another call on these texts may pass. */
  unfinished?: Map<string, Stored>;
}

/** Makes one file from another. */
export interface FileGenerator {
  source: string;
  target: string;
  /** The target is generated again when one of these files changes. */
  triggers: readonly string[];
  generate(source: Buffer): Promise<Buffer>;
}

/** `skips`, for a tool with one reason. */
export function skipping(test: (path: string) => boolean, reason: string): ToolInstance["skips"] {
  return (files) =>
    Promise.resolve(
      new Map(files.filter(({ path }) => test(path)).map(({ path }) => [path, reason])),
    );
}
