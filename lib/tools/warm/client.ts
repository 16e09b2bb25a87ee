/** One run's use of the warm server. Whatever goes wrong with that, the run goes on cold. */
import type { Repository } from "../../git/repository.ts";
import { activity } from "../../system/activity.ts";
import { attempt } from "../../system/errors.ts";
import { Pool } from "../workers/pool.ts";
import { type Message, messageOfFields } from "../workers/protocol.ts";
import type { WorkerKind } from "../workers/workers.ts";
import { connect, isInCi, PATIENCE_MS, type Primer, startServer, WARM_SETTING } from "./control.ts";
import { recordedSocket } from "./record.ts";

/** Far slower than any formatter is. */
const BYTES_PER_MS = 10;

export class WarmClient {
  /** What a new server should load: what this run has had use for. */
  private readonly primers: Primer[] = [];
  private connections: Pool | undefined;
  private needsServer = false;

  constructor(private readonly repo: Repository) {
    const socket = isInCi() ? undefined : recordedSocket(repo.commonDir);
    this.connections = socket ? new Pool(() => connect(socket)) : undefined;
  }

  /** Whether the server is likely to have this kind of worker. */
  expect({ spec, identity }: WorkerKind, request: Message): boolean {
    if (identity) this.primers.push({ spec, identity, request: request.map(String) });
    return !!identity && !!this.connections;
  }

  /** Undefined if the question has to be asked cold. */
  async ask(
    { spec, identity }: WorkerKind,
    request: Message,
    timeout: number,
  ): Promise<Message | undefined> {
    if (!identity || isInCi() || !(await this.repo.flag(WARM_SETTING))) return undefined;
    const size = request.reduce((sum, field) => sum + field.length, 0);
    const patience = Math.min(timeout, PATIENCE_MS + size / BYTES_PER_MS);
    const header = messageOfFields(["ask", JSON.stringify({ spec, identity, patience })]);
    const reply = await this.connections
      ?.ask([...header, ...request], patience)
      .catch(() => undefined);
    // A complaint about the set-up might be about the server's, so it takes a cold worker to make it.
    if (reply && /^(setup|missing)$/.test(String(reply[0]))) return undefined;
    if (reply) activity.emit("call", ["(warm)", String(request[0])]);
    else this.giveUp();
    return reply;
  }

  startServer(): void {
    this.needsServer = false;
    startServer(this.repo, this.primers);
  }

  private giveUp(): void {
    this.connections = undefined;
    // At the end, when it no longer takes a core from this run.
    if (!this.needsServer)
      process.once("exit", () => {
        if (this.needsServer) attempt(() => this.startServer());
      });
    this.needsServer = true;
  }
}
