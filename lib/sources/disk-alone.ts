/** Results of a commit that go only into the working files: under `on-change: keep`, and under pre-commit or prek. */
import { type Draft, draftOf } from "../pipeline/draft.ts";
import type { ToolFinding } from "../tool/finding.ts";
import type { WorkingCopyPlan } from "./working-copies.ts";

/** A change that is only for the index cannot be written anywhere, so its draft is reset to the original. */
export const forDiskAlone = (draft: Draft): Draft =>
  draft.onlyIn === "index"
    ? draftOf(draft.original)
    : { ...draft, onlyIn: "disk", hasFailed: false };

/** The user already has the file as an untracked file, and has chosen not to add it. */
const isUntrackedOnDisk = ({ original }: Draft): boolean =>
  !!original.isAbsent && original.working !== "absent";

export function keptOnDisk(draft: Draft): ToolFinding[] {
  const { path, tools } = draft;
  if (isUntrackedOnDisk(draft)) return [];
  return [
    {
      severity: "error",
      path,
      tool: tools.join(", "),
      message: "has changed this file on disk, and that change is not staged",
      next: "Look at the changes, stage them with `git add`, and commit again. `tidyhook undo` takes them back.",
    },
  ];
}

/** If one file of a command's change cannot be written, no file of that change is written. */
export function blockedOnDisk(draft: Draft, plan: WorkingCopyPlan | undefined): ToolFinding[] {
  const { path, tools, state } = draft;
  if (isUntrackedOnDisk(draft) || (plan ? "path" in plan : state === "absent")) return [];
  return [
    {
      severity: "error",
      path,
      tool: tools.join(", "),
      message: "would change this file, but your unstaged changes to it are in the way",
      next: "Stage those, or set them aside with `git stash --keep-index`, and commit again.",
    },
  ];
}

export const notStaged = ({ path, onlyIn }: Draft): ToolFinding => ({
  severity: "error",
  path,
  message: "its changes are not staged, as a hook of pre-commit or prek must leave the index alone",
  next:
    onlyIn === "index"
      ? "Run `tidyhook fix --staged`, and commit again."
      : "Stage them with `git add`, and commit again. If the fixes are rolled back, run `tidyhook fix --staged`.",
});
