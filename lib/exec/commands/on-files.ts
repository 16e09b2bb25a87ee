/** Calls a program that takes the names of files: in batches, each in the directory where it starts. */
import pLimit from "p-limit";
import { activity } from "../../system/activity.ts";
import { digest } from "../../system/hash.ts";
import type { Stored } from "../../system/scratch.ts";
import type { Batch, Directory, SourceFile } from "../../tool/tool.ts";
import { FileError } from "../each-file.ts";
import { MAX_OUTPUT } from "../environment.ts";
import type { CallResult } from "./call.ts";
import type { ConfiguredCommand } from "./configured-command.ts";
import {
  asArgument,
  batchesOf,
  takesOneFile,
  withArgs,
  withFiles,
  withPlaceForFiles,
} from "./words.ts";

export interface FilesResult extends CallResult {
  files: readonly SourceFile[];
  /** After a call that rewrites: the new text of each file. */
  texts: Map<string, Stored>;
}

export async function callOnFiles(
  command: ConfiguredCommand,
  args: readonly string[],
  batch: Pick<Batch, "inDirectory" | "handling">,
  files: readonly SourceFile[],
  rewrites: boolean,
): Promise<FilesResult[]> {
  if (files.length === 0) return [];
  const { context, spec, start } = command;
  const { options, limit } = context;
  const template = withArgs(withPlaceForFiles([...start, ...args], context.name), options.args);
  const { place, otherEdits } = batch.handling;
  // Two calls at once could both run `git add`.
  const isSerial = options.serial || place !== "copy" || otherEdits !== "warn";
  const walks = command.needsTree || place !== "copy" ? undefined : spec.walks;
  const oneByOne = pLimit(isSerial ? 1 : Infinity);
  let done = 0;
  activity.emit("progress", context.name, done, files.length);

  async function callOn(
    part: SourceFile[],
    cwd: string,
    directory: Directory,
  ): Promise<FilesResult> {
    const names = part
      .filter((file) => !walks?.test(file.path) || spec.finds?.(file) === false)
      .map(({ path }) => asArgument(path, cwd));
    const extra = part[0] ? await command.argsFor(part[0], cwd) : [];
    const words = withFiles(
      template.toSpliced(start.length, 0, ...extra),
      walks ? [".", ...names] : names,
    );
    const call = (): Promise<CallResult> =>
      limit(() => command.call({ words, directory, cwd, files: part }));
    const hasChanged = (file: SourceFile): boolean => {
      const bytes = directory.read(file, MAX_OUTPUT + 4 * file.content.size);
      return typeof bytes !== "string" && digest(bytes) !== file.content.hash;
    };
    // Many fixers exit with 1 to say that they have fixed something. In place, the change may be a save.
    const mayRunAgain = rewrites && !!options.fix && directory.kind !== "in-place";
    const result = await oneByOne(async () => {
      const first = await call();
      return !first.hasPassed && mayRunAgain && part.some(hasChanged) ? call() : first;
    });
    activity.emit("progress", context.name, (done += part.length), files.length);
    // What a failed fixer wrote is not used, unless the failure is that of its linting.
    const texts = (rewrites && (result.hasPassed || spec.lint) ? part : []).map(
      (file) => [file.path, context.scratch.store(readBack(directory, file))] as const,
    );
    return { ...result, files: part, texts: new Map(texts) };
  }

  const parts = [...(await command.groups(files))].flatMap(([cwd, group]) => {
    const split = takesOneFile(template)
      ? group.map((file) => [file])
      : batchesOf(group, isSerial || walks ? 1 : limit.concurrency);
    return split.map((part) => ({ part, cwd }));
  });
  const inDirectory = <T>(
    some: readonly SourceFile[],
    work: (directory: Directory) => Promise<T>,
  ): Promise<T> =>
    batch.inDirectory(command.request(args, some, rewrites ? "rewrite" : "read"), work);
  try {
    // A program that walks takes all that it finds, so each call has a copy of its own.
    return await (walks
      ? Promise.all(
          parts.map(({ part, cwd }) =>
            inDirectory(part, (directory) => callOn(part, cwd, directory)),
          ),
        )
      : inDirectory(files, (directory) =>
          Promise.all(parts.map(({ part, cwd }) => callOn(part, cwd, directory))),
        ));
  } finally {
    oneByOne.clearQueue();
  }
}

function readBack(directory: Directory, file: SourceFile): Buffer {
  const bytes = directory.read(file, MAX_OUTPUT + 4 * file.content.size);
  if (typeof bytes !== "string") return bytes;
  const cause =
    bytes === "too-large" ? "the tool made it far too large" : "the tool removed or replaced it";
  throw new FileError(cause, "A `fix` command rewrites the files that it is given.", {
    path: file.path,
  });
}
