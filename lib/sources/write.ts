/** Steps 4 and 5, the only ones of the pipeline that write. Both are prepared before either begins. */
import type { Index } from "../git/staged.ts";
import { changedAmong, changeOf } from "../pipeline/draft.ts";
import type { Workspace } from "../pipeline/roles/batch.ts";
import type { Outcome } from "../pipeline/run-tools.ts";
import type { FileChange } from "../report/report.ts";
import type { Finding } from "../tool/finding.ts";
import type { UndoLog } from "../undo/record.ts";
import { mirror, prepareMirror } from "./mirror.ts";
import { type IndexUpdate, prepareStaging, stage } from "./stage.ts";

export interface Written {
  files: FileChange[];
  findings: Finding[];
  indexUpdates: IndexUpdate[];
}

export async function write(
  workspace: Workspace,
  index: Index,
  { drafts: all, assignments }: Outcome,
  undo: UndoLog,
): Promise<Written> {
  const { repo, scratch } = workspace.reader;
  repo.removeLeftovers();
  const { indexUpdates, refused, stored } = await prepareStaging(repo, scratch, changedAmong(all));
  const drafts = changedAmong(all).filter(
    ({ path }) => !refused.some((finding) => finding.path === path),
  );
  const { workingUpdates, findings: unmirrored } = await prepareMirror(
    workspace,
    assignments,
    drafts,
  );

  const working = workingUpdates
    .filter(({ before, after }) => before !== after)
    .map((update) => ({ ...update, path: update.draft.path }));
  undo.add({ index: indexUpdates, working });
  try {
    await stored;
    if (workspace.scope.side === "index") await stage(repo, index, indexUpdates);
  } catch (error) {
    undo.dropLast();
    throw error;
  }
  const { unwritten, unlinked } = await mirror(repo, workingUpdates);

  const onDisk = new Map(workingUpdates.map((update) => [update.draft.path, update]));
  for (const { path = "" } of unwritten) onDisk.delete(path);
  const files = drafts
    .filter(
      ({ path, content, original }) =>
        (original.staged && content !== original.content) ||
        onDisk.get(path)?.before !== onDisk.get(path)?.after,
    )
    .map((draft) => changeOf(draft, onDisk.get(draft.path)?.hasUnstagedEdits));
  return { files, indexUpdates, findings: [...refused, ...unmirrored, ...unwritten, ...unlinked] };
}
