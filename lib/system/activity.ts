import { EventEmitter } from "node:events";

/** What is going on, for --verbose and the progress line. Only lib/cli/ listens. */
export const activity = new EventEmitter<{
  /** A program was started, or a worker was asked something. */
  call: [words: readonly string[]];
  start: [tool: string];
  end: [tool: string];
  /** A command has printed more. */
  output: [tool: string, lastLines: () => string[]];
  /** A tool has finished `done` of its files. */
  progress: [tool: string, done: number, total: number];
}>();

export async function whileRunning<T>(tool: string, work: () => Promise<T>): Promise<T> {
  activity.emit("start", tool);
  try {
    return await work();
  } finally {
    activity.emit("end", tool);
  }
}
