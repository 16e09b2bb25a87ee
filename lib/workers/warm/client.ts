/** One run's use of the warm server. Whatever goes wrong with that, the run goes on cold. */
import type { Repository } from "../../git/repository.ts";
import { activity } from "../../system/activity.ts";
import { attempt } from "../../system/errors.ts";
import { askWithin, Pool } from "../pool.ts";
import { type Channel, type Message, messageOfFields } from "../protocol.ts";
import type { WorkerKind } from "../start.ts";
import { connect, isInCi, REPLY_TIMEOUT_MS, startServer, WARM_SETTING } from "./control.ts";
import { asMessage, type Watch } from "./messages.ts";
import { recordedSocket } from "./record.ts";

/** A large file extends the time for a reply at this rate, which is far below that of any formatter. */
const BYTES_PER_MS = 10;

/** Either all its code is known, or it is a Node process, which can record what it loads. */
export const canStayWarm = ({ spec, identity, load }: WorkerKind): boolean =>
  !!load && (!!identity || "node" in spec);

export class WarmClient {
  /** What a new server should load: what this run has had use for. */
  private readonly warmUps = new Map<string, WorkerKind>();
  private socket: string | undefined;
  private connections: Pool | undefined;
  private needsServer = false;
  private isStarting = false;
  private mayStart = true;
  private watch: Watch | undefined;

  constructor(private readonly repo: Repository) {
    const socket = isInCi(repo) ? undefined : recordedSocket(repo.commonDir);
    this.socket = socket;
    this.connections = socket ? new Pool(() => connect(socket)) : undefined;
  }

  /** Whether the server is likely to have this kind of worker. */
  expect(kind: WorkerKind): boolean {
    if (!canStayWarm(kind)) return false;
    this.warmUps.set(JSON.stringify([kind.spec, kind.identity]), kind);
    return this.isExpected;
  }

  get isExpected(): boolean {
    return !!this.socket || this.isStarting;
  }

  /** A worker that has loaded the project's code, and whose inputs are all unchanged. */
  async takeSpare(kind: WorkerKind, timeout: number): Promise<Channel | undefined> {
    const { spec, load } = kind;
    if (!("node" in spec) || !load || !(await this.isOn())) return undefined;
    this.expect(kind);
    const spare = this.socket ? connect(this.socket) : undefined;
    const order = asMessage({ order: "spare", kind: { spec: spec.node, load } });
    const reply = spare && (await askWithin(spare, order, REPLY_TIMEOUT_MS).catch(() => undefined));
    if (!reply) this.fallBackToCold();
    // The connection stays open in any case, so that the next spare loads only after this run.
    if (!spare || String(reply) !== "ok") return undefined;
    const check = messageOfFields(["check", JSON.stringify(spec.node.env)]);
    const [status, changed] = await askWithin(spare, check, timeout).catch(() => []);
    const isFresh = String(status) === "ok";
    activity.emit("call", isFresh ? ["(warm)", "spare"] : ["(stale)", String(changed ?? "spare")]);
    return isFresh ? spare : undefined;
  }

  /** Undefined if the question has to be asked cold. */
  async ask(
    { spec, identity }: WorkerKind,
    request: Message,
    timeout: number,
  ): Promise<Message | undefined> {
    if (!identity || !(await this.isOn())) return undefined;
    const size = request.reduce((sum, field) => sum + field.length, 0);
    const replyTimeout = Math.min(timeout, REPLY_TIMEOUT_MS + size / BYTES_PER_MS);
    const header = asMessage({ order: "ask", kind: { spec, identity }, timeout });
    const reply = await this.connections
      ?.ask([...header, ...request], replyTimeout)
      .catch(() => undefined);
    // A set-up error may come from the server's stale environment, so a cold worker has to confirm it.
    if (reply && /^(setup|missing)$/.test(String(reply[0]))) return undefined;
    if (reply) activity.emit("call", ["(warm)", String(request[0])]);
    else this.fallBackToCold();
    return reply;
  }

  /** Has the server watch this worktree, and waits for a run of it that a commit of `staged` can use. */
  async beginCommit(watch: Watch, indexHash: string): Promise<void> {
    if (!(await this.isOn())) return;
    this.watch = watch;
    // The connection stays open, so that the server knows when the commit is over.
    const server = this.socket ? connect(this.socket) : undefined;
    const isAlive =
      server &&
      (await askWithin(
        server,
        asMessage({ order: "status", gitDir: watch.gitDir }),
        REPLY_TIMEOUT_MS,
      ).catch(() => undefined));
    const reply =
      isAlive &&
      (await server.ask(asMessage({ order: "commit", watch, indexHash })).catch(() => undefined));
    if (!reply) this.fallBackToCold();
  }

  /** For `warm on`: the workers that are expected from now on are left for the new server to load. */
  willStart(): void {
    this.isStarting = true;
  }

  /** For the run in the background: a server that it started would replace the one that watches, or outlive `warm off`. */
  neverStart(): void {
    this.mayStart = false;
  }

  startServer(): void {
    this.needsServer = false;
    startServer(this.repo, { warmUps: [...this.warmUps.values()], watch: this.watch });
  }

  /** A new server starts only now, so that it does not compete with this run for a core. */
  close(): void {
    if (this.needsServer && this.mayStart) attempt(() => this.startServer());
  }

  private async isOn(): Promise<boolean> {
    return !isInCi(this.repo) && !!(await this.repo.flag(WARM_SETTING));
  }

  private fallBackToCold(): void {
    this.socket = this.connections = undefined;

    this.needsServer = true;
  }
}
