/**
 * Guesses from the working files which tools a commit needs, before git is asked for the staged
 * contents. Those tools load while git answers, and a commit that needs none skips the reading.
 */
import type { ProjectCopies } from "../directory/copies.ts";
import { workingCopyOf } from "../git/blobs.ts";
import { isFile } from "../git/tree.ts";
import { firstFor, type OpenTool } from "../project/open-tools.ts";
import { asUserError } from "../system/errors.ts";
import { shebangOf } from "../system/text.ts";
import type { Candidate } from "../tool/tool.ts";
import { takesFiles } from "./assign.ts";
import { earlyBatch, type Workspace } from "./roles/batch.ts";

/** In a larger commit, reading the files twice costs more than it can save. */
const MAX_FILES = 50;

/** Lets the tools start loading. False only if it is certain that none needs the text of a file. */
export async function preloadTools(
  tools: readonly OpenTool[],
  { scope, reader, directories }: Workspace & { directories: ProjectCopies },
): Promise<boolean> {
  const { repo, maxFileSize } = reader;
  const readers = tools.filter((tool) => takesFiles(tool) || tool.options.shebang);
  if (readers.length === 0 || scope.side === "working") return readers.length > 0;

  const entries = scope.changes.filter(isFile);
  const files = entries.slice(0, MAX_FILES).map((entry): Candidate & { isKnown: boolean } => {
    const bytes = workingCopyOf(repo, entry, maxFileSize);
    return { path: entry.path, shebang: bytes && shebangOf(bytes), isKnown: !!bytes };
  });
  // A fault in a tool's settings is left for the run to meet again, and to report.
  const answers = tools.map(async (tool) => {
    const first = await firstFor(tool, files).catch(() => files[0]);
    if (first) tool.preload?.(first, earlyBatch(directories, tool)).catch(asUserError);
    return first !== undefined && readers.includes(tool);
  });
  // A `run` tool can report on any file, so `lines: changed` needs the text of all of them.
  const mayLookFurther = tools.some(({ check, options }) => check && options.lines === "changed");
  const isUncertain =
    mayLookFurther || entries.length > MAX_FILES || files.some(({ isKnown }) => !isKnown);
  const needsText = (await Promise.all(answers)).includes(true);
  // The workers take longest, so they start before git is asked anything more.
  if (needsText) await new Promise(setImmediate);
  return needsText || isUncertain;
}
