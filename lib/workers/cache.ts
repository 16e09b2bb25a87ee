/**
 * Caches the replies of workers, by a hash of all that a reply depends on. An entry is a file with a
 * checksum, so a damaged or half-written entry is a miss. New entries go into the new generation. When the
 * new generation is full, it replaces the old generation.
 */
import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { makeRecordsDirectory, privatePath } from "../system/records.ts";
import { decode, encode, type Message } from "./protocol.ts";

const BLOCK = 4096;
const BLOCKS_PER_GENERATION = 16_384;
const CHECKSUM_LENGTH = 64;

export class Cache {
  /** The blocks that this run has written, and has not yet entered in the ledger. */
  private unrecorded = 0;
  private isOpen = false;

  private readonly directory: string;

  constructor(private readonly gitDir: string) {
    this.directory = privatePath(gitDir, "cache");
  }

  read(key: string): Message | undefined {
    const fresh = this.readFrom("new", key);
    const old = fresh ? undefined : this.readFrom("old", key);
    if (old) this.write(key, old);
    return fresh ?? old;
  }

  /** Never fails: with a full disk or a read-only repository there is simply no cache. */
  write(key: string, reply: Message): void {
    const bytes = encode(reply);
    attempt(() => {
      if (!this.isOpen) this.open();
      const entry = Buffer.concat([Buffer.from(digest(key, bytes)), bytes]);
      fs.writeFileSync(`${this.directory}/new/${key}`, entry);
      this.unrecorded += Math.ceil(entry.length / BLOCK);
    });
    if (this.unrecorded >= 256) this.record();
  }

  close(): void {
    if (this.isOpen) this.record();
  }

  private readFrom(generation: string, key: string): Message | undefined {
    const file = `${this.directory}/${generation}/${key}`;
    const entry = fs.existsSync(file) ? attempt(() => fs.readFileSync(file)) : undefined;
    const bytes = entry?.subarray(CHECKSUM_LENGTH);
    return bytes && entry?.toString("latin1", 0, CHECKSUM_LENGTH) === digest(key, bytes)
      ? decode(bytes)
      : undefined;
  }

  private open(): void {
    makeRecordsDirectory(this.gitDir);
    // The cache is private, as it holds text that is not staged, like the undo records.
    fs.mkdirSync(`${this.directory}/new`, { recursive: true, mode: 0o700 });

    this.isOpen = true;
  }

  /** The file `ledger` grows by a byte for each block. Appending lets runs count at the same time. */
  private record(): void {
    const [young, old] = [`${this.directory}/new`, `${this.directory}/old`];
    attempt(() => {
      fs.appendFileSync(`${young}/ledger`, ".".repeat(this.unrecorded));
      if (fs.statSync(`${young}/ledger`).size < BLOCKS_PER_GENERATION) return;
      fs.rmSync(old, { recursive: true, force: true });
      fs.renameSync(young, old);
      fs.mkdirSync(young, { mode: 0o700 });
    });
    this.unrecorded = 0;
  }
}
