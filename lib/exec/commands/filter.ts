/** Formats with a program that reads stdin and writes stdout. */
import fs from "node:fs";
import type { Batch, Directory, FormatResult, SourceFile } from "../../tool/tool.ts";
import { type FileResult, eachFile, FileError } from "../each-file.ts";
import type { ConfiguredCommand } from "./configured-command.ts";
import { asArgument, withFiles, withPlaceForFiles } from "./words.ts";

export async function filter(
  command: ConfiguredCommand,
  args: readonly string[],
  batch: Batch,
): Promise<FormatResult> {
  const { context } = command;

  async function format(file: SourceFile, directory: Directory): Promise<FileResult> {
    const cwd = await command.cwdFor(file);
    const extra = await command.argsFor(file, cwd);
    const given = command.words([...extra, ...args]);
    const template = given.some((word) => word.includes("{files}"))
      ? withPlaceForFiles(given, context.name)
      : given;
    const words = withFiles(template, [asArgument(file.path, cwd)]);
    // Stdin is a separate copy of the file, as `wasRead` checks the access time.
    const input = context.scratch.newPath();
    fs.copyFileSync(file.content.file, input);
    fs.utimesSync(input, 0, new Date());
    const stdin = fs.openSync(input, "r");
    try {
      const { hasPassed, findings, stdout } = await command.call({
        words,
        directory,
        cwd,
        files: [file],
        stdin,
        isFilter: true,
      });
      if (!hasPassed) return { findings };
      if (!template.some((word) => /\{files?\}/.test(word)) && !wasRead(stdin)) {
        const next = "A `format` command reads stdin. For one that takes file names, use `fix`.";
        throw new FileError(`${words[0] ?? ""} exited without reading its input`, next);
      }
      return { bytes: stdout, findings };
    } finally {
      fs.closeSync(stdin);
      fs.rmSync(input);
    }
  }

  const formatAll = (directory: Directory): Promise<FormatResult> =>
    eachFile(context, batch.files, (file) => format(file, directory));
  return (await batch.inDirectory(command.request(args, batch.files, "read"), formatAll)).result;
}

/** Reading stdin moves the offset that we share with the program. Opening /dev/stdin moves the access time. */
function wasRead(stdin: number): boolean {
  const { atimeMs, size } = fs.fstatSync(stdin);
  const left = fs.readSync(stdin, Buffer.alloc(size));
  return left === 0 || (left === size && atimeMs > 0);
}
