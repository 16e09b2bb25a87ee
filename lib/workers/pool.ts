import { withTimeLimit } from "../system/time-limit.ts";
import { type Channel, type Message, WorkerEnded } from "./protocol.ts";

/**
 * Workers of one kind, which load a formatter once and serve many files. Another worker starts when all
 * workers are busy.
 */
export class Pool {
  /** Undefined stands for a worker that failed while it loaded. */
  private readonly idle: Promise<Channel | undefined>[] = [];
  private isClosed = false;
  /** Settles when the last `prepare` has ended. */
  loaded: Promise<unknown> = Promise.resolve();

  constructor(private readonly start: () => Channel) {}

  async ask(request: Message, timeout: number): Promise<Message> {
    const channel = (await this.idle.pop()) ?? this.start();
    const reply = await askWithin(channel, request, timeout);
    if (this.isClosed) channel.close();
    else this.idle.push(Promise.resolve(channel));
    return reply;
  }

  /**
   * Has a worker load its code ahead of time. A failure is ignored: the first request hits the failure again.
   */
  prepare(request: Message, timeout: number): void {
    const load = async (): Promise<Channel> => {
      const channel = (await this.idle.pop()) ?? this.start();
      await askWithin(channel, request, timeout);
      return channel;
    };
    const loading = load().catch(() => undefined);
    this.idle.push(loading);
    this.loaded = loading;
  }

  close(): void {
    this.isClosed = true;
    for (const each of this.idle.splice(0)) void each.then((channel) => channel?.close());
  }
}

/** A worker that fails to answer in time is closed. */
export async function askWithin(
  channel: Channel,
  request: Message,
  timeout: number,
): Promise<Message> {
  try {
    const reply = await withTimeLimit(timeout, channel.ask(request));
    if (!reply) throw new WorkerEnded({ kind: "timed-out" });
    return reply;
  } catch (error) {
    channel.close();
    throw error;
  }
}
