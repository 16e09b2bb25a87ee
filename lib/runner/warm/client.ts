/** One run's use of the warm server. Whatever goes wrong with that, the run goes on cold. */
import type { Repository } from "../../git/repository.ts";
import { activity } from "../../system/activity.ts";
import { attempt } from "../../system/errors.ts";
import { Pool } from "../workers/pool.ts";
import { type Message, messageOfFields } from "../workers/protocol.ts";
import type { WorkerKind } from "../workers/start.ts";
import {
  connect,
  isInCi,
  REPLY_TIMEOUT_MS,
  startServer,
  WARM_SETTING,
  type WarmUpRequest,
} from "./control.ts";
import { recordedSocket } from "./record.ts";

/** A large file extends the time for a reply at this rate, which is far below that of any formatter. */
const BYTES_PER_MS = 10;

export class WarmClient {
  /** What a new server should load: what this run has had use for. */
  private readonly warmUps: WarmUpRequest[] = [];
  private connections: Pool | undefined;
  private needsServer = false;

  constructor(private readonly repo: Repository) {
    const socket = isInCi() ? undefined : recordedSocket(repo.commonDir);
    this.connections = socket ? new Pool(() => connect(socket)) : undefined;
  }

  /** Whether the server is likely to have this kind of worker. */
  expect({ spec, identity }: WorkerKind, request: Message): boolean {
    if (identity) this.warmUps.push({ spec, identity, request: request.map(String) });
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
    const replyTimeout = Math.min(timeout, REPLY_TIMEOUT_MS + size / BYTES_PER_MS);
    const header = messageOfFields(["ask", JSON.stringify({ spec, identity, timeout })]);
    const reply = await this.connections
      ?.ask([...header, ...request], replyTimeout)
      .catch(() => undefined);
    // A set-up error may come from the server's stale environment, so a cold worker has to confirm it.
    if (reply && /^(setup|missing)$/.test(String(reply[0]))) return undefined;
    if (reply) activity.emit("call", ["(warm)", String(request[0])]);
    else this.fallBackToCold();
    return reply;
  }

  startServer(): void {
    this.needsServer = false;
    startServer(this.repo, this.warmUps);
  }

  private fallBackToCold(): void {
    this.connections = undefined;
    // The new server starts when this run exits, so that the two do not compete for a core.
    if (!this.needsServer)
      process.once("exit", () => {
        if (this.needsServer) attempt(() => this.startServer());
      });
    this.needsServer = true;
  }
}
