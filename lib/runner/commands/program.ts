/** A program with a tool's options applied: its words, and where it runs. */
import { directoriesAbove } from "../../system/paths.ts";
import type { Candidate, Context, DirectoryRequest, SourceFile } from "../../tools/tool.ts";
import { type Call, call, type CallResult } from "./call.ts";
import { filesNamedIn } from "./named-files.ts";
import type { CommandSpec } from "./spec.ts";
import { withArgs } from "./words.ts";

export class Program {
  readonly start: readonly string[];
  readonly needsTree: boolean;

  constructor(
    readonly context: Context,
    readonly spec: CommandSpec,
  ) {
    this.start = context.options.command ?? spec.program;
    this.needsTree = !!spec.tree || !!context.options.tree;
  }

  words(args: readonly string[]): string[] {
    return withArgs([...this.start, ...args], this.context.options.args);
  }

  request(args: readonly string[], files: readonly SourceFile[]): DirectoryRequest {
    const { staged, options } = this.context;
    const { walks, isStandalone } = this.spec;
    return {
      files,
      needsTree: this.needsTree,
      also: filesNamedIn(this.words(args), staged, options.cwd),
      // A program that walks the copy must find its own files there, and no way out.
      omit: walks,
      needsPackages: !walks && (!isStandalone || !!options.command),
    };
  }

  /** Where it starts for a file, as a prefix. */
  cwdFor({ path }: Candidate): Promise<string> {
    const { options, staged } = this.context;
    const { roots = [] } = this.spec;
    const root = directoriesAbove(path).find((above) =>
      roots.some((name) => staged.has(above + name)),
    );
    return Promise.resolve(options.cwd || (root ?? ""));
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

  call(request: Call): Promise<CallResult> {
    return call(this.context, this.spec, request);
  }
}
