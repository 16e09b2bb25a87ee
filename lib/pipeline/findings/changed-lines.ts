/** `lines: changed`: keeps the findings on the lines that the user has added or changed. */
import type { Project } from "../../project/project.ts";
import { pause } from "../../system/interruptible.ts";
import type { Finding } from "../../tool/finding.ts";
import { byPath, contentOf, type Draft, draftOf } from "../draft.ts";
import { editedLines, linesIn } from "../lines/edits.ts";
import { carryMarks } from "../lines/hunks.ts";
import { readInView } from "../read/in-view.ts";
import type { Source } from "../source.ts";

/** Formats earlier versions of files. Needed only when the changes have been committed already. */
export type FormatEarlier = (files: Draft[]) => Promise<ReadonlyMap<string, Draft>>;

export async function onChangedLines(
  project: Project,
  source: Source,
  known: ReadonlyMap<string, Draft>,
  findings: Finding[],
  formatEarlier?: FormatEarlier,
): Promise<Finding[]> {
  // A `run` tool can report on any file, also on one that has not been read.
  const named = new Set(findings.map(({ path }) => path));
  const unread = source.change.files.filter(({ path }) => named.has(path) && !known.has(path));
  const { files: more } = await readInView(project, source.view, unread);
  const drafts = byPath(
    [...known.values(), ...more.map((file) => draftOf(file))].filter(
      ({ state }) => state !== "absent",
    ),
  );
  const unreadable = new Set(unread.map(({ path }) => path).filter((path) => !drafts.has(path)));

  // A finding with no line, or in a file that we cannot place, is never dropped.
  const isPlaced = ({ path = "", line, isSyntaxError, isOfCompiler }: Finding): boolean =>
    !!line &&
    !isSyntaxError &&
    !isOfCompiler &&
    !unreadable.has(path) &&
    (drafts.has(path) || source.view.tree.has(path));
  const filesOf = (some: Finding[]): Draft[] =>
    [...new Set(some.filter(isPlaced).map(({ path = "" }) => path))].flatMap(
      (path) => drafts.get(path) ?? [],
    );
  const marks = new Map<string, boolean[]>();
  const counts = (finding: Finding): boolean => {
    const { path = "", line = 0, endLine = line } = finding;
    const edited = marks.get(path);
    // A file with no marks is not changed by the commit. A finding past the last line is kept.
    return (
      !isPlaced(finding) ||
      (!!edited && (line > edited.length || edited.slice(line - 1, endLine).includes(true)))
    );
  };

  const files = filesOf(findings);
  const bases = await source.basesOf(files.map(({ original }) => original));
  for (const draft of files) {
    marks.set(
      draft.path,
      usersLines(
        draft,
        (bases.get(draft.original) ?? []).map(({ content }) => linesIn(content)),
      ),
    );
    await pause();
  }

  // In a commit, the hook's formatting looks like the user's edit. The formatted base tells them apart.
  const earlier = filesOf(findings.filter(counts)).flatMap(
    ({ original }) => bases.get(original)?.slice(0, 1) ?? [],
  );
  const formatted =
    earlier.length > 0 ? await formatEarlier?.(earlier.map((file) => draftOf(file))) : undefined;
  for (const [path, base] of formatted ?? []) {
    const isNew = editedLines(linesIn(contentOf(drafts.get(path) ?? base)), [
      linesIn(contentOf(base)),
    ]);
    marks.set(
      path,
      isNew.map((isEdited, i) => isEdited && !!marks.get(path)?.[i]),
    );
  }
  return findings.filter(counts);
}

/**
 * For each line of a draft, whether it comes from a line that the user edited. A formatter's own changes do
 * not count.
 */
function usersLines(draft: Draft, versions: readonly string[][]): boolean[] {
  const { original, generated } = draft;
  const content = contentOf(draft);
  const lines = linesIn(content);
  const isNew = editedLines(lines, versions);
  if (content === original.content || generated || versions.length === 0) return isNew;
  const typed = linesIn(original.content);
  return carryMarks(typed, lines, editedLines(typed, versions)).map(
    (isEdited, i) => isEdited && !!isNew[i],
  );
}
