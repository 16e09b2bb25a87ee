/** Picks the files to read, and lets their tools load meanwhile. */
import type { ProjectCopies } from "../directory/copies.ts";
import { type Entry, isFile } from "../git/tree.ts";
import { firstFor, type Step } from "../project/steps.ts";
import { asUserError } from "../system/errors.ts";
import { shebangOf } from "../system/text.ts";
import { keepsEdits } from "../tool/tool.ts";
import { takesFiles } from "./assign.ts";
import { earlyBatch } from "./roles/batch.ts";
import type { Workspace } from "./source.ts";

/** In a larger commit, looking at the files twice costs more than it can save. */
const MAX_PEEKED = 50;

/** All the source's files, or none if it is certain that no tool takes any. */
export async function selectFiles(
  workspace: Workspace & { place: ProjectCopies },
  steps: readonly Step[],
): Promise<readonly Entry[]> {
  const { source } = workspace;
  const entries = source.changes.filter(isFile);
  const readers = steps.filter(
    (step) => takesFiles(step) || keepsEdits(step) || step.options.shebang,
  );
  if (readers.length === 0) return [];
  if (!source.peek) return entries;

  const files = entries.slice(0, MAX_PEEKED).map((entry) => {
    const bytes = source.peek?.(entry);
    return { path: entry.path, shebang: bytes && shebangOf(bytes), isKnown: !!bytes };
  });
  // A fault in a tool's settings is left for the run to meet again, and to report.
  const answers = steps.map(async (step) => {
    const first = await firstFor(step, files).catch(() => files[0]);
    if (first) step.preload?.(first, earlyBatch(workspace, step)).catch(asUserError);
    return first !== undefined && readers.includes(step);
  });
  const isAnyTaken = (await Promise.all(answers)).includes(true);
  // The workers take longest, so they start before git is asked anything more.
  if (isAnyTaken) await new Promise(setImmediate);
  const isCertain = files.length === entries.length && files.every(({ isKnown }) => isKnown);
  return isAnyTaken || !isCertain ? entries : [];
}
