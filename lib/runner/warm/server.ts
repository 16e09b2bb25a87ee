/**
 * The process that keeps workers alive between commits. It hands requests to them, and their replies
 * back. It runs no git, and writes nothing in the repository.
 */
import fs from "node:fs";
import net from "node:net";
import { attempt } from "../../system/errors.ts";
import { Pool } from "../workers/pool.ts";
import { encode, type Message, messageOfFields, onMessage } from "../workers/protocol.ts";
import { startWorker, type WorkerKind } from "../workers/start.ts";
import type { WarmUpRequest } from "./control.ts";
import { recordedSocket, removeSocket } from "./record.ts";

const MAX_IDLE_MS = 30 * 60_000;
const MAX_KINDS = 6;
const WARM_UP_MS = 60_000;

const [commonDir = ""] = process.argv.slice(2);
const socket = recordedSocket(commonDir) ?? process.exit();
/** The least recently used comes first. */
const pools = new Map<string, Pool>();

function poolFor({ spec, identity }: Required<WorkerKind>): Pool {
  const pool = pools.get(identity) ?? new Pool(() => startWorker(spec));
  pools.delete(identity);
  for (const [stale, its] of [...pools].slice(0, 1 - MAX_KINDS)) {
    its.close();
    pools.delete(stale);
  }
  pools.set(identity, pool);
  return pool;
}

async function answer([order, header, ...request]: Message): Promise<Message> {
  if (String(order) === "stop") setImmediate(() => process.exit());
  if (String(order) !== "ask") return messageOfFields([String(process.pid)]);
  // The socket's time is the idle clock: unlike a timer, it goes on while the machine sleeps.
  fs.utimesSync(socket, new Date(), new Date());
  const job = JSON.parse(String(header)) as Required<WorkerKind> & { timeout: number };
  return poolFor(job).ask(request, job.timeout);
}

function serve(connection: net.Socket): void {
  connection.on("error", () => undefined); // the client has gone
  onMessage(connection, (message) => {
    answer(message).then(
      (reply) => connection.write(encode(reply)),
      () => connection.destroy(),
    );
  });
}

function exitUnlessWanted(): void {
  const lastUse = attempt(() => fs.statSync(socket))?.mtimeMs ?? 0;
  if (recordedSocket(commonDir) !== socket || Date.now() - lastUse > MAX_IDLE_MS) process.exit();
}

process.title = "tidyhook warm";
process.once("exit", () => removeSocket(socket));
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit());
net.createServer(serve).listen(socket, () => fs.chmodSync(socket, 0o600));
setInterval(exitUnlessWanted, 1000);
for (const warmUp of JSON.parse(process.env.TIDYHOOK_WARM_UP ?? "[]") as WarmUpRequest[])
  poolFor(warmUp).prepare(messageOfFields([...warmUp.request, "thoroughly"]), WARM_UP_MS);
