/** For a snapshot on a disk that ignores case, as disks on macOS do. */
import fs from "node:fs";
import { foldCase } from "../system/paths.ts";

/** `state` has the snapshot's index, once the snapshot has been checked out. */
export const ignoresCase = (state: string): boolean => fs.existsSync(`${state}/INDEX`);

/** The paths that differ from another path only by case, and so would be the same file. */
export function collidingPaths(paths: readonly string[]): Set<string> {
  const first = new Map<string, string>();
  const colliding = new Set<string>();
  for (const path of paths) {
    const name = foldCase(path);
    const other = first.get(name);
    if (other === undefined) first.set(name, path);
    else colliding.add(other).add(path);
  }
  return colliding;
}

/** Git cannot change the case of a directory that holds anything untracked, such as a cache. */
export function isAnyRespelled(before: readonly string[], after: readonly string[]): boolean {
  const [exact, folded] = [new Set(before), new Set(before.map(foldCase))];
  return after.some((directory) => !exact.has(directory) && folded.has(foldCase(directory)));
}
