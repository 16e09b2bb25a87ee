/** What `init` prints. */
import type { PlannedFile } from "../init/plan.ts";
import type { ProjectFiles } from "../init/project-files.ts";
import type { Translation } from "../init/task.ts";
import { quotedLines, table, wrap } from "../report/layout.ts";
import { printable, shownPath } from "../report/screen.ts";
import { announce, headline } from "../report/text.ts";
import { stdout } from "./screens.ts";

export function printTranslations(translations: readonly Translation[]): void {
  for (const { source, tasks, lintStagedCalls, untranslated, notes } of translations) {
    const path = shownPath(source);
    if (untranslated.length === 0) announce(stdout, `translated ${path}`);
    else
      stdout.print(
        headline(
          stdout,
          tasks.length + lintStagedCalls.length > 0
            ? `${path}: part of it is left out`
            : `${path}: all of it is left out`,
          "yellow",
        ),
      );
    const lines = [...untranslated.map((what) => `Left out: ${what}`), ...new Set(notes)];
    stdout.print(lines.flatMap((line) => wrap("  ", printable(line), "    ", stdout.width)));
  }
}

/** The rows are made before the files are written, and printed after that. */
export function fileRows(
  projectFiles: ProjectFiles,
  files: readonly PlannedFile[],
  showsText: boolean,
): string[] {
  const stateOf = ({ path, text, stagedText, isRemoved }: PlannedFile): string => {
    if (isRemoved) return "removed";
    if (text === undefined) return "exists already";
    if (stagedText !== undefined) return "edited, and your unstaged edits stay unstaged";
    return !projectFiles.has(path) ? "new" : path.endsWith(".json") ? "edited" : "added to";
  };
  const rows = files.map((file) => ({
    cells: [stdout.colors.cyan(shownPath(file.path))],
    text: `${stateOf(file)}; ${printable(file.purpose)}`,
    detail:
      showsText && !file.path.endsWith(".json") ? quotedLines(file.text?.trimEnd()) : undefined,
  }));
  return table(rows, stdout.width);
}

export function printSteps(title: string, steps: readonly string[]): void {
  if (steps.length === 0) return;
  stdout.print([
    ...headline(stdout, title, "yellow"),
    // Never wrapped: a command cannot be pasted if it is split across lines.
    ...steps.map((step, i) => `  ${i + 1}. ${printable(step)}`),
  ]);
}
