import { activity } from "../system/activity.ts";
import { UserError } from "../system/errors.ts";
import { pause } from "../system/interruptible.ts";
import { broken, type Finding } from "../tool/finding.ts";
import type { FormatResult, Linter, SourceFile, ToolContext } from "../tool/tool.ts";

/** A fault of the set-up that concerns one file alone: the other files are still worth trying. */
export class FileError extends UserError {}

const MAX_FAILURES = 3;

/** New bytes, findings, or both. */
export type FileResult = { bytes?: Buffer; findings?: Finding[] };
type FileJob = (file: SourceFile) => FileResult | Promise<FileResult>;

/**
 * Does a job for each file, several at a time and largest first, so that no core is left with a long job at
 * the end. `bytesPerWorker` is how much work makes it pay to start one more worker.
 */
export async function eachFile(
  context: ToolContext,
  files: readonly SourceFile[],
  job: FileJob,
  bytesPerWorker = 0,
): Promise<FormatResult> {
  const result: FormatResult = { tidied: new Map(), findings: [] };
  const queue = files.toSorted((a, b) => a.content.size - b.content.size);
  let done = 0;
  let failures = 0;
  const loop = async (): Promise<void> => {
    for (let file; (file = queue.pop());) {
      const { path } = file;
      try {
        const { bytes, findings = [] } = await context.limit(job, file);
        if (bytes) result.tidied.set(path, context.scratch.store(bytes));
        for (const finding of findings) result.findings.push({ path, ...finding });
      } catch (error) {
        // A tool that hangs on every file must not use up its time limit on each of them.
        const isOfFile = error instanceof FileError;
        if (!isOfFile || ++failures >= MAX_FAILURES) queue.length = 0;
        if (!isOfFile) throw error;
        result.findings.push(broken(error, path));
      }
      activity.emit("progress", context.name, ++done, files.length);
      await pause();
    }
  };
  const total = files.reduce((sum, file) => sum + file.content.size, 1);
  const worthwhile = Math.ceil(total / bytesPerWorker);
  const loops = context.options.serial
    ? 1
    : Math.min(context.limit.concurrency, files.length, worthwhile);
  await Promise.all(Array.from({ length: loops }, loop));
  return result;
}

/** A linter that takes one file at a time. */
export function linterOf(context: ToolContext, job: FileJob, bytesPerWorker?: number): Linter {
  return {
    lint: async ({ files }) => (await eachFile(context, files, job, bytesPerWorker)).findings,
  };
}
