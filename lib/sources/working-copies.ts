/** Works out what each working file is to become. A file with unstaged edits is tidied on its own. */
import { ownKindsOf } from "../config/options.ts";
import { mergeContents } from "../git/blobs.ts";
import { toText, toWorking } from "../git/conversion.ts";
import type { Assignments } from "../pipeline/assign.ts";
import { byPath, contentOf, type Draft, draftOf, isRepeatable } from "../pipeline/draft.ts";
import { type Version, workingText } from "../pipeline/read/version.ts";
import { fix } from "../pipeline/roles/fix.ts";
import type { Formatted, Workspace } from "../pipeline/source.ts";
import { pause } from "../system/interruptible.ts";
import { present } from "../system/invariant.ts";
import { Stored } from "../system/scratch.ts";
import { isFailure } from "../tool/finding.ts";
import type { FileReplacement } from "../undo/replace.ts";

/** A replacement, or why the file stays as it is. */
export type WorkingCopyPlan =
  (FileReplacement & { hasUnstagedEdits: boolean }) | { reason: string };

/** A file that needs neither a write nor a warning has no plan. */
export async function planWorkingCopies(
  workspace: Workspace,
  formatted: Formatted,
  drafts: readonly Draft[],
): Promise<Map<Draft, WorkingCopyPlan>> {
  const { repo, scratch } = workspace.project;
  const texts = new Map(drafts.map((draft) => [draft, workingText(scratch, draft.original)]));
  const edited = drafts.flatMap((draft) => {
    const text = texts.get(draft);
    const isEdited = text && text !== draft.original.content && draft.state !== "absent";
    return isEdited && !draft.generated && isRepeatable(draft)
      ? [draftOf(draft.original, text)]
      : [];
  });
  const tidied = await (formatted.forWorkingCopies?.(edited, formatted.drafts) ??
    tidyAgain(workspace, formatted, edited));

  async function withUnstagedEdits(draft: Draft): Promise<Buffer | string> {
    const [ours, theirs] = [texts.get(draft), contentOf(draft)];
    if (!ours) return "it is too large, or cannot be read as text";
    const own = ours === theirs ? ours : tidied.get(draft.path);
    // Unstaged work need not parse. The staged text's formatting can often be merged into the working text.
    return (
      own?.read() ??
      (await mergeContents(repo, { ours, base: draft.original.content, theirs })) ??
      (isRepeatable(draft)
        ? "its unstaged edits cannot be tidied yet"
        : "the command's changes conflict with its unstaged edits")
    );
  }

  async function planFor(draft: Draft): Promise<WorkingCopyPlan | undefined> {
    const { path, state, original, generated } = draft;
    const { working, conversion, isAbsent } = original;
    const isMissing = working === "special" || working === "absent";
    if (draft.onlyIn === "index" || (isMissing && !isAbsent && !generated)) return undefined;
    const before = working instanceof Stored ? working : undefined;
    const isAsStaged = !isAbsent && holdsText(original);
    const hasUnstagedEdits = !isMissing && !generated && !isAsStaged;
    if (state === "absent") {
      if (isAbsent) return undefined;
      if (hasUnstagedEdits) return { reason: "it has unstaged edits, so it is not removed" };
      return { path, before, after: undefined, hasUnstagedEdits };
    }
    const text = hasUnstagedEdits ? await withUnstagedEdits(draft) : state.content.read();
    if (typeof text === "string") return { reason: text };
    const bytes = toWorking(text, before?.read(), conversion);
    if (!bytes) return { reason: "its encoding cannot hold the tidy text" };
    const newMode = state.mode === "100755" ? "executable" : "not-executable";
    return {
      path,
      mode: state.mode === original.mode ? undefined : newMode,
      before: draft.onDisk ?? before,
      after: scratch.store(bytes),
      hasUnstagedEdits,
    };
  }

  const plans = new Map<Draft, WorkingCopyPlan>();
  for (const draft of drafts) {
    const plan = await planFor(draft);
    if (plan) plans.set(draft, plan);
    await pause();
  }
  return plans;
}

/** Whether the working file has no unstaged edits. It may be binary. */
function holdsText({ working, content, conversion }: Version): boolean {
  if (working === content) return true;
  return working instanceof Stored && !!toText(working.read(), conversion)?.equals(content.read());
}

function differsOnlyInSpaces(a: Stored, b: Stored): boolean {
  const bare = (text: Stored): string =>
    text
      .read()
      .toString("latin1")
      .replace(/[ \t\r\n]/g, "");
  return bare(a) === bare(b);
}

/**
 * Passes working texts through the tools that ran on the staged texts. A text on which a tool fails is left
 * out.
 */
async function tidyAgain(
  workspace: Workspace,
  { drafts, assignments }: Formatted,
  edited: readonly Draft[],
): Promise<Map<string, Stored>> {
  if (edited.length === 0) return new Map();
  // A `lint` command may be slow, so it runs again only where it has changed the staged text.
  const again: Assignments = new Map(
    [...assignments].flatMap(([step, paths]) => {
      const own = edited
        .map(({ path }) => path)
        .filter(
          (path) =>
            paths.has(path) && (step.formatter ?? drafts.get(path)?.tools.includes(step.name)),
        );
      return own.length > 0 ? [[step, new Set(own)] as const] : [];
    }),
  );
  const start = [...byPath([...drafts.values(), ...edited]).values()];
  const second = await fix(workspace, [...again.keys()], again, start);
  return new Map(
    edited.flatMap((input) => {
      const { path } = input;
      const draft = second.drafts.get(path);
      const findings = second.findings.filter((finding) => (finding.path ?? path) === path);
      const first = present(drafts.get(path), path);
      const isUncertain =
        (draft?.tools.length === 0 && findings.length > 0) ||
        findings.some((finding) => isFailure(finding) && first.tools.includes(finding.tool ?? ""));
      if (!draft || draft.state === "absent" || draft.hasFailed || isUncertain) return [];
      const commands = [...again.keys()].filter(
        (step) =>
          step.opensFiles && ownKindsOf(step.options).length > 0 && first.tools.includes(step.name),
      );
      // A command may make a file from other files. On this second run, the command does nothing, or writes
      // the staged text again.
      const isIdle = commands.some((step) => !step.formatter && !draft.tools.includes(step.name));
      const isOverwritten =
        commands.length > 0 &&
        draft.state.content === contentOf(first) &&
        !differsOnlyInSpaces(contentOf(input), first.original.content);
      return isIdle || isOverwritten ? [] : [[path, draft.state.content] as const];
    }),
  );
}
