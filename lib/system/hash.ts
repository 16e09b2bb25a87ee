import { createHash } from "node:crypto";

/** A SHA-256 of several parts. Their lengths count too, so no two lists run together. */
export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${Buffer.byteLength(part)}:`).update(part);
  return hash.digest("hex");
}
