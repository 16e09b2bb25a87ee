/** Passes whole files through a chain of formatters. */
import { normalizeEol } from "../../git/conversion.ts";
import type { Step } from "../../project/steps.ts";
import { activity, whileRunning } from "../../system/activity.ts";
import { asUserError } from "../../system/errors.ts";
import type { Stored } from "../../system/scratch.ts";
import { isBlank } from "../../system/text.ts";
import { broken, type Finding, isFailure } from "../../tool/finding.ts";
import type { FormatResult } from "../../tool/tool.ts";
import type { Assignments } from "../assign.ts";
import type { Draft } from "../draft.ts";
import { type RawFinding, rawFindings } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import { batchFor, split, type StepResult } from "./batch.ts";

/** A formatter waits for the earlier ones that share a file with it. The rest run side by side. */
export async function formatWhole(
  workspace: Workspace,
  assignments: Assignments,
  start: readonly Draft[],
): Promise<StepResult> {
  const drafts = new Map(start.map((draft) => [draft.path, draft]));
  const jobs: { paths: ReadonlySet<string>; done: Promise<RawFinding[]> }[] = [];
  for (const [tool, paths] of assignments) {
    if (!tool.formatter) continue;
    const earlier = jobs.filter((job) => [...paths].some((path) => job.paths.has(path)));
    const done = Promise.all(earlier.map((job) => job.done)).then(() =>
      runFormatter(workspace, tool, paths, drafts),
    );
    jobs.push({ paths, done });
  }
  const findings = (await Promise.all(jobs.map((job) => job.done))).flat();

  for (const [path, draft] of drafts) {
    const { conversion } = draft.original;
    if (draft.tools.length === 0 || conversion.eol === "never") continue;
    drafts.set(path, {
      ...draft,
      content: workspace.project.scratch.store(normalizeEol(draft.content.read(), conversion)),
    });
  }
  return { drafts, findings };
}

async function runFormatter(
  workspace: Workspace,
  step: Step,
  paths: Iterable<string>,
  drafts: Map<string, Draft>,
): Promise<RawFinding[]> {
  const batch = batchFor(workspace, step, drafts, paths);
  const { formatter } = step;
  if (batch.files.length === 0 || !formatter) return [];
  const result = await whileRunning(step.name, async (): Promise<FormatResult> => {
    activity.emit("progress", step.name, 0, batch.files.length);
    const results: FormatResult[] = [];
    for (const part of split(workspace, batch)) results.push(await formatter.format(part));
    return {
      tidied: new Map(results.flatMap(({ tidied }) => [...tidied])),
      findings: results.flatMap(({ findings }) => findings),
    };
  }).catch((error: unknown): FormatResult => {
    return { tidied: new Map(), findings: [broken(asUserError(error))] };
  });
  const emptied = new Set(
    batch.files
      .filter(
        ({ path, content }) => !formatter.mayEmpty && isEmptied(content, result.tidied.get(path)),
      )
      .map(({ path }) => path),
  );
  const findings = await rawFindings(
    step,
    [...result.findings.map(asSyntaxError), ...[...emptied].map(noOutput)],
    drafts,
  );
  const blamed = new Set(findings.filter(isFailure).map(({ path }) => path));
  const isAllBlamed = [...blamed].some((path) => path === undefined || !drafts.has(path));

  for (const { path } of batch.files) {
    const draft = drafts.get(path);
    const content = emptied.has(path) ? undefined : result.tidied.get(path);
    if (!draft) continue;
    if (blamed.has(path) || (isAllBlamed && !content))
      drafts.set(path, { ...draft, hasFailed: true });
    else if (content && content !== draft.content)
      drafts.set(path, {
        ...draft,
        content,
        tools: [...draft.tools, step.name],
        history: [...draft.history, { tool: step.name, before: draft.content }],
      });
  }
  return findings;
}

/** An error that keeps a formatter from its work is one of syntax. */
const asSyntaxError = (finding: Finding): Finding => ({
  ...finding,
  isSyntaxError: finding.severity === "error",
});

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
