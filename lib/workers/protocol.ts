/**
 * A worker answers each request with one reply. Requests and replies are lists of byte strings, and the first
 * string says what the rest is. On a stream, a list is a line with the lengths, and then the bytes.
 */
import type { Readable, Writable } from "node:stream";
import type { ExitStatus } from "../system/process.ts";

export type Message = Buffer[];

export type Reply = [status: string, ...fields: Buffer[]];

/** Any request can get this reply: the worker could not load its code or its settings. */
export type SetupFailure = ["setup", message: Buffer];

/** A reply as a worker in Node writes it. */
export type AsText<R extends Reply> = { [I in keyof R]: R[I] extends Buffer ? string : R[I] };

/** One worker, which is asked one thing at a time. */
export interface Channel {
  ask(request: Message): Promise<Message>;
  close(): void;
}

/** The worker ended, or was ended, without a reply. `message` is what the worker last printed. */
export class WorkerEnded extends Error {
  constructor(
    readonly ending: ExitStatus,
    output = "",
  ) {
    super(output);
  }
}

export function messageOfFields(fields: readonly (string | Uint8Array)[]): Message {
  return fields.map((field) => (Buffer.isBuffer(field) ? field : Buffer.from(field)));
}

export function encode(message: Message): Buffer {
  const header = `${message.map((field) => field.length).join(" ")}\n`;
  return Buffer.concat([Buffer.from(header), ...message]);
}

/** Undefined until all of the message is there. */
export function decode(bytes: Buffer): Message | undefined {
  let at = bytes.indexOf("\n") + 1;
  if (at === 0) return undefined;
  const lengths = bytes
    .toString("latin1", 0, at - 1)
    .split(" ")
    .map(Number);
  const message = lengths.map((length) => bytes.subarray(at, (at += length)));
  return at === bytes.length ? message : undefined;
}

export function onMessage(stream: Readable, listener: (message: Message) => void): void {
  let chunks: Buffer[] = [];
  let size = 0;
  let expected: number | undefined;
  stream.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (expected === undefined && chunk.includes("\n")) {
      const [header = ""] = Buffer.concat(chunks).toString("latin1").split("\n", 1);
      expected = header.split(" ").reduce((sum, length) => sum + Number(length), header.length + 1);
    }
    const message = size === expected ? decode(Buffer.concat(chunks)) : undefined;
    if (!message) return;
    [chunks, size, expected] = [[], 0, undefined];
    listener(message);
  });
}

/** The asking side of a channel. Whoever owns the transport calls `reply` and `end`. */
export class Exchange implements Channel {
  private waiting?: { resolve(reply: Message): void; reject(error: WorkerEnded): void };
  private ended?: WorkerEnded;

  constructor(
    private readonly send: (request: Message) => void,
    readonly close: () => void,
  ) {}

  static over(input: Writable, output: Readable, close: () => void): Exchange {
    const exchange = new Exchange((request) => input.write(encode(request)), close);
    input.on("error", () => undefined); // the end of the other side is reported by `end`
    onMessage(output, (message) => exchange.reply(message));
    return exchange;
  }

  ask(request: Message): Promise<Message> {
    if (this.ended) return Promise.reject(this.ended);
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.send(request);
    });
  }

  reply(message: Message): void {
    this.waiting?.resolve(message);
  }

  end(error: WorkerEnded): void {
    this.ended ??= error;
    this.waiting?.reject(this.ended);
  }
}
