/** All that one command holds. `cli/` makes the invocation, passes it down, and closes it before the exit. */
import type { Repository } from "./git/repository.ts";
import type { ReportedFinding } from "./report/report.ts";
import { attempt } from "./system/errors.ts";
import { stopAllProcesses } from "./system/process.ts";
import { Scratch } from "./system/scratch.ts";
import type { ToolFinding } from "./tool/finding.ts";
import { UndoLog } from "./undo/log.ts";
import { Cache } from "./workers/cache.ts";
import { Workers } from "./workers/workers.ts";

/** What a command wants done. `cli/intent.ts` has the values for each command and hook. */
export interface Intent {
  /** The command that was typed, or the hook that git has run. Only for `undo --list` to show. */
  name: string;
  /** Whose configs are read. A commit pays only for the packages that it touches. */
  packages: "touched" | "all";
  /** Git is making a merge commit, and has not written MERGE_HEAD yet. */
  isMergeStarting: boolean;
  /** `branches` is about the branches that are pushed, and not about the current one. */
  isPush: boolean;
  heedsSkipDuring: boolean;
  /** If false, results go only into the working files. */
  mayStage: boolean;
  /** What a tool may do in the working tree. An "unguarded" call is not a transaction. */
  inPlaceTools: "may-write" | "may-only-read" | "unguarded";
  /** If false, the tools get a temporary snapshot. */
  keepsSnapshot: boolean;
  prunesUndoRecords: boolean;
  /** A failure may be shown in colour. */
  wantsColor: boolean;
}

export class Invocation {
  readonly scratch = new Scratch();
  readonly workers: Workers;
  readonly undo: UndoLog;
  /** Undefined with --no-cache. */
  readonly cache: Cache | undefined;
  /** Is called when a tool has failed, while others may still run. */
  onFailure: ((locate: () => Promise<ReportedFinding[]>) => void) | undefined;
  private readonly warned = new Map<string, ToolFinding>();
  private readonly cleanUps = new Set<() => void>();

  constructor(
    readonly repo: Repository,
    /** Where the user is. */
    readonly cwd: string,
    readonly intent: Intent,
    { cache = true } = {},
  ) {
    this.workers = new Workers(repo);
    this.undo = new UndoLog(repo, intent.name);
    this.cache = cache ? new Cache(repo.gitDir) : undefined;
  }

  /** For what comes up about the tools and their settings. The same warning is kept once. */
  readonly warn = (finding: ToolFinding): void => {
    this.warned.set(JSON.stringify(finding), finding);
  };

  get warnings(): ToolFinding[] {
    return [...this.warned.values()];
  }

  /** Returns a function that takes the clean-up back. */
  onClose(cleanUp: () => void): () => void {
    this.cleanUps.add(cleanUp);
    return () => this.cleanUps.delete(cleanUp);
  }

  /** Cancels what is running, and frees the rest. Does not wait, so `close` can follow Ctrl-C. */
  close(): void {
    stopAllProcesses();
    for (const cleanUp of [...this.cleanUps].reverse()) attempt(cleanUp);
    this.cleanUps.clear();
    if (this.intent.prunesUndoRecords) this.undo.prune();
    this.cache?.close();
    this.scratch.close();
    this.workers.warm.close();
  }
}
