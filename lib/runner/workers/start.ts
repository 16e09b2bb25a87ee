import { messageOf } from "../../system/errors.ts";
import { type Launch, onExit, startProcess, stopProcess } from "../../system/process.ts";
import { type Channel, Exchange, messageOfFields, WorkerEnded } from "./protocol.ts";

/** How to start a worker: a script for a thread of this process, or a program. */
export type WorkerSpec = { thread: string } | { process: Launch };

export interface WorkerKind {
  spec: WorkerSpec;
  /**
   * A hash of all the code that it loads, and of any settings that it may hold on to. Undefined if
   * that cannot be known; then neither the worker nor its replies outlive the run.
   */
  identity?: string;
}

export function startWorker(spec: WorkerSpec): Channel {
  return "thread" in spec ? startThread(spec.thread) : startProgram(spec.process);
}

/** Unlike code on the main thread, a thread can be stopped in the middle of an endless loop. */
function startThread(script: string): Channel {
  const { Worker } = process.getBuiltinModule("node:worker_threads"); // not loaded unless needed
  const worker = new Worker(script, { stdout: true, stderr: true });
  // What a plugin prints must not get into a patch or into JSON.
  worker.stdout.resume();
  worker.stderr.resume();
  const exchange = new Exchange(
    (request) => worker.postMessage(request),
    () => void worker.terminate(),
  );
  worker.on("message", (reply: Uint8Array[]) => exchange.reply(messageOfFields(reply)));
  worker.on("error", (error) =>
    exchange.end(new WorkerEnded({ kind: "exited", code: 1 }, messageOf(error))),
  );
  worker.on("exit", (code) => exchange.end(new WorkerEnded({ kind: "exited", code })));
  return exchange;
}

function startProgram(launch: Launch): Channel {
  const child = startProcess(launch, "pipe");
  if (!child.stdin || !child.stdout) throw new Error("a worker was started without pipes");
  const exchange = Exchange.over(child.stdin, child.stdout, () => stopProcess(child));
  let outputTail = "";
  child.stderr?.on(
    "data",
    (chunk: Buffer) => (outputTail = (outputTail + chunk.toString()).slice(-4000)),
  );
  onExit(child, (ending) => exchange.end(new WorkerEnded(ending, outputTail)));
  return exchange;
}
