/** The steps of a tool that is a program: they follow its `CommandSpec`, in a snapshot. */
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import pLimit from "p-limit";
import { activity } from "../../system/activity.ts";
import { directoriesAbove, portablePath } from "../../system/paths.ts";
import { readWorkingFile } from "../../system/working-file.ts";
import type { Finding } from "../../tools/finding.ts";
import type { Batch, Context, Result, SourceFile, Steps } from "../../tools/tool.ts";
import { eachFile, FileError } from "../each-file.ts";
import { MAX_OUTPUT } from "../environment.ts";
import { NOT_UTF8 } from "../failures.ts";
import { call, type CallResult } from "./call.ts";
import { filesNamedIn } from "./named-files.ts";
import type { CommandSpec } from "./spec.ts";
import { asArgument, batchesOf, takesOneFile, withArgs, withFiles, withHookArgs } from "./words.ts";

export function commandSteps(context: Context, spec: CommandSpec): Steps {
  const program = new Program(context, spec);
  const { format, fix, lint, run } = spec;
  return {
    ...(format && { format: (batch) => program.filter(format, batch) }),
    ...(fix && { format: (batch) => program.fix(fix, batch) }),
    ...(lint && { lint: (batch) => program.lint(lint, batch) }),
    ...(run && { check: (_, batch) => program.run(run, batch) }),
    version: () => program.version(),
  };
}

/** The files of one call, and the snapshot that they are in. */
interface Outcome extends CallResult {
  files: readonly SourceFile[];
  top: string;
}

class Program {
  private readonly start: readonly string[];
  private readonly needsTree: boolean;

  constructor(
    private readonly context: Context,
    private readonly spec: CommandSpec,
  ) {
    this.start = context.options.command ?? spec.program;
    this.needsTree = context.options.tree || !!spec.tree;
  }

  async filter(args: readonly string[], batch: Batch): Promise<Result> {
    const { context, spec } = this;
    const top = await this.checkOut(args, batch, batch.files);
    return eachFile(context, batch.files, async (file) => {
      const directory = this.directoryFor(file);
      const extra = (await spec.argsFor?.(file, context.staged)) ?? [];
      const template = this.wordsFor([...extra, ...args]);
      const words = withFiles(template, [asArgument(file.path, directory)]);
      const input = `${top}/${portablePath(file.path)}`;
      fs.utimesSync(input, 0, new Date());
      const stdin = fs.openSync(input, "r");
      try {
        const called = await call(context, spec, {
          words,
          top,
          directory,
          files: [file],
          stdin,
          isFilter: true,
        });
        if (!called.hasPassed) return { findings: called.findings };
        if (!template.some((word) => /\{files?\}/.test(word)) && !wasRead(stdin)) {
          const next = "A `format` command reads stdin. For one that takes file names, use `fix`.";
          throw new FileError(`${words[0] ?? ""} exited without reading its input`, next);
        }
        return { bytes: called.stdout, findings: called.findings };
      } finally {
        fs.closeSync(stdin);
      }
    });
  }

  async fix(args: readonly string[], batch: Batch): Promise<Result> {
    const unreadable = this.unreadable(batch);
    const result: Result = {
      tidied: new Map(),
      findings: unreadable.map(({ path }) => ({ ...NOT_UTF8, path })),
    };
    let pending = batch.files.filter((file) => !unreadable.includes(file));
    while (pending.length > 0) {
      const outcomes = await this.callOn(args, batch, pending);
      pending = [];
      for (const { hasPassed, findings, output, files, top } of outcomes) {
        if (!this.spec.lint) result.findings = result.findings.concat(findings);
        if (hasPassed || this.spec.lint) {
          for (const file of files)
            result.tidied.set(file.path, this.context.scratch.store(readBack(top, file)));
          continue;
        }
        // Nothing that a failed call wrote is used. The files that it did not blame get another.
        const blamed = new Set(findings.map(({ path }) => path));
        const isBlamed = ({ path }: SourceFile): boolean =>
          blamed.has(undefined) ? output.includes(path) : blamed.has(path);
        if (files.some(isBlamed)) pending = pending.concat(files.filter((file) => !isBlamed(file)));
      }
    }
    return result;
  }

  async lint(args: readonly string[], batch: Batch): Promise<Finding[]> {
    const unreadable = this.unreadable(batch);
    const outcomes = await this.callOn(
      args,
      batch,
      batch.files.filter((file) => !unreadable.includes(file)),
    );
    return outcomes.flatMap(({ findings }) => findings);
  }

  /** Before a commit it checks what is staged. On the other hooks it acts on the working tree. */
  async run(args: readonly string[], batch: Batch): Promise<Finding[]> {
    const { context } = this;
    const { event, scratch } = context;
    const inSnapshot = !event || event.hook === "pre-commit" || this.needsTree;
    const top = inSnapshot
      ? await batch.checkOut({ files: [], whole: true, links: true })
      : context.repo.root;
    const words = withHookArgs(this.wordsFor(args), event?.args ?? [], context.name);
    activity.emit("progress", context.name, 0, 1);
    const stdin = fs.openSync(scratch.store(event?.stdin ?? Buffer.alloc(0)).file, "r");
    try {
      const called = await context.limit(call, context, this.spec, {
        words,
        top,
        directory: "",
        files: [],
        stdin,
      });
      if (called.hasPassed && !inSnapshot && called.output) {
        return [{ severity: "note", message: called.output }];
      }
      return called.findings;
    } finally {
      fs.closeSync(stdin);
    }
  }

  async version(): Promise<string> {
    const words = this.spec.versionCommand ?? [...this.start, "--version"];
    const { output } = await call(
      this.context,
      { program: [] },
      { words, top: this.context.repo.root, directory: "", files: [] },
    );
    return /\d+(\.\d+)+|\d{8}/.exec(output)?.[0] ?? "unknown";
  }

  /** Calls the program on files, in batches, each in the directory of its own project. */
  private async callOn(
    args: readonly string[],
    batch: Batch,
    files: readonly SourceFile[],
  ): Promise<Outcome[]> {
    const { context, spec } = this;
    const given = [...this.start, ...args];
    const template = this.wordsFor(
      given.includes("{files}") || takesOneFile(given) ? args : [...args, "{files}"],
    );
    const walks = this.needsTree ? undefined : spec.walks;
    const { serial } = context.options;
    const oneByOne = pLimit(serial ? 1 : Infinity);
    const shared =
      walks || files.length === 0 ? undefined : await this.checkOut(args, batch, files);
    let done = 0;
    activity.emit("progress", context.name, done, files.length);

    const groups = new Map<string, SourceFile[]>();
    for (const file of files) {
      const directory = this.directoryFor(file);
      if (!groups.get(directory)?.push(file)) groups.set(directory, [file]);
    }
    const calls = [...groups].flatMap(([directory, group]) => {
      const parts = takesOneFile(template)
        ? group.map((file) => [file])
        : batchesOf(group, serial || walks ? 1 : context.limit.concurrency);
      return parts.map(async (part) => {
        const top = shared ?? (await this.checkOut(args, batch, part));
        const names = new Set(
          part.map(({ path }) => (walks?.test(path) ? "." : asArgument(path, directory))),
        );
        const extra = (part[0] && (await spec.argsFor?.(part[0], context.staged))) ?? [];
        const words = withFiles(template.toSpliced(this.start.length, 0, ...extra), [...names]);
        const request = { words, top, directory, files: part };
        const called = await oneByOne(() => context.limit(call, context, spec, request));
        activity.emit("progress", context.name, (done += part.length), files.length);
        return { ...called, files: part, top };
      });
    });
    try {
      return await Promise.all(calls);
    } finally {
      oneByOne.clearQueue();
    }
  }

  private wordsFor(args: readonly string[]): string[] {
    return withArgs([...this.start, ...args], this.context.options.args);
  }

  private checkOut(
    args: readonly string[],
    batch: Batch,
    files: readonly SourceFile[],
  ): Promise<string> {
    const also = filesNamedIn(this.wordsFor(args), this.context.staged);
    // A program that walks the snapshot must find no way out of it.
    return batch.checkOut({
      files,
      also,
      whole: this.needsTree,
      links: this.needsTree || !this.spec.walks,
    });
  }

  private directoryFor({ path }: SourceFile): string {
    const { roots = [] } = this.spec;
    return (
      directoriesAbove(path).find((above) =>
        roots.some((name) => this.context.staged.has(above + name)),
      ) ?? ""
    );
  }

  private unreadable({ files }: Batch): SourceFile[] {
    return this.spec.needsUtf8 ? files.filter(({ content }) => !isUtf8(content.read())) : [];
  }
}

/**
 * Reading stdin moves the offset that we share with the program; opening /dev/stdin, the access
 * time.
 */
function wasRead(stdin: number): boolean {
  const { atimeMs, size } = fs.fstatSync(stdin);
  const left = fs.readSync(stdin, Buffer.alloc(size));
  return left === 0 || (left === size && atimeMs > 0);
}

function readBack(top: string, { path, content }: SourceFile): Buffer {
  const bytes = readWorkingFile(top, portablePath(path), MAX_OUTPUT + 4 * content.size);
  if (typeof bytes !== "string") return bytes;
  const cause =
    bytes === "too-large" ? "the tool made it far too large" : "the tool removed or replaced it";
  throw new FileError(cause, "A `fix` command rewrites files in place.", { path });
}
