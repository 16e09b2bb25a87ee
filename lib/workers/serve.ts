/** The worker's side of the protocol, for a worker in Node: as a thread, or as a process. */
import module from "node:module";
import { parentPort } from "node:worker_threads";
import { Inputs } from "./inputs.ts";
import { type AsText, encode, messageOfFields, onMessage, type Reply } from "./protocol.ts";

/** A tool has loaded nearly all its code after this many requests. */
const LOADING_REQUESTS = 10;

type RequestHandler = (request: string[]) => Promise<AsText<Reply>>;

export function serve(ofTool: RequestHandler): void {
  const answer = withSpareRequests(withCompileCache(ofTool));
  const textOf = (request: Uint8Array[]): string[] =>
    request.map((field) => Buffer.from(field).toString());
  const port = parentPort;
  if (port) {
    port.on(
      "message",
      (request: Uint8Array[]) =>
        void answer(textOf(request)).then((reply) => port.postMessage(reply)),
    );
    return;
  }
  const socket = new (process.getBuiltinModule("node:net").Socket)({ fd: 3 });
  socket.on("close", () => process.exit());
  onMessage(
    socket,
    (request) =>
      void answer(textOf(request)).then((reply) => socket.write(encode(messageOfFields(reply)))),
  );
}

/**
 * "record" answers the request that follows it, notes the inputs of that request, and replies with the memory
 * in use. "check" gets the environment of a later run, and replies whether any input has changed.
 */
function withSpareRequests(answer: RequestHandler): RequestHandler {
  let inputs: Inputs | undefined;
  return async (request) => {
    const [action, ...rest] = request;
    if (action === "record") {
      inputs = new Inputs();
      const [status] = await answer(rest);
      inputs.addRequired();
      return [status, String(process.memoryUsage.rss())];
    }
    if (action !== "check" || !inputs) return answer(request);
    const changed = inputs.firstChanged(JSON.parse(rest[0] ?? "") as NodeJS.ProcessEnv);
    return changed === undefined ? ["ok"] : ["stale", changed];
  };
}

/**
 * From version 22.10, Node can keep the compiled code of a tool between runs. Node would save the code on
 * exit, but a worker is killed, so the cache is flushed early.
 */
function withCompileCache(answer: RequestHandler): RequestHandler {
  const cache = module as { enableCompileCache?: () => void; flushCompileCache?: () => void };
  cache.enableCompileCache?.();
  let requests = 0;
  return async (request) => {
    const reply = await answer(request);
    if (++requests <= LOADING_REQUESTS) setImmediate(() => cache.flushCompileCache?.());
    return reply;
  };
}
