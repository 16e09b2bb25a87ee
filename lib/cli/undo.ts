import type { Repository } from "../git/repository.ts";
import { table } from "../report/layout.ts";
import { EXIT } from "../report/report.ts";
import { shownPath, stderr, stdout } from "../report/screen.ts";
import { advice, announce, findingLines, headline } from "../report/text.ts";
import { UserError } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { readUndoRecord, recordIds, type UndoRecord } from "../undo/record.ts";
import { undo as undoRun } from "../undo/restore.ts";
import { enterRepository } from "./enter-repository.ts";

export async function undo({ run, list }: { run?: string; list?: boolean }): Promise<number> {
  const { repo } = await enterRepository();
  if (list) return listRuns(repo);
  const id = recordIds(repo).find((each) =>
    run === undefined ? !readUndoRecord(repo, each).isUndone : String(each) === run,
  );
  if (id === undefined) {
    if (run !== undefined)
      throw new UserError(`there is no run ${run}`, "`tidyhook undo --list` shows the runs.");
    announce(stdout, "there is nothing to undo");
    return EXIT.fine;
  }

  const { index, working, failures } = await undoRun(repo, readUndoRecord(repo, id));
  const [inIndex, onDisk] = [new Set(index), new Set(working)];
  const rows = [...new Set([...working, ...index])].map((path) => ({
    cells: [stdout.colors.cyan(shownPath(path))],
    text: [onDisk.has(path) && "on disk", inIndex.has(path) && "in the index"]
      .filter(Boolean)
      .join(" and "),
  }));
  if (rows.length > 0 || failures.length === 0)
    announce(stdout, `restored ${plural(rows.length, "file")} from run ${id}`);
  stdout.inform(table(rows, stdout.width));
  if (failures.length === 0) return EXIT.fine;
  stderr.print([
    ...headline(stderr, "later work was kept, so not everything was undone", "red"),
    ...findingLines(stderr, failures),
    ...advice(stderr, ["Take what you need from the saved copies."]),
  ]);
  return EXIT.content;
}

function listRuns(repo: Repository): number {
  const rows = recordIds(repo).map((id) => {
    try {
      const record = readUndoRecord(repo, id);
      return {
        cells: [String(id), new Date(record.time).toLocaleString("sv"), record.command],
        text: summary(record),
      };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { cells: [String(id), "", ""], text: error.message };
    }
  });
  if (rows.length === 0) announce(stdout, "no run has changed anything yet");
  stdout.print(table(rows, stdout.width));
  return EXIT.fine;
}

function summary({ index, working, isUndone }: UndoRecord): string {
  const paths = [...new Set([...working, ...index].map(({ path }) => path))];
  const more = paths.length > 3 ? ` and ${paths.length - 3} more` : "";
  return `${paths.slice(0, 3).map(shownPath).join(", ")}${more}${isUndone ? " (undone)" : ""}`;
}
