/** The one function that decides which edits count, wherever they were made. */
import { OWN_KINDS } from "../config/options.ts";
import { PUT_BACK } from "../directory/index-guard.ts";
import type { Intent } from "../invocation.ts";
import type { Step } from "../project/steps.ts";
import { UserError } from "../system/errors.ts";
import { isBlank, shellQuote } from "../system/text.ts";
import {
  changesMode,
  contentIn,
  type Edit,
  type InCopy,
  type InWorkingTree,
  isSameState,
} from "../tool/edit.ts";
import type { Finding, ToolFinding } from "../tool/finding.ts";

export interface Ruling {
  /**
   * "all" and "mode" go into the commit, and "disk" only into the working file. "no" is for an edit outside
   * the commit. The text of a file that was given for rewriting needs no ruling: that text is the tool's
   * result.
   */
  counts?: "all" | "mode" | "disk" | "no";
  finding?: ToolFinding;
  /** The call has failed, whatever its exit code, and none of its edits count. */
  error?: UserError;
}

export interface Circumstances {
  /** Whether the run is about this file. */
  isOfCommit: (path: string) => boolean;
  /** The results go into the index. */
  isForIndex: boolean;
  intent: Intent;
}

export function judge(step: Step, edit: Edit, circumstances: Circumstances): Ruling {
  const { where } = edit;
  switch (where.kind) {
    case "copy":
      return inCopy(step, edit, where, circumstances);
    case "working-tree":
      return inWorkingTree(step, edit, where, circumstances);
    case "beside-copy":
      return { error: besideCopy(step, edit) };
  }
}

function inCopy(
  step: Step,
  edit: Edit,
  { tools }: InCopy,
  { isOfCommit, isForIndex }: Circumstances,
): Ruling {
  const { path, before, after, isStaged } = edit;
  if (edit.givenTo === "rewrite") return {};
  if (step.otherEdits === "warn")
    return before === "special" ? {} : { finding: { ...dropped(step), tool: tools.join(" or ") } };
  if (step.otherEdits === "fail") return { finding: wouldChange(step) };

  const isOwn = isOfCommit(path) && before !== "absent";
  const isForCommit = isStaged || isOwn;
  if (!isForCommit && before === "absent")
    return { counts: typeof after === "string" ? "no" : "disk" };
  if (!isForCommit && step.otherEdits === "stage") return { counts: "no" };
  if (after === "absent" ? isOwn && !isStaged : typeof after === "string")
    return { finding: CANNOT_STAGE };
  // The file's index entry has changed, and the file itself has not.
  if (isStaged && isOwn && isForIndex && isSameState(before, after)) return { finding: UNSTAGED };
  const isEmpty = (state: Edit["after"]): boolean =>
    isBlank(contentIn(state)?.read() ?? Buffer.alloc(0));
  if (!isStaged && after !== "absent" && isEmpty(after) && !isEmpty(before))
    return { finding: EMPTIED };
  return { counts: isForCommit ? "all" : "disk" };
}

function inWorkingTree(
  step: Step,
  edit: Edit,
  { unstagedWork, savedCopy, isUndoable }: InWorkingTree,
  { intent }: Circumstances,
): Ruling {
  const { path, before, after, isStaged } = edit;
  const mayWrite = intent.inPlaceTools === "may-write";
  const mayStage = mayWrite && intent.mayStage;
  const modeAlone = mayStage && isStaged && changesMode(edit) ? "mode" : undefined;
  if (edit.givenTo === "rewrite") return { counts: modeAlone };
  if (isStaged && mayStage) {
    if (unstagedWork === "none") return { counts: "all" };
    if (unstagedWork === "unchanged") return { counts: modeAlone, finding: NOT_STAGED };
    const cause =
      "the tool changed and staged this file, which had changes that are not part of this commit";
    const next = `${PUT_BACK}\nAdd the file to the commit, or remove those changes, and commit again.`;
    return { error: new UserError(cause, next, { path }) };
  }

  const finding: Finding = {
    ...(mayWrite ? CHANGED : CHANGED_IN_CHECK),
    // The commit would lack what the tool meant to stage.
    ...((step.otherEdits === "fail" || isStaged) && { severity: "error" }),
  };
  if (!savedCopy || isSameState(before, after)) return { finding };
  const next = isUndoable ? "`tidyhook undo` brings back what the file had before." : finding.next;
  return { finding: { ...finding, detail: `its earlier text is saved as ${savedCopy}`, next } };
}

function besideCopy({ place }: Step, { path }: Edit): UserError {
  return new UserError(
    "changed on disk while the tool ran, and not in the copy that the tool was given",
    place === "copy"
      ? "If the tool works on the real files, as in a container, give it `in-place: true`. If you saved the file, commit again."
      : "It ran in a copy, as only files without unstaged edits go to it in place. Stage the file, and commit again.",
    { path },
  );
}

const dropped = ({ place }: Step): Finding => ({
  severity: "warning",
  message: "changed in the copy of the staged files; that change is not kept",
  next: `Only a \`fix\` command's changes to the files that it is given are kept.${place === "copy" ? " For a command that writes others, set `on-change: stage`, or `on-change: fail`." : ""}`,
});

function wouldChange({ options }: Step): Finding {
  const line = OWN_KINDS.flatMap((kind) => options[kind] ?? [])
    .filter((word) => word !== "{args}")
    .map(shellQuote)
    .join(" ")
    .replace(/\{files?\}/g, "FILES");
  return {
    severity: "error",
    message: "the command would change this file",
    next: `Run \`${options.cwd ? `cd ${shellQuote(options.cwd)} && ` : ""}${line}\`, and stage what it changes.`,
  };
}

export const CANNOT_STAGE: Finding = {
  severity: "broken",
  message:
    "its change cannot be staged: the file is gone, too large, no plain file, or goes through a git filter",
  next: "Have the command run `git rm` on what it removes. For the others, give it `in-place: true` in place of `on-change`.",
};

const UNSTAGED: Finding = {
  severity: "error",
  message: "the command takes this file's changes out of the commit",
  next: "Unstage them with `git restore --staged`, and commit again.",
};

const EMPTIED: Finding = {
  severity: "broken",
  message: "the command has emptied this file",
  next: "If that is meant, empty the file, or have the command run `git add` on it.",
};

const CHANGED: Finding = {
  severity: "warning",
  message: "changed on disk while the tool ran; that change is not staged",
};

const CHANGED_IN_CHECK: Finding = {
  severity: "error",
  message: "changed while the tool ran in place, though `check` is to write nothing",
  next: "If the change is wanted, commit it. Otherwise make the tool only report.",
};

const NOT_STAGED: Finding = {
  severity: "warning",
  message: "its unstaged changes were staged while the tool ran; they are unstaged again",
  next: "If they belong in the commit, add them with `git add` and `git commit --amend`. A tool should stage only what it changes.",
};
