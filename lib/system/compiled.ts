/**
 * Runs a script from V8's compiled code, which saves most of its start-up. Node can do this itself only from
 * 22.1. The code is kept beside the bundle, so whoever can change the code can change the bundle too. If the
 * code is missing, damaged or rejected by V8, the script is compiled from its source.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import vm from "node:vm";
import { shippedFile } from "./build.ts";
import { attempt } from "./errors.ts";

export interface Compiled {
  value: unknown;
  /**
   * Call `keep` once the script has done its work. V8 compiles a function when it first runs, so the code is
   * stored again after each kind of work that is new.
   */
  keep: (kindsOfWork?: Iterable<string>) => void;
}

const CHECKSUM_LENGTH = 20;

/** `version` must change whenever `source` does: V8 compares only the length. */
export function runCompiled(
  name: string,
  filename: string,
  source: string,
  version: string,
): Compiled {
  const file = shippedFile(`${name}-${process.version}-${process.arch}.compiled`);
  // V8 would also crash on damaged code.
  const checksum = (bytes: Buffer): Buffer =>
    createHash("sha1").update(version).update(bytes).digest();
  const stored = attempt(() => fs.readFileSync(file));
  const content = stored?.subarray(CHECKSUM_LENGTH);
  const isSound = content && stored?.subarray(0, CHECKSUM_LENGTH).equals(checksum(content));
  // The kinds of work are a line of their own, before the code.
  const lineEnd = isSound ? content.indexOf("\n") : -1;
  const cachedData = isSound ? content.subarray(lineEnd + 1) : undefined;
  const script = new vm.Script(source, { filename, cachedData });
  const isUsed = isSound && !script.cachedDataRejected;
  const covered = new Set(isUsed ? content.toString("latin1", 0, lineEnd).split(" ") : []);

  function keep(kindsOfWork: Iterable<string> = []): void {
    const { size } = covered;
    for (const kind of ["start", ...kindsOfWork]) covered.add(kind);
    if (covered.size === size) return;
    attempt(() => {
      fs.accessSync(shippedFile("."), fs.constants.W_OK);
      const line = Buffer.from(`${[...covered].join(" ")}\n`, "latin1");
      const fresh = Buffer.concat([line, script.createCachedData()]);
      fs.writeFileSync(file, Buffer.concat([checksum(fresh), fresh]));
    });
  }
  return { value: script.runInThisContext(), keep };
}
