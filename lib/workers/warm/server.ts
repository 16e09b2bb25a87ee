/**
 * The process that keeps workers alive between commits. The server passes requests to the workers, and passes
 * their replies back. The server writes nothing in the repository. With `--ahead`, the server also watches
 * the index.
 */
import fs from "node:fs";
import net from "node:net";
import { attempt } from "../../system/errors.ts";
import { readJson } from "../../system/json.ts";
import { directoryOf } from "../../system/paths.ts";
import { stopAllProcesses } from "../../system/process.ts";
import { Pool } from "../pool.ts";
import { type Channel, encode, type Message, messageOfFields, onMessage } from "../protocol.ts";
import { startWorker, type WorkerKind } from "../start.ts";
import { startServer } from "./launch.ts";
import { asMessage, readOrder, startSchema, type Watch } from "./messages.ts";
import { recordedSocket, recordFile, removeSocket } from "./record.ts";
import { LOAD_TIMEOUT_MS, Spares } from "./spares.ts";
import { IndexWatcher } from "./watcher.ts";

const MAX_IDLE_MS = 30 * 60_000;
/** With `--ahead`, the server watches from one evening to the next morning. */
const MAX_WATCHING_MS = 16 * 60 * 60_000;
const MAX_KINDS = 6;
/** The memory limit for this process, which has prettier's threads, and the spares together. */
const MAX_MEMORY = 2 ** 30;

const [commonDir = ""] = process.argv.slice(2);
const socket = recordedSocket(commonDir) ?? process.exit();
const start = readJson(process.env.TIDYHOOK_START, startSchema) ?? process.exit(2);
/** The least recently used comes first. */
const pools = new Map<string, Pool>();
const spares = new Spares(keepLimits);
const watchers = new Map<string, IndexWatcher>();
let clients = 0;
let hasWorked = start.warmUps.length > 0;

/** The socket's time is the idle clock: unlike a timer, it goes on while the machine sleeps. */
const markUse = (): void => attempt(() => fs.utimesSync(socket, new Date(), new Date()));

function watcherFor(watch: Watch): IndexWatcher {
  const watcher = watchers.get(watch.gitDir) ?? new IndexWatcher(watch, markUse);
  watcher.watch = watch;
  watchers.set(watch.gitDir, watcher);
  return watcher;
}

function poolFor({ spec, identity = "" }: WorkerKind): Pool {
  const pool = pools.get(identity) ?? new Pool(() => startWorker(spec));
  pools.delete(identity);
  for (const [stale, its] of [...pools].slice(0, 1 - MAX_KINDS)) {
    its.close();
    pools.delete(stale);
  }
  pools.set(identity, pool);
  return pool;
}

const memoryInUse = (): number => process.memoryUsage.rss() + spares.memory;

const statusFor = (gitDir: string): Message =>
  asMessage({
    pid: process.pid,
    memory: memoryInUse(),
    spares: spares.ready,
    ahead: watchers.get(gitDir)?.state,
    run: watchers.get(gitDir)?.pid,
  });

/**
 * A connection that has asked for a spare talks only to that spare. When the connection closes, a new spare
 * starts.
 */
function serve(connection: net.Socket): void {
  let spare: Channel | undefined;

  async function answer(message: Message): Promise<Message> {
    if (spare) return spare.ask(message);
    const given = readOrder(message);
    if (!given) throw new Error("the message is no order");
    if (given.order !== "status") markUse();
    hasWorked ||= given.order === "ask" || given.order === "spare";
    switch (given.order) {
      case "stop":
        await Promise.all(Array.from(watchers.values(), (watcher) => watcher.stop()));
        setImmediate(() => process.exit());
        return statusFor(given.gitDir);
      case "status":
        return statusFor(given.gitDir);
      case "watch":
        watcherFor(given.watch).schedule();
        return statusFor(given.watch.gitDir);
      case "hold": {
        const watcher = given.watch ? watcherFor(given.watch) : watchers.get(given.gitDir);
        watcher?.hold(given.indexHash);
        connection.once("close", () => watcher?.release(given.indexHash));
        return statusFor(given.gitDir);
      }
      case "cancel-run":
      case "await-run":
        if (given.order === "cancel-run") watchers.get(given.gitDir)?.cancel();
        await watchers.get(given.gitDir)?.awaitRun();
        return statusFor(given.gitDir);
      case "ask":
        return poolFor(given.kind).ask(message.slice(1), given.timeout);
      case "spare":
        spare = spares.take(given.kind);
        connection.once("close", () => {
          spare?.close();
          spares.add(given.kind);
        });
        return messageOfFields([spare ? "ok" : "none"]);
    }
  }

  clients++;
  connection.once("close", () => {
    clients--;
    setImmediate(keepLimits);
  });
  connection.on("error", () => undefined); // the client has gone
  onMessage(connection, (message) => {
    answer(message).then(
      (reply) => connection.write(encode(reply)),
      () => connection.destroy(),
    );
  });
}

function keepLimits(): void {
  const idleMs = Date.now() - (attempt(() => fs.statSync(socket))?.mtimeMs ?? 0);
  if (recordedSocket(commonDir) !== socket || idleMs > MAX_WATCHING_MS) process.exit();
  const isBusy = clients > 0 || [...watchers.values()].some(({ isBusy }) => isBusy);
  if (idleMs > MAX_IDLE_MS && watchers.size === 0) process.exit();
  if (isBusy) return;
  if (idleMs > MAX_IDLE_MS && hasWorked) letWorkersGo();
  if (memoryInUse() <= MAX_MEMORY) return;
  if (spares.memory === 0) letWorkersGo();
  spares.dropOldest();
  keepLimits();
}

/** A process does not give all memory back. So a new server, which has no workers, goes on watching. */
function letWorkersGo(): never {
  const watches = Array.from(watchers.values(), ({ watch }) => watch);
  if (watches.length > 0)
    attempt(() => startServer({ commonDir, env: process.env }, { warmUps: [], watches }));
  process.exit();
}

process.title = "tidyhook warm";
process.once("exit", () => {
  for (const watcher of watchers.values()) watcher.close();
  stopAllProcesses();
  removeSocket(socket);
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit());
net.createServer(serve).listen(socket, () => {
  fs.chmodSync(socket, 0o600);
  // The server sleeps until something happens. The timer is for the idle limit, and for disks that send no
  // events.
  for (const directory of [commonDir, directoryOf(recordFile(commonDir)), directoryOf(socket)])
    attempt(() => fs.watch(directory, keepLimits).on("error", keepLimits));
  keepLimits();
});
setInterval(keepLimits, 60_000);
start.watches.forEach(watcherFor);
for (const kind of start.warmUps) {
  const { spec, load = [] } = kind;
  if ("node" in spec) spares.add({ spec: spec.node, load });
  else poolFor(kind).prepare(messageOfFields([...load, "thoroughly"]), LOAD_TIMEOUT_MS);
}
