/**
 * The output of `git ls-files --stage -v -z`: records of the form "H 100644 OID 0\tPATH", sorted by path. A
 * commit needs few of the records, and parsing 50,000 takes longer than git takes to list them.
 */
import { decodePath, encodePath } from "../system/paths.ts";
import { splitRecords } from "./run.ts";
import type { Entries, Entry } from "./tree.ts";

export const LIST_INDEX = ["ls-files", "--stage", "-v", "-z"];

export class Listing implements Entries {
  private all: Map<string, Entry> | undefined;

  constructor(
    private readonly bytes: Buffer,
    private readonly leftOut: ReadonlySet<string> = new Set(),
  ) {}

  get(path: string): Entry | undefined {
    if (this.all) return this.all.get(path);
    const { bytes } = this;
    const wanted = encodePath(path);
    for (let [low, high] = [0, bytes.length]; low < high;) {
      const end = bytes.indexOf(0, (low + high) >> 1);
      const start = bytes.lastIndexOf(0, end - 1) + 1;
      const order = wanted.compare(bytes, bytes.indexOf(9, start) + 1, end);
      if (order === 0) return this.entryOf(decodePath(bytes.subarray(start, end)));
      if (order < 0) high = start;
      else low = end + 1;
    }
    return undefined;
  }

  values(): Iterable<Entry> {
    this.all ??= new Map(
      splitRecords(this.bytes)
        .flatMap((record) => this.entryOf(record) ?? [])
        .map((entry) => [entry.path, entry]),
    );
    return this.all.values();
  }

  /** The paths whose working files git does not look at: assume-unchanged and skip-worktree. */
  unwatched(): string[] {
    if (!/(^|\0)[a-zS]/.test(this.bytes.toString("latin1"))) return [];
    return [...this.values()]
      .filter((entry) => entry.assumeUnchanged || entry.skipWorktree)
      .map(({ path }) => path);
  }

  endingIn(suffix: string): Entry[] {
    const { bytes } = this;
    const found: Entry[] = [];
    for (let at = -1; (at = bytes.indexOf(`${suffix}\0`, at + 1)) >= 0;) {
      const record = bytes.subarray(bytes.lastIndexOf(0, at) + 1, bytes.indexOf(0, at));
      const entry = this.entryOf(decodePath(record));
      if (entry) found.push(entry);
    }
    return found;
  }

  /** The paths that are in conflict, and so have no entry. */
  unmerged(): string[] {
    if (!["1", "2", "3"].some((stage) => this.bytes.includes(` ${stage}\t`))) return [];
    const records = splitRecords(this.bytes).filter((record) => !isMerged(record));
    return [...new Set(records.map(pathOf))];
  }

  private entryOf(record: string): Entry | undefined {
    const path = pathOf(record);
    if (!isMerged(record) || this.leftOut.has(path)) return undefined;
    // The tag is S for skip-worktree, and lower case for assume-unchanged.
    const tag = record.charAt(0);
    return {
      path,
      mode: record.slice(2, 8),
      oid: record.slice(9, record.indexOf("\t") - 2),
      skipWorktree: tag === "S" || tag === "s",
      assumeUnchanged: tag >= "a",
    };
  }
}

const pathOf = (record: string): string => record.slice(record.indexOf("\t") + 1);
const isMerged = (record: string): boolean => record[record.indexOf("\t") - 1] === "0";
