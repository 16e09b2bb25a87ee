/** Writes the results to the working files. One with unstaged edits is tidied on its own. */
import fs from "node:fs";
import { mergeContents } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import type { Assignments } from "../pipeline/assign.ts";
import { changeOf, differs, type Draft, draftOf } from "../pipeline/draft.ts";
import { workingText } from "../pipeline/read.ts";
import { format } from "../pipeline/roles/format.ts";
import type { Workspace, Written } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import type { FileChange } from "../report/report.ts";
import { attempt } from "../system/errors.ts";
import { pause } from "../system/interruptible.ts";
import { onDisk } from "../system/paths.ts";
import { Stored } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";
import { type Refusal, type FileReplacement, replaceWorkingFiles } from "../undo/replace.ts";

export interface Mirroring {
  drafts: readonly Draft[];
  updates: Map<string, FileReplacement & { hasUnstagedEdits: boolean }>;
  /** About the working files that stay as they are. */
  findings: Finding[];
}

export async function prepareMirror(
  workspace: Workspace,
  assignments: Assignments,
  drafts: readonly Draft[],
): Promise<Mirroring> {
  const { repo, scratch } = workspace.project;
  const texts = new Map(drafts.map((draft) => [draft, workingText(scratch, draft.original)]));
  const edited = drafts.flatMap((draft) => {
    const text = texts.get(draft);
    return text && text !== draft.original.content && !draft.generated && !draft.byCommand
      ? [draftOf(draft.original, text)]
      : [];
  });
  const second = await format(workspace, assignments, edited);
  const withFindings = new Set(second.findings.map(({ path }) => path));

  async function tidyText(draft: Draft): Promise<Buffer | string> {
    const ours = texts.get(draft);
    const { working, content: base } = draft.original;
    if (
      draft.generated ||
      ours === base ||
      ours === draft.content ||
      working === base ||
      working === "absent" ||
      working === "special"
    )
      return draft.content.read();
    if (!ours) return "it is too large, or cannot be read as text";
    const tidied = second.drafts.get(draft.path);
    // Unstaged work need not parse. The formatting of the staged part can often be merged into it.
    const isUncertain =
      tidied?.tools.length === 0 && (withFindings.has(draft.path) || withFindings.has(undefined));
    if (tidied && !tidied.hasFailed && !isUncertain) return tidied.content.read();
    const merged = await mergeContents(repo, {
      ours,
      base: draft.original.content,
      theirs: draft.content,
    });
    return (
      merged ??
      (draft.byCommand && "the command's changes conflict with its unstaged edits") ??
      "its unstaged edits cannot be tidied yet"
    );
  }

  const updates: Mirroring["updates"] = new Map();
  const findings: Finding[] = [];
  for (const draft of drafts) {
    await pause();
    const { working, conversion } = draft.original;
    const { path, byCommand } = draft;
    const isNew = !!draft.generated || (!!byCommand && !workspace.source.tree.has(path));
    if ((working === "special" || working === "absent") && !isNew) continue;
    const before = working instanceof Stored ? working : undefined;
    const hasUnstagedEdits =
      !!before && !draft.generated && ![texts.get(draft), before].includes(draft.original.content);
    if (byCommand?.staysOnDisk) continue;
    if (byCommand && !byCommand.mode) {
      if (hasUnstagedEdits)
        findings.push(leftAlone(draft, "it has unstaged edits, so it is not removed"));
      else updates.set(path, { path, before, after: undefined, hasUnstagedEdits });
      continue;
    }
    const isOtherMode =
      byCommand && byCommand.mode !== (workspace.source.tree.entries.get(path)?.mode ?? "100644");
    const text = await tidyText(draft);
    const bytes =
      typeof text === "string" ? undefined : toWorking(text, before?.read(), conversion);
    if (bytes)
      updates.set(path, {
        path,
        mode: isOtherMode
          ? byCommand.mode === "100755"
            ? "executable"
            : "not-executable"
          : undefined,
        before: draft.onDisk ?? before,
        after: scratch.store(bytes),
        hasUnstagedEdits,
      });
    else
      findings.push(
        leftAlone(
          draft,
          typeof text === "string" ? text : "its encoding cannot hold the tidy text",
        ),
      );
  }
  return { drafts, updates, findings };
}

/**
 * Never fails: by now the commit is right, whatever happens to a working file. `matching` are the
 * files that now have their draft's text.
 */
export async function mirror(
  { invocation, repo }: Project,
  { drafts, updates, findings: unprepared }: Mirroring,
): Promise<Written & { matching: Draft[] }> {
  const replacements = [...updates.values()].filter(
    ({ before, after, mode }) => before !== after || mode,
  );
  const linked = replacements.filter(
    ({ path }) => (attempt(() => fs.lstatSync(onDisk(repo.root, path)))?.nlink ?? 1) > 1,
  );
  const refusals = await replaceWorkingFiles(invocation, replacements);

  const result = { files: [] as FileChange[], findings: [...unprepared], matching: [] as Draft[] };
  for (const draft of drafts) {
    const { path, original } = draft;
    const refusal = refusals.get(path);
    const update = refusal ? undefined : updates.get(path);
    if (refusal) result.findings.push(unwritten(draft, refusal));
    if (update && !update.hasUnstagedEdits) result.matching.push(draft);
    if ((original.inGit && differs(draft)) || (update && update.after !== original.working))
      result.files.push(changeOf(draft, update?.hasUnstagedEdits));
  }
  for (const { path } of linked)
    if (!refusals.has(path)) result.findings.push({ ...SPLIT_LINK, path });
  return result;
}

function unwritten(draft: Draft, refusal: Refusal): Finding {
  if (refusal === "edited" && draft.original.working === "special")
    return {
      ...leftAlone(draft, "something that is not part of the commit is in its way"),
      next: "Move that away, and run `git restore` on the file.",
    };
  if (refusal === "edited")
    return leftAlone(draft, "it was saved while the tools ran, and that save is kept");
  return {
    ...leftAlone(
      draft,
      `it cannot be written (${refusal.message.replace(/, \w+ '.*|, \w+$/s, "")})`,
    ),
    next: "Put that right, and run `tidyhook fix` on the file.",
    severity: draft.original.inGit ? "warning" : "broken",
  };
}

const SPLIT_LINK: Finding = {
  severity: "warning",
  message: "had other hard links, which still have the old text",
  next: "Link them again with `ln -f`, or use a symlink.",
};

function leftAlone({ path, original }: Draft, cause: string): Finding {
  return {
    severity: "warning",
    path,
    message: `${original.inGit ? "tidy in the index, but " : ""}left alone on disk: ${cause}`,
  };
}
