import { activity } from "../../system/activity.ts";
import { breakdown } from "../launch.ts";
import type { Context } from "../tool.ts";
import { type Message, messageOfFields, WorkerEnded } from "./protocol.ts";
import type { WorkerSpec } from "./start.ts";

export interface Question {
  /** The program's name and the file's, for messages. */
  program: string;
  path?: string;
  worker: WorkerSpec;
  request: readonly [string, ...(string | Buffer)[]];
}

export interface Reply {
  status: string;
  fields: Message;
}

/** Puts a tool's question to a worker, within the tool's time limit. */
export async function askWorker(context: Context, question: Question): Promise<Reply> {
  const { program, path = "", worker, request } = question;
  activity.emit("call", [`(${context.name})`, request[0], path].filter(Boolean));
  try {
    const [status, ...fields] = await context.workers.ask(
      worker,
      messageOfFields(request),
      context.options.timeout,
    );
    return { status: String(status), fields };
  } catch (error) {
    throw error instanceof WorkerEnded
      ? breakdown(context, program, error.ending, error.message)
      : error;
  }
}
