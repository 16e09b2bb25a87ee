/**
 * Workers that run a project's own code, such as a config or a plugin. Project code may keep any state, so a
 * spare only loads the code, serves one run, and is then replaced.
 */
import type { ProcessSpec } from "../../system/process.ts";
import { askWithin } from "../pool.ts";
import { type Channel, messageOfFields } from "../protocol.ts";
import { startWorker } from "../start.ts";

export const LOAD_TIMEOUT_MS = 60_000;
const MAX_SPARES = 4;

export interface SpareKind {
  spec: ProcessSpec;
  load: readonly string[];
}

interface Spare extends Channel {
  /** In bytes, once the spare has loaded. */
  memory: number;
}

const keyOf = ({ spec }: SpareKind): string => JSON.stringify([spec.command, spec.cwd]);

export class Spares {
  /** The oldest comes first. */
  private readonly waiting = new Map<string, Spare>();

  constructor(private readonly onLoaded: () => void) {}

  get memory(): number {
    return [...this.waiting.values()].reduce((sum, { memory }) => sum + memory, 0);
  }

  get ready(): number {
    return [...this.waiting.values()].filter(({ memory }) => memory > 0).length;
  }

  add(kind: SpareKind): void {
    this.take(kind)?.close();
    if (this.waiting.size >= MAX_SPARES) this.dropOldest();
    this.waiting.set(keyOf(kind), startSpare(kind, this.onLoaded));
  }

  take(kind: SpareKind): Channel | undefined {
    const spare = this.waiting.get(keyOf(kind));
    this.waiting.delete(keyOf(kind));
    return spare;
  }

  dropOldest(): void {
    const [oldest] = this.waiting;
    if (!oldest) return;
    oldest[1].close();
    this.waiting.delete(oldest[0]);
  }
}

/** A request waits until the spare has loaded, and fails if the loading has failed. */
function startSpare({ spec, load }: SpareKind, onLoaded: () => void): Spare {
  const worker = startWorker({ node: spec });
  const request = messageOfFields(["record", ...load, "thoroughly"]);
  const loaded = askWithin(worker, request, LOAD_TIMEOUT_MS).then(([status, memory]) => {
    if (String(status) !== "ok") throw new Error("the spare did not load");
    spare.memory = Number(String(memory));
    onLoaded();
  });
  loaded.catch(() => worker.close());
  const spare: Spare = {
    memory: 0,
    ask: (question) => loaded.then(() => worker.ask(question)),
    close: () => worker.close(),
  };
  return spare;
}
