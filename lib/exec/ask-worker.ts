import { activity } from "../system/activity.ts";
import { build } from "../system/build.ts";
import { digest } from "../system/hash.ts";
import type { ToolContext } from "../tool/tool.ts";
import {
  messageOfFields,
  type Reply,
  type SetupFailure,
  WorkerEnded,
} from "../workers/protocol.ts";
import type { WorkerKind } from "../workers/start.ts";
import { toolFailure } from "./failures.ts";

export interface WorkerRequest<Action extends string = string> {
  /** The program's name and the file's, for messages. */
  program: string;
  path?: string;
  worker: WorkerKind;
  request: readonly [Action, ...(string | Buffer)[]];
  /** All that the reply depends on, beside the worker's identity. Without this it is not cached. */
  dependsOn?: readonly (string | Buffer)[];
}

/** Failures are never cached: their cause may pass, as a full disk does. */
const CACHEABLE = ["ok", "same", "none"];

/**
 * Sends a tool's request to the cache, or else to a worker, within the tool's time limit. `R` is the type of
 * the worker's replies to the request.
 */
export async function askWorker<R extends Reply>(
  context: ToolContext,
  question: WorkerRequest,
): Promise<R | SetupFailure> {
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
    if (key && !known && CACHEABLE.includes(String(status))) context.cache?.write(key, reply);
    return [String(status), ...fields] as R;
  } catch (error) {
    throw error instanceof WorkerEnded
      ? toolFailure(context, program, error.ending, error.message)
      : error;
  }
}

function keyOf({ worker: { identity }, request, dependsOn }: WorkerRequest): string | undefined {
  return identity && dependsOn && digest(build.id, identity, request[0], ...dependsOn);
}
