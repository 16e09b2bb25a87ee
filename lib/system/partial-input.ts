import type { Readable } from "node:stream";

/** A stream of which only the start is held in memory. */
export class PartialInput {
  /** What has not been read yet. */
  readonly rest: AsyncIterableIterator<Buffer>;
  private readonly chunks: Buffer[] = [];
  private size = 0;

  constructor(stream: Readable) {
    this.rest = stream[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
  }

  /** All that has been read, once that is over `limit` bytes or the stream has ended. */
  async readPast(limit: number): Promise<Buffer> {
    while (this.size <= limit) {
      const next = await this.rest.next();
      if (next.done) break;
      this.chunks.push(next.value);
      this.size += next.value.length;
    }
    return Buffer.concat(this.chunks);
  }
}
