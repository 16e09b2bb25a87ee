/** Lints the tidied files, and runs the tools that check the change as a whole. */
import { type OpenTool, runsInPlace } from "../../project/open-tools.ts";
import { whileRunning } from "../../system/activity.ts";
import { asUserError } from "../../system/errors.ts";
import { broken, type Finding } from "../../tool/finding.ts";
import type { Batch, Candidate } from "../../tool/tool.ts";
import type { Assignments } from "../assign.ts";
import { type Draft, draftOf } from "../draft.ts";
import { blameFormatters } from "../findings/blame.ts";
import { type FormatEarlier, onChangedLines } from "../findings/changed-lines.ts";
import { type RawFinding, rawFindings } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";
import { batchFor, split } from "./batch.ts";
import { refusals, watching } from "./changing.ts";

export async function lint(
  workspace: Workspace,
  tools: readonly OpenTool[],
  assignments: Assignments,
  tidied: ReadonlyMap<string, Draft>,
  formatEarlier?: FormatEarlier,
): Promise<RawFinding[]> {
  const { project, source } = workspace;

  async function lintBatch(
    tool: OpenTool,
    batch: Batch,
    drafts: typeof tidied,
  ): Promise<Finding[]> {
    if (!tool.linter || batch.files.length === 0) return [];
    const { lint, isRepeatable } = tool.linter;
    let findings: Finding[] = [];
    for (const part of split(workspace, batch)) findings = findings.concat(await lint(part));
    if (!isRepeatable) return findings;
    // A tool that fixes has had its say on what the formatters before it did.
    const formatters = tools
      .slice(tool.formatter ? tools.indexOf(tool) + 1 : 0)
      .map(({ name }) => name);
    return blameFormatters(findings, drafts, formatters, (files) => lint({ ...batch, files }));
  }

  async function findingsOf(tool: OpenTool, drafts: typeof tidied): Promise<Finding[]> {
    const { check, options } = tool;
    const watched =
      options["on-change"] === "fail" && !runsInPlace(tool) ? watching(workspace) : undefined;
    const batch = batchFor(
      watched?.workspace ?? workspace,
      tool,
      drafts,
      assignments.get(tool) ?? [],
    );
    const isTaken = ({ path }: Candidate): boolean =>
      !tool.whyExcluded(drafts.get(path) ?? { path });
    const changes = (check && source.allChanges)?.filter(isTaken);
    const { prefix, overridden } = tool.configured;
    const isForAll =
      !prefix &&
      overridden.size === 0 &&
      !(options.include ?? options["include-regex"] ?? options.shebang ?? options.cwd);
    const isConcerned = changes && (isForAll || (source.triggers ?? changes).some(isTaken));
    const findings = [
      ...(await lintBatch(tool, batch, drafts)),
      ...((isConcerned ? await check?.(changes, batch) : undefined) ?? []),
      ...(watched ? refusals(tool, watched.changes) : []),
    ];
    return options.lines === "changed"
      ? onChangedLines(project, source, drafts, findings, formatEarlier)
      : findings;
  }

  const all = tools.map(async (tool) => {
    const drafts = tool.linter?.takesOriginals
      ? new Map([...tidied].map(([path, { original }]) => [path, draftOf(original)]))
      : tidied;
    const findings = await whileRunning(tool.name, () => findingsOf(tool, drafts)).catch(
      (error: unknown) => [broken(asUserError(error))],
    );
    return rawFindings(tool, findings, drafts);
  });
  return (await Promise.all(all)).flat();
}
