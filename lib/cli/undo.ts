import { shortName } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { removeHooks } from "../install/install.ts";
import { configuredManagers } from "../install/old-managers.ts";
import type { Invocation } from "../invocation.ts";
import { openProject } from "../project/project.ts";
import { findingLines } from "../report/findings.ts";
import { table } from "../report/layout.ts";
import { EXIT, SHORT_ID } from "../report/report.ts";
import { shownPath } from "../report/screen.ts";
import { advice, announce, headline } from "../report/text.ts";
import { UserError } from "../system/errors.ts";
import { baseName } from "../system/paths.ts";
import { plural } from "../system/text.ts";
import { isDue, readUndoRecord, recordIds, type UndoRecord } from "../undo/record.ts";
import { undo as undoRun } from "../undo/restore.ts";
import { enterRepository } from "./enter-repository.ts";
import { installInto, printHookChanges } from "./install.ts";
import { stderr, stdout } from "./screens.ts";

export async function undo({ run, list }: { run?: string; list?: boolean }): Promise<number> {
  const invocation = await enterRepository("undo");
  const { repo } = invocation;
  if (list) return listRuns(repo);
  const id = recordIds(repo).find((each) =>
    run === undefined ? isDue(readUndoRecord(repo, each)) : String(each) === run,
  );
  if (id === undefined) {
    if (run !== undefined)
      throw new UserError(`there is no run ${run}`, "`tidyhook undo --list` shows the runs.");
    announce(stdout, "there is nothing to undo");
    return EXIT.fine;
  }

  const record = readUndoRecord(repo, id);
  const { refs, index, working, failures } = await undoRun(invocation, record);
  const [inIndex, onDisk] = [new Set(index), new Set(working)];
  const rows = [...new Set([...working, ...index])].map((path) => ({
    cells: [stdout.colors.cyan(shownPath(path))],
    text: [onDisk.has(path) && "on disk", inIndex.has(path) && "in the index"]
      .filter(Boolean)
      .join(" and "),
  }));
  for (const { ref, after } of refs)
    announce(stdout, `${shortName(ref)} is back at ${after.slice(0, SHORT_ID)}`);
  if (rows.length > 0 || failures.length + refs.length === 0)
    announce(stdout, `restored ${plural(rows.length, "file")} from run ${id}`);
  stdout.inform(table(rows, stdout.width));
  // The hooks follow the config. Once the config is committed, the hooks stay.
  if (record.hooks && repo.head === record.head) await undoHooks(invocation, record.hooks);
  const own = invocation.undo.directory;
  if (own)
    stdout.inform(
      advice(stdout, [
        `What that replaced is saved: \`tidyhook undo ${baseName(own)}\` brings it back.`,
      ]),
    );
  if (record.kept.length > 0 && (record.savedIndex ?? rows.length === 0))
    stdout.inform(
      advice(stdout, [
        `That run also saved copies that undo does not put back. They are in ${record.directory}, listed in run.json.`,
      ]),
    );
  if (failures.length === 0) return EXIT.fine;
  stderr.print([
    ...headline(stderr, "later work was kept, so not everything was undone", "red"),
    ...findingLines(stderr, failures),
    ...advice(stderr, [
      `Take what you need from the saved copies. \`tidyhook undo ${id}\` tries this run again, and \`tidyhook undo\` goes further back.`,
    ]),
  ]);
  return EXIT.content;
}

async function undoHooks(
  invocation: Invocation,
  { hooksPath, areRemoved }: NonNullable<UndoRecord["hooks"]>,
): Promise<void> {
  const { repo } = invocation;
  if (areRemoved) {
    await installInto(
      await openProject(invocation),
      {},
      configuredManagers(repo.root, "", repo.hooksDir),
    );
    return;
  }
  invocation.undo.add({ hooks: { areRemoved: true } });
  printHookChanges(await removeHooks(invocation));
  if (hooksPath) await repo.set("core.hooksPath", hooksPath);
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

function summary({ index, working, kept, refs, conflicts, isUndone }: UndoRecord): string {
  const changed = [
    ...refs.map(({ ref }) => ({ path: shortName(ref) })),
    ...working,
    ...index,
    ...conflicts,
  ];
  const paths = [...new Set((changed.length > 0 ? changed : kept).map(({ path }) => path))];
  const more = paths.length > 3 ? ` and ${paths.length - 3} more` : "";
  return `${paths.slice(0, 3).map(shownPath).join(", ")}${more}${isUndone ? " (undone)" : changed.length > 0 ? "" : " (copies only)"}`;
}
