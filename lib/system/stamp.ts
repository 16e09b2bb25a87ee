import fs from "node:fs";
import { attempt } from "./errors.ts";

/** Changes whenever a file is written or replaced. Empty if there is no file. */
export function stampOf(file: fs.PathLike): string {
  const stat = attempt(() => fs.statSync(file, { bigint: true, throwIfNoEntry: false }));
  return stat ? `${stat.ino} ${stat.size} ${stat.mtimeNs} ${stat.ctimeNs}` : "";
}
