/** Makes drafts of the edits that count. */
import { toText } from "../../git/conversion.ts";
import type { Step } from "../../project/steps.ts";
import type { Scratch } from "../../system/scratch.ts";
import { firstFew, shebangOf } from "../../system/text.ts";
import { changesMode, contentIn } from "../../tool/edit.ts";
import type { Finding } from "../../tool/finding.ts";
import { type Draft, draftOf, type Drafts } from "../draft.ts";
import { CANNOT_STAGE } from "../judge.ts";
import { readAnyKind } from "../read/in-view.ts";
import type { Workspace } from "../source.ts";
import type { JudgedEdit, StepBatch } from "./batch.ts";

/** Returns only the drafts that have changed. */
export async function takeEdits(
  { project, source }: Workspace,
  step: Step,
  drafts: Drafts,
  { edits }: StepBatch,
): Promise<{ changed: Draft[]; findings: Finding[] }> {
  const findings = findingsOn(edits.values());
  const taken = [...edits.values()].filter(({ counts }) => counts === "all" || counts === "disk");
  const unread = taken.map(({ path }) => path).filter((path) => !drafts.has(path));
  const originals = await readAnyKind(project, source.view, unread);
  const changed = taken.flatMap((edit) => {
    const original = originals.get(edit.path);
    const draft = drafts.get(edit.path) ?? (original && draftOf(original));
    const result = draft && withEdit(project.scratch, draft, edit, step.name);
    const isUnadded = edit.counts === "disk" && edit.before === "absent";
    if (!result)
      findings.push(isUnadded ? notKept([edit.path]) : { ...CANNOT_STAGE, path: edit.path });
    return result ?? [];
  });
  return { changed, findings };
}

export function findingsOn(edits: Iterable<JudgedEdit>): Finding[] {
  const all = [...edits];
  const findings = all.flatMap(({ finding, path }) => (finding ? [{ ...finding, path }] : []));
  const dropped = all.filter(({ counts }) => counts === "no").map(({ path }) => path);
  return dropped.length > 0 ? [...findings, notKept(dropped)] : findings;
}

export const notKept = (paths: readonly string[]): Finding => ({
  severity: "warning",
  message: `its changes to files outside this commit are not kept: ${firstFew(paths)}`,
  next: "If they belong in the commit, have the command run `git add` on them.",
});

/** Undefined if the new bytes are not in the encoding that git expects. */
function withEdit(
  scratch: Scratch,
  draft: Draft,
  edit: JudgedEdit,
  tool: string,
): Draft | undefined {
  const { after, where } = edit;
  const tools = [...new Set([...draft.tools, tool])];
  const onlyIn = edit.counts === "disk" ? "disk" : undefined;
  if (typeof after === "string") {
    const isStillThere = where.kind === "copy" && where.isStillThere;
    return { ...draft, state: "absent", tools, onlyIn: isStillThere ? "index" : onlyIn };
  }
  const text = toText(after.content.read(), draft.original.conversion);
  if (!text) return undefined;
  const before = contentIn(draft.state);
  return {
    ...draft,
    state: {
      content: scratch.store(text),
      mode: draft.state === "absent" || changesMode(edit) ? after.mode : draft.state.mode,
    },
    shebang: shebangOf(text),
    tools,
    history: edit.givenTo && before ? [...draft.history, { tool, before }] : draft.history,
    onlyIn,
  };
}
