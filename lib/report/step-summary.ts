/** The page that GitHub Actions shows for a step: the command that tidies the files, and the patch. */
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { ownCommand } from "./own-command.ts";
import { isQuotable, patchOf } from "./patch.ts";
import type { FileChange, Report } from "./report.ts";

/** GitHub drops a summary of over 1 MiB. */
const MAX_PATCH_BYTES = 900_000;

/** Never fails, as the log has all that counts. */
export function appendStepSummary(file: string, report: Report, command: string): void {
  const { files, commits = [], isWritten } = report;
  if (isWritten || files.length + commits.length === 0) return;
  const [count, noun] = files.length > 0 ? [files.length, "file"] : [commits.length, "commit"];
  const blocks = [
    `### tidyhook: ${plural(count, noun)} ${count === 1 ? "is" : "are"} not tidy`,
    "Run this command:",
    fenced("sh", `${command.replace(/^tidyhook/, ownCommand)}\n`),
    ...patchBlocks(files),
  ];
  attempt(() => fs.appendFileSync(file, `${blocks.join("\n\n")}\n\n`));
}

function patchBlocks(files: readonly FileChange[]): string[] {
  const patches: Buffer[] = [];
  let size = 0;
  for (const file of files) {
    const patch = size <= MAX_PATCH_BYTES && isQuotable(file) ? patchOf(file) : undefined;
    if (patch && isUtf8(patch) && (size += patch.length) <= MAX_PATCH_BYTES) patches.push(patch);
  }
  const missing = files.length - patches.length;
  return [
    ...(patches.length > 0
      ? ["Or apply this patch with `git apply`:", fenced("diff", Buffer.concat(patches).toString())]
      : []),
    ...(missing > 0 ? [`The patch leaves out ${plural(missing, "file")}.`] : []),
  ];
}

/** The fence is longer than any run of backticks in the text. */
function fenced(language: string, text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}${fence}`;
}
