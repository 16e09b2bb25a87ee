/**
 * Runs a script from V8's compiled code, which saves most of its start-up. Node can do this itself
 * only from 22.1. The code is kept beside the bundle, so whoever can change one can change the other.
 * If the code is missing, damaged or rejected by V8, the script is compiled from its source.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import vm from "node:vm";
import { shippedFile } from "./build.ts";
import { attempt } from "./errors.ts";

export interface Compiled {
  value: unknown;
  /** Call it once the script has done some work: V8 compiles a function when it first runs. */
  keep: () => void;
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
  const checksum = (code: Buffer): Buffer =>
    createHash("sha1").update(version).update(code).digest();
  const stored = attempt(() => fs.readFileSync(file));
  const code = stored?.subarray(CHECKSUM_LENGTH);
  const cachedData =
    code && stored?.subarray(0, CHECKSUM_LENGTH).equals(checksum(code)) ? code : undefined;
  const script = new vm.Script(source, { filename, cachedData });
  let isKept = cachedData !== undefined && !script.cachedDataRejected;

  function keep(): void {
    if (isKept) return;
    isKept = true;
    attempt(() => {
      fs.accessSync(shippedFile("."), fs.constants.W_OK);
      const fresh = script.createCachedData();
      fs.writeFileSync(file, Buffer.concat([checksum(fresh), fresh]));
    });
  }
  return { value: script.runInThisContext(), keep };
}
