/** The worker's side of the protocol, for a worker in Node: as a thread, or as a process. */
import module from "node:module";
import { parentPort } from "node:worker_threads";
import { encode, messageOfFields, onMessage } from "./protocol.ts";

export type Fields = (string | Uint8Array)[];

export function serve(answer: (request: string[]) => Promise<Fields>): void {
  // From Node 22.1, this keeps the compiled code of the tool between runs.
  (module as { enableCompileCache?: () => void }).enableCompileCache?.();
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
