/** A program with a tool's options applied: its words, and where it runs. */
import { directoryOf } from "../../system/paths.ts";
import type { Candidate, DirectoryRequest, SourceFile, ToolContext } from "../../tool/tool.ts";
import { call, type CallResult, type CommandCall } from "./call.ts";
import { filesNamedIn } from "./named-files.ts";
import type { CommandSpec } from "./spec.ts";
import { isConfiguredAnywhere, type PresetStart, startDirectory } from "./start-directory.ts";
import { withArgs } from "./words.ts";

export class ConfiguredCommand {
  readonly start: readonly string[];
  readonly needsTree: boolean;
  private readonly starts = new Map<string, Promise<PresetStart>>();

  constructor(
    readonly context: ToolContext,
    readonly spec: CommandSpec,
  ) {
    this.start = context.options.command ?? spec.program;
    this.needsTree = !!spec.tree || !!context.options.tree;
  }

  words(args: readonly string[]): string[] {
    return withArgs([...this.start, ...args], this.context.options.args);
  }

  request(
    args: readonly string[],
    files: readonly SourceFile[],
    access: "read" | "rewrite",
  ): DirectoryRequest {
    if (this.needsTree) return { copy: "snapshot", files, access };
    const { staged, options } = this.context;
    const { walks, isStandalone } = this.spec;
    return {
      copy: "partial",
      files,
      access,
      also: filesNamedIn(this.words(args), staged, options.cwd),
      // A program that walks the copy must find its own files there, and no way out.
      omit: walks,
      needsPackages: !walks && (!isStandalone || !!options.command),
    };
  }

  /** Where it starts for a file, as a prefix. */
  async cwdFor(file: Candidate): Promise<string> {
    return (
      this.context.options.cwd || (this.spec.cwdFor?.(file) ?? (await this.startFor(file)).cwd)
    );
  }

  /** The files with no settings above them. `args` and `command` may name settings that we do not know of. */
  async skips(files: readonly Candidate[]): Promise<Map<string, string>> {
    const { options, staged, name } = this.context;
    const reasons = new Map<string, string>();
    if (
      !this.spec.needsSettings ||
      options.command ||
      options.args.some((arg) => /^(-c$|--config)/.test(arg))
    )
      return reasons;
    for (const file of files)
      if (!(await this.startFor(file)).hasSettings)
        reasons.set(file.path, `there are no ${name} settings above it`);
    return reasons.size > 0 && (await isConfiguredAnywhere(staged, this.spec))
      ? reasons
      : new Map();
  }

  private startFor({ path }: Candidate): Promise<PresetStart> {
    const directory = directoryOf(path);
    let start = this.starts.get(directory);
    if (!start)
      this.starts.set(directory, (start = startDirectory(this.context, this.spec, directory)));
    return start;
  }

  /** The spec's own arguments for a file, less those that the `args` option gives too. */
  async argsFor(file: Candidate, cwd: string): Promise<string[]> {
    const { staged, options } = this.context;
    const flagOf = (arg: string): string => arg.replace(/=.*/s, "");
    const own = (await this.spec.argsFor?.(file, staged, cwd)) ?? [];
    return own.filter((arg) => !options.args.map(flagOf).includes(flagOf(arg)));
  }

  /** The files by the directory where the program starts for them. */
  async groups(files: readonly SourceFile[]): Promise<Map<string, SourceFile[]>> {
    const groups = new Map<string, SourceFile[]>();
    for (const file of files) {
      const cwd = await this.cwdFor(file);
      if (!groups.get(cwd)?.push(file)) groups.set(cwd, [file]);
    }
    return groups;
  }

  call(request: CommandCall): Promise<CallResult> {
    return call(this.context, this.spec, request);
  }
}
