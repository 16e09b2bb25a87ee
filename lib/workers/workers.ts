import type { Repository } from "../git/repository.ts";
import { Pool } from "./pool.ts";
import { type Channel, type Message, messageOfFields, WorkerEnded } from "./protocol.ts";
import { startWorker, type WorkerKind, type WorkerSpec } from "./start.ts";
import { canStayWarm, WarmClient } from "./warm/client.ts";

/** The workers of one run: warm workers where possible, and otherwise workers that the run starts. */
export class Workers {
  readonly warm: WarmClient;
  /** The milliseconds spent waiting for workers to load, which warm workers would have saved. */
  loadWait = 0;
  private waitedUntil = 0;
  private readonly pools = new Map<string, Pool>();

  constructor(repo: Repository) {
    this.warm = new WarmClient(repo);
  }

  async ask(kind: WorkerKind, request: Message, timeout: number): Promise<Message> {
    const reply = await this.warm.ask(kind, request, timeout);
    if (reply) return reply;
    const pool = this.poolFor(kind, timeout);
    const asked = performance.now();
    void pool.loaded.then(() => {
      if (!canStayWarm(kind)) return;
      // Waits that overlap count once.
      this.loadWait += performance.now() - Math.max(asked, this.waitedUntil);
      this.waitedUntil = performance.now();
    });
    return pool.ask(request, timeout);
  }

  /** Has a worker load its code, unless a warm one is expected. Never fails. */
  async prepare(kind: WorkerKind, timeout: number): Promise<void> {
    if (!kind.load || this.warm.expect(kind)) return;
    const pool = this.poolFor(kind, timeout);
    pool.prepare(messageOfFields(kind.load), timeout);
    await pool.loaded;
  }

  /** Like `prepare`, with a request that can come before the worker's `load`. */
  startEarly(kind: WorkerKind, request: readonly string[], timeout: number): void {
    if (!this.warm.isExpected)
      this.poolFor(kind, timeout).prepare(messageOfFields(request), timeout);
  }

  private poolFor(kind: WorkerKind, timeout: number): Pool {
    const key = JSON.stringify(kind.spec);
    let isFirst = true;
    const start = (): Channel => {
      const spare = isFirst && "node" in kind.spec && this.warm.takeSpare(kind, timeout);
      isFirst = false;
      return spare ? spareOrNew(spare, kind.spec) : startWorker(kind.spec);
    };
    const pool = this.pools.get(key) ?? new Pool(start);
    this.pools.set(key, pool);
    return pool;
  }
}

/** If there is no spare, or it ends without a reply, a new worker gets the question. */
function spareOrNew(spare: Promise<Channel | undefined>, spec: WorkerSpec): Channel {
  let own: Channel | undefined;
  let isClosed = false;
  return {
    async ask(request) {
      const reply = own ? undefined : await (await spare)?.ask(request).catch(() => undefined);
      if (reply) return reply;
      if (isClosed) throw new WorkerEnded({ kind: "timed-out" });
      return (own ??= startWorker(spec)).ask(request);
    },
    close() {
      isClosed = true;
      own?.close();
      void spare.then((channel) => channel?.close());
    },
  };
}
