/**
 * One run's use of the warm server. If anything goes wrong with the server, the run goes on with cold
 * workers.
 */
import os from "node:os";
import type { Repository } from "../../git/repository.ts";
import { activity } from "../../system/activity.ts";
import { setTreePriority } from "../../system/descendants.ts";
import { attempt } from "../../system/errors.ts";
import { readJson } from "../../system/json.ts";
import { once } from "../../system/once.ts";
import { askWithin, Pool } from "../pool.ts";
import { type Channel, type Message, messageOfFields } from "../protocol.ts";
import type { WorkerKind } from "../start.ts";
import { askServer, connect, isInCi, REPLY_TIMEOUT_MS, WARM_SETTING } from "./control.ts";
import { startServer } from "./launch.ts";
import { asMessage, statusSchema, type Watch } from "./messages.ts";
import { recordedSocket } from "./record.ts";

/** A large file extends the time for a reply at this rate, which is far below that of any formatter. */
const BYTES_PER_MS = 10;

/**
 * A worker can stay warm if all its code is known, or if it is a Node process, which can record what it
 * loads.
 */
export const canStayWarm = ({ spec, identity, load }: WorkerKind): boolean =>
  !!load && (!!identity || "node" in spec);

export interface BackgroundRun {
  pid: number;
  isOver: boolean;
  /** Gives the background run the priority of this process, where the system allows. */
  hurry(): void;
  /** Settles when the background run has left the snapshot. */
  cancel(): Promise<void>;
}

export class WarmClient {
  /** What a new server should load: the workers that this run has needed. */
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

  /** Undefined if the request has to go to a cold worker. */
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

  /** Keeps the server from starting a run until this process ends. Gives the run that is under way for this index. */
  async hold(indexHash: string, watch?: Watch): Promise<BackgroundRun | undefined> {
    if (!(await this.isOn())) return undefined;
    this.watch = watch;
    const { repo } = this;
    const { gitDir } = repo;
    // The connection stays open, so that the server knows when the commit is over.
    const order = asMessage({ order: "hold", gitDir, indexHash, watch });
    const reply =
      this.socket &&
      (await askWithin(connect(this.socket), order, REPLY_TIMEOUT_MS).catch(() => undefined));
    const status = readJson(reply?.[0]?.toString(), statusSchema);
    if (!status) this.fallBackToCold();
    const pid = status?.run;
    if (!pid || !this.socket) return undefined;

    const run: BackgroundRun = {
      pid,
      isOver: false,
      hurry: () => setTreePriority(pid, os.getPriority()),
      cancel: once(async () => {
        if (!run.isOver) await askServer(repo, { order: "cancel-run", gitDir });
        run.isOver = true;
      }),
    };
    void connect(this.socket)
      .ask(asMessage({ order: "await-run", gitDir }))
      .catch(() => undefined)
      .then(() => (run.isOver = true));
    return run;
  }

  /** For `warm on`: the workers that are expected from now on are left for the new server to load. */
  willStart(): void {
    this.isStarting = true;
  }

  /**
   * For the run in the background: a server started by that run would replace the watching server, or outlive
   * `warm off`.
   */
  neverStart(): void {
    this.mayStart = false;
  }

  startServer(): void {
    this.needsServer = false;
    const watches = this.watch ? [this.watch] : [];
    startServer(this.repo, { warmUps: [...this.warmUps.values()], watches });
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
