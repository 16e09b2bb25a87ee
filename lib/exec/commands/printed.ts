/** Makes what a program has printed fit to be shown. */
import { stripVTControlCharacters } from "node:util";
import { coloredLinesOf } from "../../system/color-codes.ts";
import type { Finding } from "../../tool/finding.ts";

/** Puts real paths in place of temp paths. */
export type Rename = (text: string) => string;

const TAIL_BYTES = 4096;

/** A copy of the project lies at the project's own path, below a temp directory. */
export function withoutTempPaths(text: string, root: string, top: string, cwd: string): string {
  const relative = text.replaceAll(`${cwd}/`, "");
  return top === root ? relative : relative.replaceAll(top.slice(0, -root.length), "");
}

export function plainText(streams: readonly Buffer[], rename: Rename): string {
  const texts = streams.map((bytes) => stripVTControlCharacters(bytes.toString()).trimEnd());
  return rename(texts.filter(Boolean).join("\n"));
}

/** Gives each finding the colours of the lines in its `detail`. */
export function withColors(
  findings: Finding[],
  streams: readonly Buffer[],
  rename: Rename,
): Finding[] {
  const colored = new Map<string, string>();
  for (const bytes of streams.filter((each) => each.includes("\x1b[")))
    for (const line of coloredLinesOf(bytes.toString()).map(rename))
      if (line.includes("\x1b[")) colored.set(stripVTControlCharacters(line).trimEnd(), line);
  if (colored.size === 0) return findings;
  return findings.map((finding) => ({
    ...finding,
    coloredLines: finding.detail?.split(/\r?\n/).flatMap((line) => {
      const inColor = colored.get(line.trimEnd());
      return inColor ? [[line, inColor] as [string, string]] : [];
    }),
  }));
}

/** The end of the output of a program that is still running. */
export class OutputTail {
  private bytes = Buffer.alloc(0);
  private isCut = false;

  constructor(private readonly rename: Rename) {}

  add(chunk: Buffer): void {
    this.isCut ||= this.bytes.length + chunk.length > TAIL_BYTES;
    this.bytes = Buffer.concat([this.bytes, chunk.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  }

  /** Of a line that a progress bar has redrawn, only the last state counts. */
  readonly lines = (): string[] =>
    plainText([this.bytes], this.rename)
      .split("\n")
      .map((line) => line.trimEnd().replace(/.*\r/s, ""))
      .filter((line, i, all) => line.trim() && !(this.isCut && i === 0 && all.length > 1));
}
