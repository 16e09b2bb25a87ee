/** Makes every line number point into the file as it now is on disk. */
import { toText } from "../../git/conversion.ts";
import type { ReportedFinding } from "../../report/report.ts";
import { mapWithPauses } from "../../system/interruptible.ts";
import { once } from "../../system/once.ts";
import type { Stored } from "../../system/scratch.ts";
import { readWorkingFile } from "../../system/working-file.ts";
import { contentIn } from "../../tool/edit.ts";
import { isFailure } from "../../tool/finding.ts";
import { type Draft, draftOf, type Drafts } from "../draft.ts";
import { readInView } from "../read/in-view.ts";
import type { Workspace } from "../source.ts";
import type { Position } from "./line-map.ts";
import type { RawFinding } from "./severity.ts";

type Mapping = (position: Position) => Position & { isStagedOnly?: boolean };

export async function locate(
  { project, source }: Workspace,
  drafts: ReadonlyMap<string, Draft>,
  findings: readonly RawFinding[],
  isWritten: boolean,
): Promise<ReportedFinding[]> {
  const paths = new Set(findings.flatMap(({ path, line }) => (line && path) || []));
  if (paths.size === 0) return [...findings];
  const { acrossFormatting, matchLines } = await import("./line-map.ts");
  // Settings, and the files that only a tool with the whole tree has seen.
  const others = [...paths]
    .filter((path) => !drafts.has(path))
    .flatMap((path) => source.view.tree.entries.get(path) ?? []);
  const { files } = await readInView(project, source.view, others);
  const known = new Map([...drafts, ...files.map((file) => [file.path, draftOf(file)] as const)]);

  /** Maps a position across the formatters' changes, and then across the user's unstaged edits. */
  function mappingFor(draft: Draft, seen: Stored): Mapping {
    const { original, path } = draft;
    const base = (isWritten && !draft.hasFailed && contentIn(draft.state)) || original.content;
    const baseText = base.read().toString();
    const toBase = seen === base ? undefined : acrossFormatting(seen.read().toString(), baseText);
    const bytes = readWorkingFile(project.repo.root, path, project.maxFileSize);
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

  // One mapping is in memory at a time, so the findings of each file are taken together.
  const byFile = findings.toSorted(({ path: a = "" }, { path: b = "" }) =>
    a === b ? 0 : a < b ? -1 : 1,
  );
  const excerpted = new Set<Draft>();
  let last: { draft: Draft; seen: Stored; mapping: Mapping; lines: () => string[] } | undefined;
  return mapWithPauses(byFile, ({ seen: linted, ...finding }) => {
    const draft = known.get(finding.path ?? "");
    if (!draft || !finding.line) return finding;
    const seen = linted ?? draft.original.content;
    if (last?.draft !== draft || last.seen !== seen)
      last = {
        draft,
        seen,
        mapping: mappingFor(draft, seen),
        lines: once(() => quotableLines(seen)),
      };
    const position = { line: finding.line, column: finding.column };
    // Later errors in a file mostly follow from the first.
    const isFirstError = finding.isSyntaxError && !excerpted.has(draft);
    if (isFirstError) excerpted.add(draft);
    const isQuoted = finding.isSyntaxError ? isFirstError : finding.explanation !== undefined;
    const text = isQuoted ? last.lines()[position.line - 1]?.trimEnd() : undefined;
    const excerpt = text ? { text, column: position.column } : undefined;
    return { ...finding, ...last.mapping(position), excerpt };
  });
}

/** Output ends up in logs, so nothing is quoted from a file that has a private key. */
function quotableLines(content: Stored): string[] {
  const whole = content.read().toString();
  return whole.includes("PRIVATE KEY") ? [] : whole.replace(/^\ufeff/, "").split("\n");
}

/** Called with a tool's findings as soon as the tool has ended. */
export type OnToolEnd = (findings: readonly RawFinding[], drafts: Drafts) => void;

/**
 * Reports failures at once. Only for findings that are final. After a failure nothing is written, so the line
 * numbers are final too.
 */
export function tellingFailures(workspace: Workspace): OnToolEnd {
  return (findings, drafts) => {
    if (findings.some(isFailure))
      workspace.project.invocation.onFailure?.(() => locate(workspace, drafts, findings, false));
  };
}
