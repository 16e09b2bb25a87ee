/** Runs the `in-place` linters and commands, after the pipeline, one at a time. */
import { fullyStaged, runsInPlace, WorkingTree } from "../../directory/working-tree.ts";
import { readIndex } from "../../git/staged.ts";
import { keepStagedChanges } from "../../git/update-index.ts";
import type { OpenTool } from "../../project/open-tools.ts";
import type { ReportedFinding } from "../../report/report.ts";
import { assign } from "../assign.ts";
import { draftOf } from "../draft.ts";
import { locate } from "../findings/locate.ts";
import type { RawFinding } from "../findings/severity.ts";
import { readFiles } from "../read.ts";
import { lint } from "../roles/lint.ts";
import type { Run } from "../select.ts";
import type { Scope } from "../source.ts";

/** `scope` has the files as they are by now. */
export async function lintInPlace(run: Run, scope: Scope): Promise<ReportedFinding[]> {
  const { reader } = run;
  const tools = run.tools.filter(lintsInPlace);
  const { files: all } = await readFiles(reader, scope, scope.changes);
  const drafts = new Map(all.map((file) => [file.path, draftOf(file)]));
  const files = fullyStaged(reader.scratch, all);
  const { assignments } = await assign(tools, files);
  const workspace = { reader, scope, directories: new WorkingTree(reader, files, run.warn) };
  const findings: RawFinding[][] = [];
  for (const tool of tools) findings.push(await lint(workspace, [tool], assignments, drafts));
  if (scope.side === "index")
    await keepStagedChanges(reader.repo, scope.tree, (await readIndex(reader.repo)).tree);
  return locate(reader, scope, drafts, findings.flat(), false);
}

export const lintsInPlace = (tool: OpenTool): boolean =>
  runsInPlace(tool) && !!(tool.linter ?? tool.check);
