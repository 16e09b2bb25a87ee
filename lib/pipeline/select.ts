/** Tells whether the files need reading, and lets their tools load meanwhile. */
import type { ProjectCopies } from "../directory/copies.ts";
import { workingCopyOf } from "../git/blobs.ts";
import { isFile } from "../git/tree.ts";
import { firstFor, type Step } from "../project/steps.ts";
import { asUserError } from "../system/errors.ts";
import { shebangOf } from "../system/text.ts";
import { keepsEdits } from "../tool/tool.ts";
import { takesFiles } from "./assign.ts";
import { earlyBatch } from "./roles/batch.ts";
import type { Workspace } from "./source.ts";

/** In a larger commit, looking at the files twice costs more than it can save. */
const MAX_PEEKED = 50;

/** False if it is certain that no tool takes any of the changed files. */
export async function mayHaveWork(
  workspace: Workspace<ProjectCopies>,
  steps: readonly Step[],
): Promise<boolean> {
  const { project, source } = workspace;
  const entries = source.change.files.filter(isFile);
  const readers = steps.filter(
    (step) => takesFiles(step) || keepsEdits(step) || step.options.shebang,
  );
  if (readers.length === 0) return false;
  if (source.view.side === "working") return true;

  const files = entries.slice(0, MAX_PEEKED).map((entry) => {
    // A working file with the same content as the blob is much faster to read from disk than through git.
    const bytes = workingCopyOf(project.repo, entry, project.maxFileSize);
    return { path: entry.path, shebang: bytes && shebangOf(bytes), isKnown: !!bytes };
  });
  // An error in a tool's settings is ignored here. The run hits the error again, and reports it.
  const answers = steps.map(async (step) => {
    const first = await firstFor(step, files).catch(() => files[0]);
    if (first) step.preload?.(first, earlyBatch(workspace, step)).catch(asUserError);
    return first !== undefined && readers.includes(step);
  });
  const isAnyTaken = (await Promise.all(answers)).includes(true);
  // The workers take longest, so they start before git is asked anything more.
  if (isAnyTaken) await new Promise(setImmediate);
  const isCertain = files.length === entries.length && files.every(({ isKnown }) => isKnown);
  return isAnyTaken || !isCertain;
}
