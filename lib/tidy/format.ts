/** Passes files through their formatters. */
import { normalizeEol } from "../git/conversion.ts";
import { activity } from "../system/activity.ts";
import { asUserError } from "../system/errors.ts";
import type { Stored } from "../system/scratch.ts";
import { isBlank } from "../system/text.ts";
import type { OpenTool } from "../tools/project.ts";
import { type Batch, broken, type Finding, type Result, type SourceFile } from "../tools/tool.ts";
import { checkOut } from "./checkout.ts";
import { isFailure, judge } from "./judge.ts";
import type { Assignments, Selection, ToolFinding } from "./select.ts";
import type { Original } from "./snapshot.ts";

/** A file on its way through the tools. */
export interface Draft extends SourceFile {
  original: Original;
  /** The tools that have changed it. */
  tools: readonly string[];
  /** A formatter could not finish it, so it is of no use. */
  hasFailed?: boolean;
  /** It is made from another file, and takes the place of whatever is on disk. */
  generated?: { source: string; replacesEdits: boolean };
}

/** A finding, with the text that its line number counts in. */
export type Sighting = ToolFinding & { seen?: Stored };

export interface Pass {
  drafts: Map<string, Draft>;
  findings: Sighting[];
}

export function draftOf(original: Original, content = original.content): Draft {
  const { path, shebang, attributes } = original;
  return { path, shebang, attributes, content, original, tools: [] };
}

/** The files that a tool is to get now. */
export function batchFor(
  selection: Selection,
  drafts: ReadonlyMap<string, Draft>,
  paths: Iterable<string>,
): Batch {
  const all = [...drafts.values()];
  const files = [...paths]
    .flatMap((path) => drafts.get(path) ?? [])
    .filter((draft) => !draft.hasFailed);
  return {
    files,
    tree: selection.scope.tree,
    checkOut: (request) => checkOut(selection, all, request),
  };
}

export function sightings(
  tool: OpenTool,
  findings: Finding[],
  drafts: ReadonlyMap<string, Draft>,
): Sighting[] {
  return judge(findings, tool.options).map((finding) => {
    return { ...finding, tool: tool.name, seen: drafts.get(finding.path ?? "")?.content };
  });
}

/** A formatter waits for the earlier ones that share a file with it. The rest run side by side. */
export async function format(
  selection: Selection,
  assignments: Assignments,
  start: readonly Draft[],
): Promise<Pass> {
  const drafts = new Map(start.map((draft) => [draft.path, draft]));
  const turns: { paths: ReadonlySet<string>; done: Promise<Sighting[]> }[] = [];
  for (const [tool, paths] of assignments) {
    if (!tool.steps.format) continue;
    const earlier = turns.filter((turn) => [...paths].some((path) => turn.paths.has(path)));
    const done = Promise.all(earlier.map((turn) => turn.done)).then(() =>
      takeTurn(selection, tool, paths, drafts),
    );
    turns.push({ paths, done });
  }
  const findings = (await Promise.all(turns.map((turn) => turn.done))).flat();

  for (const [path, draft] of drafts) {
    const { conversion } = draft.original;
    if (draft.tools.length === 0 || conversion.eol === "never") continue;
    drafts.set(path, {
      ...draft,
      content: selection.scratch.store(normalizeEol(draft.content.read(), conversion)),
    });
  }
  return { drafts, findings };
}

async function takeTurn(
  selection: Selection,
  tool: OpenTool,
  paths: Iterable<string>,
  drafts: Map<string, Draft>,
): Promise<Sighting[]> {
  const batch = batchFor(selection, drafts, paths);
  if (batch.files.length === 0 || !tool.steps.format) return [];
  activity.emit("progress", tool.name, 0, batch.files.length);
  const result = await tool.steps.format(batch).catch((error: unknown): Result => {
    return { tidied: new Map(), findings: [broken(asUserError(error))] };
  });
  const emptied = new Set(
    batch.files
      .filter(({ path, content }) => isEmptied(content, result.tidied.get(path)))
      .map(({ path }) => path),
  );
  const findings = sightings(tool, [...result.findings, ...[...emptied].map(noOutput)], drafts);
  const blamed = new Set(findings.filter(isFailure).map(({ path }) => path));
  const isAllBlamed = [...blamed].some((path) => path === undefined || !drafts.has(path));

  for (const { path } of batch.files) {
    const draft = drafts.get(path);
    const content = emptied.has(path) ? undefined : result.tidied.get(path);
    if (!draft) continue;
    if (blamed.has(path) || (isAllBlamed && !content))
      drafts.set(path, { ...draft, hasFailed: true });
    else if (content && content !== draft.content)
      drafts.set(path, { ...draft, content, tools: [...draft.tools, tool.name] });
  }
  return findings;
}

function isEmptied(before: Stored, after: Stored | undefined): boolean {
  return !!after && after.size < 64 && isBlank(after.read()) && !isBlank(before.read());
}

function noOutput(path: string): Finding {
  const next =
    "A `format` command must print the whole file. If the file is meant to be empty, empty it.";
  return {
    severity: "broken",
    path,
    message: "the tool gave no output for a file that is not empty",
    next,
  };
}
