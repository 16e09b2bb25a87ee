/**
 * Watches the index of one worktree, and starts a background run once the index stops changing. The watcher
 * takes no lock.
 */
import type { ChildProcess } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { LIST_INDEX } from "../../git/listing.ts";
import { shippedFile } from "../../system/build.ts";
import { attempt } from "../../system/errors.ts";
import { digest } from "../../system/hash.ts";
import { onExit, release, runProcess, startProcess } from "../../system/process.ts";
import { plural } from "../../system/text.ts";
import type { Watch } from "./messages.ts";

const SETTLE_MS = 400;

interface Run {
  child: ChildProcess;
  /** A hash of the index. */
  indexHash: string;
  since: number;
  ended: Promise<unknown>;
}

export class IndexWatcher {
  private watcher: fs.FSWatcher | undefined;
  private timer: NodeJS.Timeout | undefined;
  private run: Run | undefined;
  private runs = 0;
  private isStopping = false;
  /** The commits that are under way. */
  private holds = 0;
  /** The index has been written during a hold. */
  private isOutdated = false;
  /** Goes up on each cancel, so that an older `start()` can see that it is stale. */
  private turn = 0;

  constructor(
    public watch: Watch,
    private readonly onUse: () => void,
  ) {
    this.listen();
  }

  get state(): string {
    if (this.isStopping) return "stopping";
    if (!this.watcher) return "the system refuses to watch the index";
    if (this.run) return `running for ${Math.round((Date.now() - this.run.since) / 1000)} s`;
    return this.timer ? "about to start" : `waiting for git add, after ${plural(this.runs, "run")}`;
  }

  get isBusy(): boolean {
    return !!(this.run ?? this.timer);
  }

  /** The process of the run that is under way. */
  get pid(): number | undefined {
    return this.run?.child.pid;
  }

  /** Stops a run for another index. No run starts until `release`. */
  hold(indexHash: string): void {
    this.holds++;
    // The worktree may have been removed, and added again.
    this.listen();
    this.unschedule();
    if (this.run?.indexHash !== indexHash) this.cancel();
  }

  /** If the commit is not made after all, the next try is to find results for what the hook has staged. */
  release(indexHash: string): void {
    this.holds--;
    if (this.isOutdated) this.schedule(indexHash);
  }

  async awaitRun(): Promise<void> {
    await this.run?.ended;
  }

  /** No run starts if the index has the hash `known` by then. */
  schedule(known?: string): void {
    this.unschedule();
    this.isOutdated = this.holds > 0;
    if (this.holds === 0) this.timer = setTimeout(() => void this.start(known), SETTLE_MS);
  }

  /** Resolves when no run is left that could still write to the snapshot. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.close();
    await this.run?.ended;
  }

  close(): void {
    this.watcher?.close();
    this.unschedule();
    this.cancel();
    if (this.run) release(this.run.child);
  }

  private listen(): void {
    this.watcher?.close();
    this.watcher = attempt(() =>
      fs
        .watch(this.watch.gitDir, (_, name) => name === "index" && this.schedule())
        .on("error", () => this.close()),
    );
  }

  private unschedule(): void {
    this.turn++;
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private async start(known?: string): Promise<void> {
    const { turn, watch } = this;
    const spec = { cwd: watch.root, env: watch.env };
    // `git status` writes the index too, with the same entries.
    const limits = { milliseconds: 60_000, outputBytes: 2 ** 30 };
    const { stdout } = await runProcess({ ...spec, command: ["git", ...LIST_INDEX] }, limits);
    const indexHash = digest(stdout);
    if (turn === this.turn && this.run?.indexHash !== indexHash) {
      this.cancel();
      await this.run?.ended;
    }
    if (turn !== this.turn) return;
    this.timer = undefined;
    if (this.run ?? indexHash === known) return;

    const child = startProcess(
      { ...spec, command: [watch.node, shippedFile("start.cjs"), "work-ahead"] },
      "ignore",
    );
    attempt(
      () => child.pid && os.setPriority(child.pid, os.constants.priority.PRIORITY_BELOW_NORMAL),
    );
    const ended = new Promise((resolve) => onExit(child, resolve)).then(
      () => (this.run = undefined),
    );
    this.run = { child, indexHash, since: Date.now(), ended };
    this.runs++;
    this.onUse();
  }

  /** The run stops its tools and frees the snapshot by itself. */
  cancel(): void {
    const { pid } = this.run?.child ?? {};
    if (pid) attempt(() => process.kill(-pid, "SIGTERM"));
  }
}
