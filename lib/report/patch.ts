/** A report as a patch for `git apply`. Text is one character per byte here, so any encoding passes. */
import { structuredPatch } from "diff";
import { pause } from "../system/interruptible.ts";
import { decodePath, quotePath } from "../system/paths.ts";
import { kindOf, linesOf } from "../system/text.ts";
import { contentIn, type FileState } from "../tool/edit.ts";
import type { FileChange } from "./report.ts";
import { printable, type Screen } from "./screen.ts";

/** The search for the shortest diff is quadratic. Past this, the file is replaced as a whole. */
const MAX_EDITS = 4000;

export async function printPatch(screen: Screen, files: readonly FileChange[]): Promise<void> {
  const { bold, cyan, green, red } = screen.colors;
  const paints: Record<string, typeof red | undefined> = { "@": cyan, "+": green, "-": red };
  for (const file of files) {
    // Whatever FORCE_COLOR says, a patch that goes into a pipe must apply.
    if (screen.isTerminal) {
      const hunks = hunksOf(file);
      const lines = [
        ...headerOf(file, hunks.length > 0).map(bold),
        ...hunks.map(asText).map((line) => paints[line.charAt(0)]?.(line) ?? line),
      ];
      screen.write(Buffer.from(`${lines.join("\n")}\n`, "latin1"));
    } else screen.write(patchOf(file));
    await pause();
  }
}

/** One file's part of the patch. */
export function patchOf(file: FileChange): Buffer {
  const hunks = hunksOf(file);
  return Buffer.from(`${[...headerOf(file, hunks.length > 0), ...hunks].join("\n")}\n`, "latin1");
}

/** Logs outlive a file, so nothing is quoted from a file that has a private key. A binary file has no lines. */
export const isQuotable = ({ before, after }: FileChange): boolean =>
  [before, after]
    .flatMap((state) => contentIn(state)?.read() ?? [])
    .every((bytes) => kindOf(bytes) === "text" && !bytes.includes("PRIVATE KEY"));

/** A file's escape sequences must not reach the terminal. */
function asText(line: string): string {
  const parts = decodePath(Buffer.from(line, "latin1")).split("\t");
  return Buffer.from(parts.map(printable).join("\t")).toString("latin1");
}

function headerOf({ path, before, after }: FileChange, hasHunks: boolean): string[] {
  const [a, b] = [quotePath(`a/${path}`), quotePath(`b/${path}`)];
  const end = path.includes(" ") ? "\t" : "";
  const names = [
    `--- ${before === "absent" ? "/dev/null" : a + end}`,
    `+++ ${after === "absent" ? "/dev/null" : b + end}`,
  ];
  return [`diff --git ${a} ${b}`, ...modeLines(before, after), ...(hasHunks ? names : [])];
}

function modeLines(before: FileState, after: FileState): string[] {
  if (before === "absent") return after === "absent" ? [] : [`new file mode ${after.mode}`];
  if (after === "absent") return [`deleted file mode ${before.mode}`];
  return before.mode === after.mode ? [] : [`old mode ${before.mode}`, `new mode ${after.mode}`];
}

export function hunksOf({ before, after }: FileChange): string[] {
  const textOf = (state: FileState): string => contentIn(state)?.read().toString("latin1") ?? "";
  const [old, tidy] = [textOf(before), textOf(after)];
  const hunks = structuredPatch("", "", old, tidy, "", "", { context: 3, maxEditLength: MAX_EDITS })
    ?.hunks ?? [wholeFile(old, tidy)];
  const range = (start: number, count: number): string => `${count ? start : start - 1},${count}`;
  return hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`,
    ...lines,
  ]);
}

type PatchHunk = Record<"oldStart" | "oldLines" | "newStart" | "newLines", number> & {
  lines: string[];
};

function wholeFile(old: string, tidy: string): PatchHunk {
  const marked = (mark: string, text: string): string[] =>
    linesOf(text).flatMap((line) =>
      line.endsWith("\n")
        ? mark + line.slice(0, -1)
        : [mark + line, "\\ No newline at end of file"],
    );
  return {
    oldStart: 1,
    oldLines: linesOf(old).length,
    newStart: 1,
    newLines: linesOf(tidy).length,
    lines: [...marked("-", old), ...marked("+", tidy)],
  };
}
