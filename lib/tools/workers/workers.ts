import type { Repository } from "../../git/repository.ts";
import { WarmClient } from "../warm/client.ts";
import { Pool } from "./pool.ts";
import type { Message } from "./protocol.ts";
import { startWorker, type WorkerSpec } from "./start.ts";

export interface WorkerKind {
  spec: WorkerSpec;
  /**
   * A hash of all the code that it loads, and of any settings that it may hold on to. Undefined if
   * that cannot be known; then neither the worker nor its replies outlive the run.
   */
  identity?: string;
}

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
