/** A report as a patch for `git apply`. Text is one character per byte here, so any encoding passes. */
import { structuredPatch } from "diff";
import { pause } from "../system/interruptible.ts";
import { decodePath, quotePath } from "../system/paths.ts";
import { linesOf } from "../system/text.ts";
import type { FileChange } from "./report.ts";
import { printable, type Screen } from "./screen.ts";

/** The search for the shortest diff is quadratic. Past this, the file is replaced as a whole. */
const MAX_EDITS = 4000;

export async function printPatch(screen: Screen, files: readonly FileChange[]): Promise<void> {
  const { bold, cyan, green, red } = screen.colors;
  const paints: Record<string, typeof red | undefined> = { "@": cyan, "+": green, "-": red };
  for (const file of files) {
    const [header, hunks] = [headerOf(file), hunksOf(file)];
    // Whatever FORCE_COLOR says, a patch that goes into a pipe must apply.
    const lines = screen.isTerminal
      ? [
          ...header.map(bold),
          ...hunks.map(asText).map((line) => paints[line.charAt(0)]?.(line) ?? line),
        ]
      : [...header, ...hunks];
    screen.write(Buffer.from(`${lines.join("\n")}\n`, "latin1"));
    await pause();
  }
}

/** A file's escape sequences must not drive the terminal. */
function asText(line: string): string {
  const parts = decodePath(Buffer.from(line, "latin1")).split("\t");
  return Buffer.from(parts.map(printable).join("\t")).toString("latin1");
}

function headerOf({ path, before }: FileChange): string[] {
  const [a, b] = [quotePath(`a/${path}`), quotePath(`b/${path}`)];
  const end = path.includes(" ") ? "\t" : "";
  return [
    `diff --git ${a} ${b}`,
    ...(before ? [`--- ${a}${end}`] : ["new file mode 100644", "--- /dev/null"]),
    `+++ ${b}${end}`,
  ];
}

function hunksOf({ before, after }: FileChange): string[] {
  const [old, tidy] = [before?.read().toString("latin1") ?? "", after.read().toString("latin1")];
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
