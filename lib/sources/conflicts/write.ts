/** Writes the results of the merges to the disk and to the index. */
import { toWorking } from "../../git/conversion.ts";
import type { Entry } from "../../git/tree.ts";
import { refreshEntries, updateEntries } from "../../git/update-index.ts";
import { draftOf } from "../../pipeline/draft.ts";
import type { Project } from "../../project/project.ts";
import { present } from "../../system/invariant.ts";
import { Stored } from "../../system/scratch.ts";
import { replaceWorkingFiles } from "../../undo/replace.ts";
import { storeBlobs } from "../stage.ts";
import { type Conflict, modeOfMerge, type MergeResult } from "./merge.ts";

export interface ResolvedFile {
  path: string;
  tools: readonly string[];
  isRemoved: boolean;
}

/** The working files are written before the index: a file that the user saves meanwhile must stay unmerged. */
export async function writeOutcomes(
  project: Project,
  conflicts: readonly Conflict[],
  outcomes: Map<string, MergeResult>,
): Promise<ResolvedFile[]> {
  const { repo, scratch, invocation, index } = project;
  const plans = conflicts.flatMap((conflict) => {
    const { path, model } = conflict;
    const outcome = outcomes.get(path);
    if (!outcome || "reason" in outcome) return [];
    const before = model.working instanceof Stored ? model.working : undefined;
    const bytes =
      outcome.content && toWorking(outcome.content.read(), before?.read(), model.conversion);
    if (outcome.content && !bytes)
      outcomes.set(path, { reason: "its encoding cannot hold the tidy text" });
    const draft = outcome.content && outcome.isClean ? draftOf(model, outcome.content) : undefined;
    return outcome.content && !bytes
      ? []
      : [{ ...conflict, ...outcome, before, after: bytes && scratch.store(bytes), draft }];
  });
  repo.removeLeftovers();
  const { oids, refused, stored } = await storeBlobs(
    project,
    plans.flatMap(({ draft }) => draft ?? []),
  );
  await stored;
  for (const { path = "", message } of refused) outcomes.set(path, { reason: message });
  const ready = plans.filter(({ draft }) => !draft || oids.has(draft));
  const entryOf = ({ path, draft, sides }: (typeof plans)[number]): Entry | undefined =>
    draft && {
      path,
      mode: modeOfMerge(sides) ?? "100644",
      oid: present(oids.get(draft), `the blob of ${path}`),
    };
  invocation.undo.add({
    conflicts: ready
      .filter(({ before, after, isClean }) => isClean || before !== after)
      .map((plan) => ({ path: plan.path, stages: plan.stages, after: entryOf(plan)?.oid })),
  });

  const refusals = await replaceWorkingFiles(
    invocation,
    ready
      .filter(({ before, after }) => before !== after)
      .map(({ path, before, after }) => ({ path, before, after })),
  );
  for (const [path, refusal] of refusals)
    outcomes.set(path, {
      reason: refusal === "edited" ? "left alone, as it was saved meanwhile" : refusal.message,
    });
  const settled = ready.filter(({ path, isClean }) => isClean && !refusals.has(path));
  if (settled.length === 0) return [];
  await updateEntries(
    repo,
    index,
    settled.map((plan) => ({ path: plan.path, before: undefined, after: entryOf(plan) })),
  );
  await refreshEntries(
    repo,
    settled.flatMap((plan) => entryOf(plan) ?? []),
  );
  return settled.map(({ path, tools, draft }) => ({ path, tools, isRemoved: !draft }));
}
