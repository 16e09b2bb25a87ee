/** Writes the results to the working files. */
import fs from "node:fs";
import { changeOf, type Draft } from "../pipeline/draft.ts";
import type { Written } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { attempt } from "../system/errors.ts";
import { onDisk } from "../system/paths.ts";
import type { Finding } from "../tool/finding.ts";
import { type Refusal, replaceWorkingFiles } from "../undo/replace.ts";
import type { WorkingCopyPlan } from "./working-copies.ts";

/**
 * Never fails: by now the commit is right, whatever happens to a working file. `inIndex` are the
 * drafts that have been staged. `matching` are the files that now have their draft's text.
 */
export async function mirror(
  { invocation, repo }: Project,
  drafts: readonly Draft[],
  plans: ReadonlyMap<Draft, WorkingCopyPlan>,
  inIndex: ReadonlySet<Draft> = new Set(),
): Promise<Written & { matching: Draft[] }> {
  const replacements = [...plans.values()]
    .filter((plan) => "path" in plan)
    .filter(({ before, after, mode }) => before !== after || mode);
  const linked = replacements.filter(
    ({ path, before }) =>
      before && (attempt(() => fs.lstatSync(onDisk(repo.root, path)))?.nlink ?? 1) > 1,
  );
  const refusals = await replaceWorkingFiles(invocation, replacements);

  const result: Written & { matching: Draft[] } = { files: [], findings: [], matching: [] };
  for (const draft of drafts) {
    const { path, original } = draft;
    const [plan, refusal, isStaged] = [plans.get(draft), refusals.get(path), inIndex.has(draft)];
    const done = plan && "path" in plan && !refusal ? plan : undefined;
    if (plan && "reason" in plan) result.findings.push(leftAlone(draft, isStaged, plan.reason));
    if (refusal) result.findings.push(unwritten(draft, isStaged, refusal));
    if (done && !done.hasUnstagedEdits) result.matching.push(draft);
    if (isStaged || (done && (done.after !== original.working || done.mode)))
      result.files.push(changeOf(draft, done?.hasUnstagedEdits));
  }
  for (const { path } of linked)
    if (!refusals.has(path)) result.findings.push({ ...SPLIT_LINK, path });
  return result;
}

function unwritten(draft: Draft, isStaged: boolean, refusal: Refusal): Finding {
  if (refusal === "edited" && draft.original.working === "special")
    return {
      ...leftAlone(draft, isStaged, "something that is not part of the commit is in its way"),
      next: "Move that away, and run `git restore` on the file.",
    };
  if (refusal === "edited")
    return leftAlone(draft, isStaged, "it was saved while the tools ran, and that save is kept");
  const cause = refusal.message.replace(/, \w+ '.*|, \w+$/s, "");
  return {
    ...leftAlone(draft, isStaged, `it cannot be written (${cause})`),
    next: "Put that right, and run `tidyhook fix` on the file.",
    severity: isStaged ? "warning" : "broken",
  };
}

const SPLIT_LINK: Finding = {
  severity: "warning",
  message: "had other hard links, which still have the old text",
  next: "Link them again with `ln -f`, or use a symlink.",
};

function leftAlone({ path }: Draft, isStaged: boolean, cause: string): Finding {
  return {
    severity: "warning",
    path,
    message: `${isStaged ? "tidy in the index, but " : ""}left alone on disk: ${cause}`,
  };
}
