/** Calls a program that takes the names of files: in batches, each in the directory where it starts. */
import pLimit from "p-limit";
import { activity } from "../../system/activity.ts";
import type { Stored } from "../../system/scratch.ts";
import type { Edit } from "../../tool/edit.ts";
import type { Batch, Directory, SourceFile } from "../../tool/tool.ts";
import { FileError } from "../each-file.ts";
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

const TEST_RUNNER = /(^|\/)(jest|vitest|mocha|ava|pytest|rspec|phpunit|test(:\S+)?)$/;

export interface FilesResult extends CallResult {
  files: readonly SourceFile[];
  /** The call's edits to `files`. */
  edits: Edit[];
  isInPlace: boolean;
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
  // Two runs of a test suite would repeat tests, and share their ports and files.
  const runsTests = template.some((word) => TEST_RUNNER.test(word));
  const isSerial = options.serial || runsTests || place !== "copy" || otherEdits !== "warn";
  const walks = command.needsTree || place !== "copy" ? undefined : spec.walks;
  const oneByOne = pLimit(isSerial ? 1 : Infinity);
  let done = 0;
  activity.emit("progress", context.name, done, files.length);

  async function callOn(
    part: SourceFile[],
    cwd: string,
    directory: Directory,
  ): Promise<Omit<FilesResult, "edits">> {
    const names = part
      .filter((file) => !walks?.test(file.path) || spec.finds?.(file) === false)
      .map(({ path }) => asArgument(path, cwd))
      .map((name) => (spec.takesGlobs ? name.replace(/[*?[(){}]/g, "[$&]") : name));
    const extra = part[0] ? await command.argsFor(part[0], cwd) : [];
    const words = withFiles(
      template.toSpliced(start.length, 0, ...extra),
      walks ? [".", ...names] : names,
    );
    const result = await oneByOne(() =>
      limit(() => command.call({ words, directory, cwd, files: part })),
    );
    activity.emit("progress", context.name, (done += part.length), files.length);
    return { ...result, files: part, isInPlace: directory.kind === "in-place" };
  }

  const parts = [...(await command.groups(files))].flatMap(([cwd, group]) => {
    const split = takesOneFile(template)
      ? group.map((file) => [file])
      : batchesOf(group, isSerial || walks ? 1 : limit.concurrency);
    return split.map((part) => ({ part, cwd }));
  });
  async function callInOneDirectory(some: typeof parts): Promise<FilesResult[]> {
    const given = some.flatMap(({ part }) => part);
    const { result, edits } = await batch.inDirectory(
      command.request(args, given, rewrites ? "rewrite" : "read"),
      (directory) => Promise.all(some.map(({ part, cwd }) => callOn(part, cwd, directory))),
    );
    const byPath = new Map(edits.map((edit) => [edit.path, edit]));
    return result.map((each) => ({
      ...each,
      edits: each.files.flatMap(({ path }) => byPath.get(path) ?? []),
    }));
  }

  // A program that walks the copy takes every file that it finds, so each call gets its own copy.
  const groups = walks ? parts.map((part) => [part]) : [parts];
  try {
    return (await Promise.all(groups.map(callInOneDirectory))).flat();
  } finally {
    oneByOne.clearQueue();
  }
}

/** The text of each file after a call that rewrites. */
export function textsAfter({ files, edits }: FilesResult): Map<string, Stored> {
  const texts = new Map(files.map(({ path, content }) => [path, content]));
  for (const { path, after } of edits) {
    if (typeof after === "object") texts.set(path, after.content);
    else
      throw new FileError(
        after === "too-large"
          ? "the tool made it far too large"
          : "the tool removed or replaced it",
        "A `fix` command rewrites the files that it is given.",
        { path },
      );
  }
  return texts;
}
