/** Makes every line number point into the file as it now is on disk. */
import { toText } from "../git/conversion.ts";
import type { ReportedFinding } from "../report/report.ts";
import type { Stored } from "../system/scratch.ts";
import { readWorkingFile } from "../system/working-file.ts";
import { type Draft, draftOf, type Sighting } from "./format.ts";
import type { Position } from "./line-map.ts";
import type { Selection } from "./select.ts";
import { snapshot } from "./snapshot.ts";

type Mapping = (position: Position) => Position & { isStagedOnly?: boolean };

export async function locate(
  selection: Selection,
  drafts: ReadonlyMap<string, Draft>,
  findings: readonly Sighting[],
  isWritten: boolean,
): Promise<ReportedFinding[]> {
  const paths = new Set(findings.flatMap(({ path, line }) => (line && path) || []));
  if (paths.size === 0) return [...findings];
  const { acrossFormatting, matchLines } = await import("./line-map.ts");
  // Settings, and the files that only a tool with the whole tree has seen.
  const others = [...paths]
    .filter((path) => !drafts.has(path))
    .flatMap((path) => selection.scope.tree.entries.get(path) ?? []);
  const { files } = await snapshot(selection, others);
  const known = new Map([...drafts, ...files.map((file) => [file.path, draftOf(file)] as const)]);

  /** First across what the formatters did, and then across the user's unstaged edits. */
  function mappingFor(draft: Draft, seen: Stored): Mapping {
    const { original, path } = draft;
    const base = isWritten && !draft.hasFailed ? draft.content : original.content;
    const baseText = base.read().toString();
    const toBase = seen === base ? undefined : acrossFormatting(seen.read().toString(), baseText);
    const bytes = readWorkingFile(selection.repo.root, path, selection.settings.maxFileSize);
    const disk =
      typeof bytes === "string" ? undefined : toText(bytes, original.conversion)?.toString();
    const lines =
      disk === undefined || disk === baseText
        ? []
        : matchLines(baseText, disk, (line) => line.replace(/\s/g, ""));
    return (position) => {
      const { line, column } = toBase?.(position) ?? position;
      const match = lines[line - 1];
      return {
        line: match ? match.index + 1 : line,
        column,
        isStagedOnly: disk === undefined || match?.isKept === false,
      };
    };
  }

  let last: { draft: Draft; seen: Stored; mapping: Mapping } | undefined;
  return findings.map(({ seen: sighted, ...finding }) => {
    const draft = known.get(finding.path ?? "");
    if (!draft || !finding.line) return finding;
    const seen = sighted ?? draft.original.content;
    if (last?.draft !== draft || last.seen !== seen)
      last = { draft, seen, mapping: mappingFor(draft, seen) };
    return { ...finding, ...last.mapping({ line: finding.line, column: finding.column }) };
  });
}
