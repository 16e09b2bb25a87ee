/**
 * Lends the snapshot to the tools of one run. Tools that only read it run side by side. One that
 * rewrites files, or that needs other text in it, has it alone.
 */
import fs from "node:fs";
import pLimit from "p-limit";
import { MAX_OUTPUT } from "../exec/environment.ts";
import { isFile } from "../git/tree.ts";
import { differences } from "../git/update-index.ts";
import { digest } from "../system/hash.ts";
import { once } from "../system/once.ts";
import { portablePath } from "../system/paths.ts";
import type { Stored } from "../system/scratch.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type {
  Handling,
  SnapshotChange,
  SnapshotRequest,
  SourceFile,
  ToolContext,
} from "../tool/tool.ts";
import { nameCollision, writeFiles } from "./files.ts";
import { lockSnapshot } from "./home.ts";
import { refreshSnapshot, type SnapshotSource } from "./refresh.ts";

export class Snapshot {
  readonly refreshed = once(async () => {
    const refreshed = await refreshSnapshot(this.source);
    for (const path of refreshed.edited) this.unindexed.add(path);
    this.hasCaches = refreshed.hasCaches;
    return refreshed;
  });

  /** Whether anything that an earlier run's tools wrote is still there. */
  hasCaches = false;

  private readonly inTurn = pLimit(1);
  private readonly running = new Set<Promise<unknown>>();
  /** The text that each file of the run is known to have there. */
  private readonly contents = new Map<string, Stored>();
  /** The files that have been written since the snapshot's index was. */
  private readonly unindexed = new Set<string>();
  /** The tools whose programs have run since the last look for changed files. */
  private readonly unchecked = new Map<string, Handling>();

  constructor(private readonly source: SnapshotSource) {}

  /** Where the lasting snapshot is, before the refresh. Undefined if there is none yet. */
  lastTop(): string | undefined {
    const state = lockSnapshot(this.source.invocation);
    const top = state && `${state}/files${this.source.repo.root}`;
    return top && fs.existsSync(top) ? top : undefined;
  }

  /** `files` are all files of the run, with the text that they are to have. */
  async use<T>(
    tool: Pick<ToolContext, "name"> & Handling,
    files: readonly SourceFile[],
    request: SnapshotRequest,
    work: () => Promise<T>,
  ): Promise<T> {
    const { result } = await this.inTurn(async () => {
      await this.prepare(files, request);
      if (request.access !== "none") this.unchecked.set(tool.name, tool);
      const result = work();
      const done = result.catch(() => undefined).finally(() => this.running.delete(done));
      this.running.add(done);
      if (request.access === "rewrite") await this.restoreOtherFiles(request.files);
      return { result };
    });
    try {
      return await result;
    } finally {
      await new Promise(setImmediate);
      await this.inTurn(() => (this.running.size === 0 ? this.restoreOtherFiles() : undefined));
    }
  }

  /** For a tool that has the snapshot alone. */
  async watch(): Promise<() => Promise<SnapshotChange[]>> {
    const { top, checkout, colliding } = await this.refreshed();
    const { scratch } = this.source;
    checkout.publishIndex();
    const before = await checkout.published();
    return async () => {
      const [after, modified] = await Promise.all([checkout.published(), checkout.modified()]);
      const modes = modified.length > 0 ? await checkout.changedModes() : undefined;
      const entryChanges = new Map(
        differences(before, after).map((change) => [change.path, change]),
      );
      const paths = [...new Set([...modified, ...entryChanges.keys()])];
      return paths
        .filter((path) => !colliding.has(path))
        .map((path) => {
          const bytes = readWorkingFile(top, path, MAX_OUTPUT);
          const change = entryChanges.get(path);
          const isRemoved = !!change && !change.after;
          const stagedMode = change?.after?.mode;
          return {
            path,
            content: isRemoved
              ? "absent"
              : typeof bytes === "string"
                ? bytes
                : scratch.store(bytes),
            mode:
              stagedMode && stagedMode !== before.entries.get(path)?.mode
                ? stagedMode
                : modes?.get(path),
            isStaged: !!change,
            staysOnDisk: isRemoved && bytes !== "absent",
          };
        });
    };
  }

  private async prepare(all: readonly SourceFile[], request: SnapshotRequest): Promise<void> {
    const { top, checkout, colliding } = await this.refreshed();
    const { access } = request;
    // Of paths that share a file, the one that this tool is given gets it.
    const given = new Set(access === "none" ? [] : request.files.map(({ path }) => path));
    const files = all.filter(({ path }) => !colliding.has(path) || given.has(path));
    const isStale = ({ path, content }: SourceFile): boolean => {
      if (this.contents.get(path) === content && !colliding.has(path)) return false;
      const bytes = readWorkingFile(top, portablePath(path), content.size);
      return typeof bytes === "string" || digest(bytes) !== content.hash;
    };
    if (access === "rewrite" || (this.running.size > 0 && files.some(isStale)))
      await this.restoreOtherFiles();
    const stale = files.filter(isStale);
    writeFiles(top, this.source.tree, stale);
    const overwritten = files.find((file) => colliding.has(file.path) && isStale(file));
    if (overwritten) throw nameCollision(overwritten.path);
    if (access !== "none") await this.warnOfCollisions();
    for (const { path } of stale) this.unindexed.add(path);
    for (const { path, content } of files) this.contents.set(path, content);

    if (access === "none" || this.unindexed.size === 0) return;
    await checkout.add([...this.unindexed]);
    this.unindexed.clear();
    // `git diff --cached` is to show what will be committed. `check` and `fix` stage nothing.
    if (this.source.side === "index") checkout.publishIndex();
  }

  private readonly warnOfCollisions = once(async () => {
    const { colliding } = await this.refreshed();
    if (colliding.size === 0) return;
    this.source.invocation.warn({
      severity: "warning",
      message: `names that differ only by case are one file in the copy where tools run: ${[...colliding].join(", ")}`,
      next: "Rename one of each pair with `git mv`.",
    });
  });

  /** Waits for the running tools, and takes back what they have changed beyond `rewritten`. */
  private async restoreOtherFiles(rewritten: readonly SourceFile[] = []): Promise<void> {
    await Promise.all(this.running);
    for (const { path } of rewritten) {
      this.contents.delete(path);
      this.unindexed.add(path);
    }
    if (this.unchecked.size === 0) return;
    const tool = [...this.unchecked.keys()].join(" or ");
    const isInPlace = [...this.unchecked.values()].every(({ place }) => place !== "copy");
    // With another setting, the pipeline has seen the changes.
    const warns = [...this.unchecked.values()].some(({ otherEdits }) => otherEdits === "warn");
    this.unchecked.clear();
    const { checkout, colliding } = await this.refreshed();
    const modified = (await checkout.modified()).filter((path) => !colliding.has(path));
    for (const path of modified) this.contents.delete(path);
    const changed = modified.filter((path) => {
      const entry = this.source.tree.entries.get(path);
      return entry && isFile(entry) && !this.unindexed.has(path);
    });
    if (changed.length > 0) await checkout.restore(changed);
    for (const path of warns ? changed : []) {
      this.source.invocation.warn({
        severity: "warning",
        tool,
        path,
        message: "changed in the copy of the staged files; that change is not kept",
        next: `Only a \`fix\` command's changes to the files that it is given are kept.${isInPlace ? "" : " For a command that writes others, set `on-change: stage`, or `on-change: fail`."}`,
      });
    }
  }
}
