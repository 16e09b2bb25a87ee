/** A program with a tool's options applied: its words, and where it runs. */
import { UserError } from "../../system/errors.ts";
import { directoryOf } from "../../system/paths.ts";
import type { Candidate, DirectoryRequest, SourceFile, ToolContext } from "../../tool/tool.ts";
import { installHintOf } from "../failures.ts";
import { call, type CallResult, type CommandCall } from "./call.ts";
import { filesNamedIn } from "./named-files.ts";
import type { CommandSpec } from "./spec.ts";
import {
  isConfiguredAnywhere,
  namedSettings,
  type PresetStart,
  seenFrom,
  startDirectory,
} from "./start-directory.ts";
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
      also: filesNamedIn(
        this.words(args).map((word) => word.replace(/(^|=)file:/, "$1")),
        staged,
        options.cwd,
      ),
      // A program that walks the copy must find only its own files there, and no link out of the copy.
      omit: walks,
      needsPackages: !walks && (!isStandalone || !!options.command),
    };
  }

  /** Where the program starts for a file, as a prefix. */
  async cwdFor(file: Candidate): Promise<string> {
    return (
      this.context.options.cwd || (this.spec.cwdFor?.(file) ?? (await this.startFor(file)).cwd)
    );
  }

  /** The files with no settings above them. `args` and `command` may name settings that we do not know of. */
  async skips(files: readonly Candidate[]): Promise<Map<string, string>> {
    const { options, staged, name } = this.context;
    const reasons = new Map<string, string>();
    if (!this.spec.needsSettings || options.command || namedSettings(options)) return reasons;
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

  /** The spec's own arguments for a file, without the flags that the `args` option gives too. */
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

  async call(request: CommandCall): Promise<CallResult> {
    const { context, spec } = this;
    const { options, staged } = context;
    const words = request.words.map((word) =>
      request.cwd !== options.cwd && options.args.includes(word)
        ? seenFrom(request.cwd, word, staged)
        : word,
    );
    const result = await call(context, spec, { ...request, words });
    if (result.hasPassed || result.findings.some(({ line }) => line)) return result;
    if (spec.allIgnored?.test(result.output)) return { ...result, hasPassed: true, findings: [] };
    await this.requireStart(request);
    return result;
  }

  /** A program that crashes while it loads may exit with the code that it has for findings. */
  private async requireStart({ directory, cwd }: CommandCall): Promise<void> {
    const { context, spec, start } = this;
    if (!spec.probe) return;
    const request = { words: [...start, ...spec.probe], directory, cwd, files: [] };
    const { hasPassed, output } = await call(context, spec, request);
    if (hasPassed) return;
    throw new UserError(
      `${start.join(" ")} cannot start\n${output.slice(-2000)}`.trim(),
      [installHintOf(context), directory.advice({ output, cwd })].filter(Boolean).join("\n"),
    );
  }
}
