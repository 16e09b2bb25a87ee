/**
 * Lets the tools of one run use the snapshot. Calls that only read run in parallel. A call has the snapshot
 * alone if it rewrites files, if its edits must be told from other calls' edits, or if it needs other text.
 */
import fs from "node:fs";
import pLimit from "p-limit";
import { UserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { once } from "../system/once.ts";
import { portablePath } from "../system/paths.ts";
import { isGone, modeOf, readWorkingFile } from "../system/working-file.ts";
import { type Edit, type FileState, isSameState, modeFor } from "../tool/edit.ts";
import type { Work } from "../tool/tool.ts";
import { adviceFor, type LeftOut } from "./advice.ts";
import {
  nameCollision,
  readState,
  untilChangeShows,
  watchGivenFiles,
  writeFiles,
} from "./files.ts";
import { lockSnapshot } from "./home.ts";
import { type Call, type CallEnd, givenFiles, type Place, resultOf } from "./place.ts";
import { type Refreshed, refreshSnapshot, type SnapshotSource } from "./refresh.ts";
import { hasIgnoredOutput, takeBackEdits } from "./snapshot-edits.ts";
import { unlinkedNeighbours } from "./surroundings.ts";

export class Snapshot implements Place {
  private readonly refreshed = once(async () => {
    const refreshed = await refreshSnapshot(this.source);
    for (const path of refreshed.edited) this.unindexed.add(path);
    return refreshed;
  });

  private readonly inTurn = pLimit(1);
  private readonly calls = new Set<Promise<unknown>>();
  /** The number of calls whose work has not ended. The last call to end looks for the edits of all calls. */
  private working = 0;
  private lookingForEdits: Promise<Edit[]> | undefined;
  /** The tools whose programs have run since the last search for edits. */
  private readonly suspects = new Set<string>();
  /** The state that each file of the run is known to have in the snapshot. */
  private readonly known = new Map<string, FileState>();
  /** The files that have been written since the snapshot's index was last updated. */
  private readonly unindexed = new Set<string>();

  constructor(private readonly source: SnapshotSource) {}

  /** Where the lasting snapshot is, before the refresh. Undefined if there is none yet. */
  async lastTop(): Promise<string | undefined> {
    const state = await lockSnapshot(this.source.invocation);
    const top = state && `${state}/files${this.source.repo.root}`;
    return top && fs.existsSync(top) ? top : undefined;
  }

  async run<T>(call: Call, work: Work<T>): Promise<CallEnd<T>> {
    const isAlone =
      call.request.access === "rewrite" || call.step.otherEdits !== "warn" || call.isTemporary;
    const { ended } = await this.inTurn(async () => {
      const snapshot = await this.refreshed();
      if (isAlone || (this.calls.size > 0 && this.staleFiles(snapshot, call).size > 0))
        await Promise.allSettled(this.calls);
      while (this.lookingForEdits) await Promise.allSettled([this.lookingForEdits]);

      const earlier = call.isTemporary ? this.statesBefore(snapshot, call) : undefined;
      if (earlier) await untilChangeShows(snapshot.top, this.staleFiles(snapshot, call));
      this.working++;
      const prepared = this.prepare(snapshot, call);
      const ended = this.runPrepared(snapshot, call, prepared, work).finally(() =>
        this.calls.delete(ended),
      );
      this.calls.add(ended);
      await Promise.allSettled([isAlone ? ended : prepared]);
      if (earlier) {
        await untilChangeShows(snapshot.top, earlier);
        await this.prepare(snapshot, { ...call, states: earlier });
      }
      return { ended };
    });
    return ended;
  }

  private async runPrepared<T>(
    snapshot: Refreshed,
    call: Call,
    prepared: Promise<void>,
    work: Work<T>,
  ): Promise<CallEnd<T>> {
    const { invocation, repo, scratch } = this.source;
    const { top } = snapshot;
    let editsOfGivenFiles = (): Edit[] => [];
    const result = await resultOf(async () => {
      await prepared;
      if (call.request.access !== "none") this.suspects.add(call.step.name);
      editsOfGivenFiles = watchGivenFiles(top, call, scratch);
      const leftOut = (): LeftOut[] => [...snapshot.leftOut, ...unlinkedNeighbours(repo.root)];
      const advice = adviceFor(invocation, call.step, { top, leftOut, remedy: "in-place" });
      return work({ top, kind: "snapshot", advice });
    });
    if (--this.working > 0 || this.suspects.size === 0) return { result, edits: [] };
    this.lookingForEdits = this.findEdits(snapshot, call, editsOfGivenFiles());
    const edits = await this.lookingForEdits.finally(() => (this.lookingForEdits = undefined));
    return { result, edits, hasIgnoredOutput: () => hasIgnoredOutput(this.source, snapshot) };
  }

  private async findEdits(snapshot: Refreshed, call: Call, ofGiven: Edit[]): Promise<Edit[]> {
    const tools = [...this.suspects];
    this.suspects.clear();
    const others = await takeBackEdits(this.source, snapshot, call, tools);
    const edits = [...new Map([...ofGiven, ...others].map((edit) => [edit.path, edit])).values()];
    for (const { path } of edits) this.known.delete(path);
    // The files that the call was to rewrite keep their new text, which the next call most likely wants.
    for (const { path } of ofGiven) this.unindexed.add(path);
    return edits;
  }

  private statesBefore(snapshot: Refreshed, call: Call): Map<string, FileState> {
    const paths = [...this.staleFiles(snapshot, call).keys()];
    return new Map(
      paths.map((path) => {
        const state = this.known.get(path) ?? readState(snapshot.top, path, this.source.scratch);
        if (state === "too-large" || state === "unreadable")
          throw new UserError("is too large to be set aside", "", { path });
        // If a directory is at the path, the directory is restored through its own files.
        return [path, state === "special" ? "absent" : state];
      }),
    );
  }

  private staleFiles({ top, colliding }: Refreshed, call: Call): Map<string, FileState> {
    // If several paths share one file, the file gets the text of the path that this tool is given.
    const given = givenFiles(call);
    const isStale = (path: string, state: FileState): boolean => {
      if (colliding.has(path) && !given.has(path)) return false;
      const known = this.known.get(path);
      if (known && isSameState(known, state) && !colliding.has(path)) return false;
      if (state === "absent") return !isGone(top, path) || this.source.tree.has(path);
      const name = portablePath(path);
      const bytes = readWorkingFile(top, name, state.content.size);
      if (typeof bytes === "string" || digest(bytes) !== state.content.hash) return true;
      return modeFor(modeOf(top, name) ?? 0) !== state.mode;
    };
    return new Map([...call.states].filter(([path, state]) => isStale(path, state)));
  }

  private async prepare(snapshot: Refreshed, call: Call): Promise<void> {
    const { top, checkout, colliding } = snapshot;
    const stale = this.staleFiles(snapshot, call);
    writeFiles(top, stale);
    for (const path of stale.keys()) this.unindexed.add(path);
    for (const [path, state] of call.states) this.known.set(path, state);
    const [overwritten] = colliding.size > 0 ? this.staleFiles(snapshot, call).keys() : [];
    if (overwritten !== undefined) throw nameCollision(overwritten);
    if (call.request.access === "none") return;
    this.warnOfCollisions(colliding);

    const isRemoved = (path: string): boolean => this.known.get(path) === "absent";
    const paths = [...this.unindexed];
    this.unindexed.clear();
    if (paths.some(isRemoved)) await checkout.remove(paths.filter(isRemoved));
    if (!paths.every(isRemoved)) await checkout.add(paths.filter((path) => !isRemoved(path)));
    // `git diff --cached` is to show what will be committed. `check` and `fix` stage nothing.
    const isOutdated = paths.length > 0 || (this.working === 1 && checkout.isPublishedTouched);
    if (call.step.otherEdits !== "warn" || (isOutdated && this.source.side === "index"))
      checkout.publishIndex();
  }

  private warnOfCollisions(colliding: ReadonlySet<string>): void {
    if (colliding.size === 0) return;
    this.source.invocation.warn({
      severity: "warning",
      message: `names that differ only by case are one file in the copy where tools run: ${[...colliding].join(", ")}`,
      next: "Rename one of each pair with `git mv`.",
    });
  }
}
