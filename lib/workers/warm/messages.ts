/** What a run and the warm server say to each other. Each side checks what it gets. */
import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import { type Message, messageOfFields } from "../protocol.ts";

const words = v.pipe(v.array(v.string()), v.readonly());
const environment = v.record(v.string(), v.optional(v.string()));
const program = v.object({ command: words, cwd: v.string(), env: environment });

const workerKind = v.object({
  spec: v.union([
    v.object({ thread: v.string() }),
    v.object({ process: program }),
    v.object({ node: program }),
  ]),
  identity: v.optional(v.string()),
  load: v.optional(words),
});

/** A worktree in which to work ahead. `node` and `env` come from the worktree's last commit. */
const watch = v.object({
  gitDir: v.string(),
  root: v.string(),
  node: v.string(),
  env: environment,
});
export type Watch = v.InferOutput<typeof watch>;

const orderSchema = v.variant("order", [
  v.object({
    order: v.picklist(["status", "stop", "await-run", "cancel-run"]),
    gitDir: v.string(),
  }),
  v.object({ order: v.literal("watch"), watch }),
  /** No run starts in this worktree until the connection closes. A run for another index is stopped. */
  v.object({
    order: v.literal("hold"),
    gitDir: v.string(),
    indexHash: v.string(),
    watch: v.optional(watch),
  }),
  /** The rest of the message is the request for that worker. */
  v.object({ order: v.literal("ask"), kind: workerKind, timeout: v.number() }),
  v.object({ order: v.literal("spare"), kind: v.object({ spec: program, load: words }) }),
]);
export type Order = v.InferOutput<typeof orderSchema>;

export const statusSchema = v.object({
  pid: v.number(),
  /** In bytes, with the spares. */
  memory: v.number(),
  /** The spares that are ready. */
  spares: v.number(),
  /** What working ahead is doing in the worktree that asks. */
  ahead: v.optional(v.string()),
  /** The process of the run that is under way in that worktree. */
  run: v.optional(v.number()),
});
export type ServerStatus = v.InferOutput<typeof statusSchema>;

/** What a new server is to load and to watch. */
export const startSchema = v.object({ warmUps: v.array(workerKind), watches: v.array(watch) });
export type ServerStart = v.InferOutput<typeof startSchema>;

export const asMessage = (value: Order | ServerStatus): Message =>
  messageOfFields([JSON.stringify(value)]);

export const readOrder = ([first]: Message): Order | undefined =>
  readJson(first?.toString(), orderSchema);
