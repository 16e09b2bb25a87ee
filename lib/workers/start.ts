import type { Duplex } from "node:stream";
import { messageOf } from "../system/errors.ts";
import { type ProcessSpec, onExit, startProcess, stopProcess } from "../system/process.ts";
import { type Channel, Exchange, messageOfFields, WorkerEnded } from "./protocol.ts";

/** How to start a worker: a script for a thread of this process, a program that talks on stdin and
 * stdout, or a Node process that talks on descriptor 3, so that plugins may print. */
export type WorkerSpec = { thread: string } | { process: ProcessSpec } | { node: ProcessSpec };

export interface WorkerKind {
  spec: WorkerSpec;
  /**
   * A hash of all the code that the worker loads, and of any settings that the worker may keep. Undefined if
   * the hash cannot be known. Then neither the worker nor its replies outlive the run.
   */
  identity?: string;
  /** The request that makes the worker load its code ahead of time. */
  load?: readonly string[];
}

export function startWorker(spec: WorkerSpec): Channel {
  if ("thread" in spec) return startThread(spec.thread);
  return "node" in spec ? startProgram(spec.node, true) : startProgram(spec.process, false);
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

function startProgram(spec: ProcessSpec, hasSocket: boolean): Channel {
  const child = startProcess(spec, hasSocket ? ["ignore", "ignore", "pipe", "pipe"] : "pipe");
  const socket = child.stdio[3] as Duplex | undefined;
  const [input, output] = [socket ?? child.stdin, socket ?? child.stdout];
  if (!input || !output) throw new Error("a worker was started without pipes");
  const exchange = Exchange.over(input, output, () => stopProcess(child));
  let outputTail = "";
  child.stderr?.on(
    "data",
    (chunk: Buffer) => (outputTail = (outputTail + chunk.toString()).slice(-4000)),
  );
  onExit(child, (ending) => exchange.end(new WorkerEnded(ending, outputTail)));
  return exchange;
}
