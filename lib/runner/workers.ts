import type { Repository } from "../git/repository.ts";
import { WarmClient } from "./warm/client.ts";
import { Pool } from "./workers/pool.ts";
import type { Message } from "./workers/protocol.ts";
import { startWorker, type WorkerKind } from "./workers/start.ts";

/** The workers of one run: the warm ones where they can serve, and otherwise its own. */
export class Workers {
  readonly warm: WarmClient;
  private readonly pools = new Map<string, Pool>();

  constructor(repo: Repository) {
    this.warm = new WarmClient(repo);
  }

  async ask(kind: WorkerKind, request: Message, timeout: number): Promise<Message> {
    return (
      (await this.warm.ask(kind, request, timeout)) ?? this.poolFor(kind).ask(request, timeout)
    );
  }

  prepare(kind: WorkerKind, request: Message, timeout: number): void {
    if (!this.warm.expect(kind, request)) this.poolFor(kind).prepare(request, timeout);
  }

  private poolFor({ spec }: WorkerKind): Pool {
    const key = JSON.stringify(spec);
    const pool = this.pools.get(key) ?? new Pool(() => startWorker(spec));
    this.pools.set(key, pool);
    return pool;
  }
}
