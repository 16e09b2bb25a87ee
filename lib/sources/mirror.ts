/** Step 5: makes the same change to the working files. */
import fs from "node:fs";
import pLimit from "p-limit";
import { mergeContents } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import type { Repository } from "../git/repository.ts";
import { refreshEntries } from "../git/update-index.ts";
import type { Assignments } from "../pipeline/assign.ts";
import { type Draft, draftOf } from "../pipeline/draft.ts";
import { workingText } from "../pipeline/read.ts";
import type { Workspace } from "../pipeline/roles/batch.ts";
import { format } from "../pipeline/roles/format.ts";
import { asUserError, attempt } from "../system/errors.ts";
import { pause } from "../system/interruptible.ts";
import { onDisk } from "../system/paths.ts";
import { Stored } from "../system/scratch.ts";
import { replaceWorkingFile, writeCopy } from "../system/working-file.ts";
import type { Finding } from "../tool/finding.ts";

/** Each write waits for the disk, so several are under way at a time. */
const WRITES_AT_ONCE = 8;

/** A change to a working file that is ready to be made. With no `before`, the file is new. */
export interface WorkingUpdate {
  draft: Draft;
  before: Stored | undefined;
  after: Stored;
  hasUnstagedEdits: boolean;
}

/** `findings` are about the working files that stay as they are. */
export async function prepareMirror(
  workspace: Workspace,
  assignments: Assignments,
  drafts: readonly Draft[],
): Promise<{ workingUpdates: WorkingUpdate[]; findings: Finding[] }> {
  const { repo, scratch } = workspace.reader;
  const texts = new Map(drafts.map((draft) => [draft, workingText(scratch, draft.original)]));
  const edited = drafts.flatMap((draft) => {
    const text = texts.get(draft);
    return text && text !== draft.original.content && !draft.generated
      ? [draftOf(draft.original, text)]
      : [];
  });
  const second = await format(workspace, assignments, edited);
  const withFindings = new Set(second.findings.map(({ path }) => path));

  async function tidyText(draft: Draft): Promise<Buffer | string> {
    const ours = texts.get(draft);
    if (draft.generated || ours === draft.original.content) return draft.content.read();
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
    return merged ?? "its unstaged edits cannot be tidied yet";
  }

  const workingUpdates: WorkingUpdate[] = [];
  const findings: Finding[] = [];
  for (const draft of drafts) {
    await pause();
    const { working, conversion } = draft.original;
    if (working === "special" || (working === "absent" && !draft.generated)) continue;
    const before = working instanceof Stored ? working : undefined;
    const text = await tidyText(draft);
    const bytes =
      typeof text === "string"
        ? undefined
        : toWorking(text, before?.read() ?? Buffer.alloc(0), conversion);
    if (bytes)
      workingUpdates.push({
        draft,
        before,
        after: scratch.store(bytes),
        hasUnstagedEdits: second.drafts.has(draft.path),
      });
    else
      findings.push(
        leftAlone(
          draft,
          typeof text === "string" ? text : "its encoding cannot hold the tidy text",
        ),
      );
  }
  return { workingUpdates, findings };
}

/** Never fails: by now the commit is right, whatever happens to a working file. */
export async function mirror(
  repo: Repository,
  workingUpdates: readonly WorkingUpdate[],
): Promise<{ unwritten: Finding[]; unlinked: Finding[] }> {
  const limit = pLimit(WRITES_AT_ONCE);
  const outcomes = await Promise.all(workingUpdates.map((update) => limit(writeOne, repo, update)));
  const matching = workingUpdates
    .filter(({ hasUnstagedEdits }, i) => !hasUnstagedEdits && !outcomes[i]?.unwritten)
    .map(({ draft }) => draft);
  try {
    await refreshEntries(
      repo,
      matching.flatMap(({ original }) => original.staged?.entry ?? []),
    );
  } catch (error) {
    asUserError(error); // Rethrows a bug. Without the refresh, the next `git status` is only slower.
  }
  return {
    unwritten: outcomes.flatMap(({ unwritten }) => unwritten ?? []),
    unlinked: outcomes.flatMap(({ unlinked }) => unlinked ?? []),
  };
}

async function writeOne(
  repo: Repository,
  { draft, before, after }: WorkingUpdate,
): Promise<{ unwritten?: Finding; unlinked?: Finding }> {
  if (before === after) return {};
  const { path } = draft;
  const links = attempt(() => fs.lstatSync(onDisk(repo.root, path)))?.nlink ?? 1;
  try {
    const staging = repo.privateDirectory("new");
    const change = { path, before: before?.read(), after: after.read() };
    const copy = await writeCopy(repo.root, staging, path, change.after);
    if (!replaceWorkingFile(repo.root, staging, change, copy))
      return {
        unwritten: leftAlone(draft, "it was saved while the tools ran, and that save is kept"),
      };
  } catch (error) {
    const cause = asUserError(error).message.replace(/, \w+ '.*|, \w+$/s, "");
    const next = "Put that right, and run `tidyhook fix` on the file.";
    const severity = draft.original.staged ? "warning" : "broken";
    return {
      unwritten: { ...leftAlone(draft, `it cannot be written (${cause})`), next, severity },
    };
  }
  return links > 1 ? { unlinked: { ...SPLIT_LINK, path } } : {};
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
    message: `${original.staged ? "tidy in the index, but " : ""}left alone on disk: ${cause}`,
  };
}
