/** Runs the `in-place` fixers, before the pipeline, and stages what they change. */
import { fullyStaged, runsInPlace, WorkingTree } from "../../directory/working-tree.ts";
import { type Index, readIndex } from "../../git/staged.ts";
import { keepStagedChanges, refreshEntries } from "../../git/update-index.ts";
import type { FileChange } from "../../report/report.ts";
import { prepareStaging, stage } from "../../sources/stage.ts";
import { Stored } from "../../system/scratch.ts";
import type { UndoLog } from "../../undo/record.ts";
import { assign, isAssigned } from "../assign.ts";
import { changeOf, draftOf } from "../draft.ts";
import type { RawFinding } from "../findings/severity.ts";
import { readFiles } from "../read.ts";
import { format } from "../roles/format.ts";
import type { Run } from "../select.ts";
import type { Scope } from "../source.ts";

export interface Fixed {
  /** The index, as the fixers have left it. */
  index: Index;
  files: FileChange[];
  findings: RawFinding[];
}

export async function fixInPlace(
  run: Run,
  scope: Scope,
  index: Index,
  undo: UndoLog,
): Promise<Fixed> {
  const { reader } = run;
  const fixers = run.tools.filter((tool) => runsInPlace(tool) && tool.formatter);
  const candidates = fullyStaged(
    reader.scratch,
    (await readFiles(reader, scope, fixers.length > 0 ? scope.changes : [])).files,
  );
  const { assignments } = await assign(fixers, candidates);
  const files = candidates.filter(({ path }) => isAssigned(assignments, path));
  if (files.length === 0) return { index, files: [], findings: [] };

  const { repo, scratch } = reader;
  const tree = new WorkingTree(reader, files, run.warn);
  const saveForUndo = (): void =>
    undo.add({
      index: [],
      working: files.flatMap(({ path, working: before }) => {
        const after = tree.bytesOf(path);
        return before instanceof Stored
          ? [{ path, before, after: after instanceof Stored ? after : before }]
          : [];
      }),
    });
  repo.removeLeftovers();
  saveForUndo();
  const workspace = { reader, scope, directories: tree };
  const { drafts, findings } = await format(
    workspace,
    assignments,
    files.map((file) => draftOf(file)),
    { oneAtATime: true },
  );
  try {
    // What a failed fixer wrote stays, as it cannot be told from a save. A file that it removed comes back.
    for (const { path, content, hasFailed } of drafts.values())
      if (!hasFailed || tree.bytesOf(path) === "absent") tree.write(path, content);
  } finally {
    saveForUndo();
    undo.dropUnchanged();
  }

  const changed = [...drafts.values()].filter(
    ({ hasFailed, content, original }) => !hasFailed && content !== original.content,
  );
  const halfDone = [...drafts.values()].filter(
    ({ hasFailed, path, original }) => hasFailed && tree.bytesOf(path) !== original.working,
  );
  const notes = halfDone.map(({ path }): RawFinding => ({
    severity: "warning",
    path,
    message: "changed on disk by a tool that failed; that change is not staged",
    next: "`tidyhook undo` takes the change back.",
  }));
  const result = {
    files: changed.map((draft) => changeOf(draft)),
    findings: [...findings, ...notes],
  };
  if (scope.side !== "index") return { ...result, index };

  // A fixer may have run `git add` itself.
  const current = await readIndex(repo);
  await keepStagedChanges(repo, index.tree, current.tree);
  const { indexUpdates } = await prepareStaging(repo, scratch, changed);
  undo.add({ index: indexUpdates, working: [] });
  await stage(repo, current, indexUpdates);
  await refreshEntries(
    repo,
    indexUpdates.map(({ entry }) => entry),
  );
  return { ...result, index: await readIndex(repo) };
}
