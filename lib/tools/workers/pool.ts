import { type Channel, type Message, WorkerEnded } from "./protocol.ts";
import { startWorker, type WorkerSpec } from "./start.ts";

/** Workers that load a formatter once and serve many files. One more starts when all are busy. */
export class Workers {
  private readonly idle = new Map<string, Channel[]>();

  async ask(spec: WorkerSpec, request: Message, timeout: number): Promise<Message> {
    const key = JSON.stringify(spec);
    const idle = this.idle.get(key) ?? [];
    this.idle.set(key, idle);
    const channel = idle.pop() ?? startWorker(spec);
    const reply = await askWithin(channel, request, timeout);
    idle.push(channel);
    return reply;
  }
}

/** A worker that fails to answer in time is closed. */
export async function askWithin(
  channel: Channel,
  request: Message,
  timeout: number,
): Promise<Message> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new WorkerEnded({ kind: "timed-out" })), timeout);
  });
  try {
    return await Promise.race([channel.ask(request), late]);
  } catch (error) {
    channel.close();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
