import { activity } from "../../system/activity.ts";
import { build } from "../../system/build.ts";
import { digest } from "../../system/hash.ts";
import { breakdown } from "../launch.ts";
import type { Context } from "../tool.ts";
import { type Message, messageOfFields, WorkerEnded } from "./protocol.ts";
import type { WorkerKind } from "./workers.ts";

export interface Question {
  /** The program's name and the file's, for messages. */
  program: string;
  path?: string;
  worker: WorkerKind;
  request: readonly [string, ...(string | Buffer)[]];
  /** All that the reply depends on, beside the worker's identity. Without this it is not cached. */
  dependsOn?: readonly (string | Buffer)[];
}

export interface Reply {
  status: string;
  fields: Message;
}

/** A failure may have been bad luck, such as a full disk. */
const LASTING = ["ok", "same", "none"];

/** Puts a tool's question to the cache, or else to a worker, within the tool's time limit. */
export async function askWorker(context: Context, question: Question): Promise<Reply> {
  const { program, path = "", worker, request } = question;
  const key = keyOf(question);
  const known = key ? context.cache?.read(key) : undefined;
  activity.emit(
    "call",
    [`(${context.name})`, request[0], path, known ? "(cached)" : ""].filter(Boolean),
  );
  try {
    const reply =
      known ??
      (await context.workers.ask(worker, messageOfFields(request), context.options.timeout));
    const [status, ...fields] = reply;
    if (key && !known && LASTING.includes(String(status))) context.cache?.write(key, reply);
    return { status: String(status), fields };
  } catch (error) {
    throw error instanceof WorkerEnded
      ? breakdown(context, program, error.ending, error.message)
      : error;
  }
}

/** Has a worker load what it will need, and does not wait for that. */
export function prepareWorker(
  { workers, options }: Context,
  worker: WorkerKind,
  request: Question["request"],
): void {
  workers.prepare(worker, messageOfFields(request), options.timeout);
}

function keyOf({ worker: { identity }, request, dependsOn }: Question): string | undefined {
  return identity && dependsOn && digest(build.id, identity, request[0], ...dependsOn);
}
