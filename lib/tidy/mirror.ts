/** Step 5: makes the same change to the working files. */
import { mergeContents } from "../git/blobs.ts";
import { toText, toWorking } from "../git/conversion.ts";
import { refreshEntries } from "../git/update-index.ts";
import { asUserError } from "../system/errors.ts";
import { Stored } from "../system/scratch.ts";
import { kindOf } from "../system/text.ts";
import { replaceWorkingFile } from "../system/working-file.ts";
import type { Finding } from "../tools/tool.ts";
import { type Draft, draftOf, format } from "./format.ts";
import type { Assignments, Selection } from "./select.ts";

/** A change to a working file that is ready to be made. With no `before`, the file is new. */
export interface Mirroring {
  draft: Draft;
  before: Stored | undefined;
  after: Stored;
  hasUnstagedEdits: boolean;
}

/** `findings` are about the working files that stay as they are. */
export async function prepareMirror(
  selection: Selection,
  assignments: Assignments,
  drafts: readonly Draft[],
): Promise<{ mirrorings: Mirroring[]; findings: Finding[] }> {
  const { repo, scratch } = selection;
  const texts = new Map(drafts.map((draft) => [draft, workingText(selection, draft)]));
  const edited = drafts.flatMap((draft) => {
    const text = texts.get(draft);
    return text && text !== draft.original.content && !draft.generated
      ? [draftOf(draft.original, text)]
      : [];
  });
  const second = await format(selection, assignments, edited);
  const troubled = new Set(second.findings.map(({ path }) => path));

  async function tidyText(draft: Draft): Promise<Buffer | string> {
    const ours = texts.get(draft);
    if (draft.generated || ours === draft.original.content) return draft.content.read();
    if (!ours) return "it is too large, or cannot be read as text";
    const tidied = second.drafts.get(draft.path);
    // Unstaged work need not parse. The formatting of the staged part can often be merged into it.
    const isDoubtful =
      tidied?.tools.length === 0 && (troubled.has(draft.path) || troubled.has(undefined));
    if (tidied && !tidied.hasFailed && !isDoubtful) return tidied.content.read();
    const merged = await mergeContents(repo, {
      ours,
      base: draft.original.content,
      theirs: draft.content,
    });
    return merged ?? "its unstaged edits cannot be tidied yet";
  }

  const mirrorings: Mirroring[] = [];
  const findings: Finding[] = [];
  for (const draft of drafts) {
    const { working, conversion } = draft.original;
    if (working === "special" || (working === "absent" && !draft.generated)) continue;
    const before = working instanceof Stored ? working : undefined;
    const text = await tidyText(draft);
    const bytes =
      typeof text === "string"
        ? undefined
        : toWorking(text, before?.read() ?? Buffer.alloc(0), conversion);
    if (bytes)
      mirrorings.push({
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
  return { mirrorings, findings };
}

function workingText(
  { scratch }: Selection,
  { original: { working, conversion, content } }: Draft,
): Stored | undefined {
  if (working === content) return content;
  const text = working instanceof Stored ? toText(working.read(), conversion) : undefined;
  return text && kindOf(text) === "text" ? scratch.store(text) : undefined;
}

/** Never fails: by now the commit is right, whatever happens to a working file. */
export async function mirror(
  { repo }: Selection,
  mirrorings: readonly Mirroring[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const matching: Draft[] = [];
  for (const { draft, before, after, hasUnstagedEdits } of mirrorings) {
    try {
      const change = { path: draft.path, before: before?.read(), after: after.read() };
      if (
        before !== after &&
        !replaceWorkingFile(repo.root, repo.privateDirectory("new"), change)
      ) {
        findings.push(leftAlone(draft, "it was saved while the tools ran, and that save is kept"));
      } else if (!hasUnstagedEdits) matching.push(draft);
    } catch (error) {
      const finding = leftAlone(
        draft,
        `it cannot be written (${asUserError(error).message.replace(/, \w+ '.*|, \w+$/s, "")})`,
      );
      const next = "Mend that, and run `tidyhook fix` on the file.";
      findings.push({ ...finding, next, severity: draft.original.staged ? "warning" : "broken" });
    }
  }
  try {
    await refreshEntries(
      repo,
      matching.flatMap(({ original }) => original.staged?.entry ?? []),
    );
  } catch (error) {
    asUserError(error); // this only spares the next `git status` some work
  }
  return findings;
}

function leftAlone({ path, original }: Draft, cause: string): Finding {
  return {
    severity: "warning",
    path,
    message: `${original.staged ? "tidy in the index, but " : ""}left alone on disk: ${cause}`,
  };
}
