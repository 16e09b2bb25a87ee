/**
 * Carries out a plan of ignored files. A real file's place is its absolute path below `base`, so that the
 * directories above the working tree have a place too.
 */
import fs from "node:fs";
import path from "node:path";
import type { CopiedFile } from "../ecosystems/ecosystem.ts";
import { relocated } from "../ecosystems/ecosystems.ts";
import { attempt, errorCode } from "../system/errors.ts";
import { ancestorsOf } from "../system/paths.ts";
import { removeAll } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import type { Placements } from "./ignored-plan.ts";

/** For each file that was placed: its link target, or the stamps of the original and the copy. */
export type Placed = Record<string, string>;

export class Placer {
  constructor(
    private readonly base: string,
    private readonly root: string,
    private readonly isTracked: (file: string) => boolean,
  ) {}

  /** Comes before the checkout, as a file that was ignored last time may be tracked now. */
  removeStale(placed: Placed, plan: Placements): void {
    for (const file of Object.keys(placed)) {
      if (plan.has(file) && !this.isTracked(file)) continue;
      const parents = ancestorsOf(path.dirname(file)).map((above) => this.base + above);
      // Through a link, this would remove a real file.
      if (!parents.every((above) => attempt(() => fs.lstatSync(above))?.isDirectory())) continue;
      // A directory that was empty may have other files by now.
      if (file.endsWith("/")) attempt(() => fs.rmdirSync(this.base + file.slice(0, -1)));
      else removeAll(this.base + file);
      for (const above of parents.slice(0, -1))
        if (!attempt(() => (fs.rmdirSync(above), true))) break;
    }
  }

  /** Writes only what differs from `before`. `hasCopied` tells whether any copy is new. */
  place(plan: Placements, before: Placed = {}): { placed: Placed; hasCopied: boolean } {
    const placed: Placed = {};
    const directories = new Map([["/", true]]);
    let hasCopied = false;
    for (const [file, placement] of plan) {
      if (placement.kind === "directory") {
        if (this.makeDirectory(file.slice(0, -1), directories)) placed[file] = "directory";
        continue;
      }
      if (this.isTracked(file) || !this.makeDirectory(path.dirname(file), directories)) continue;
      const place = this.base + file;
      if (placement.kind === "link") {
        const target = (placement.isInternal ? this.base : "") + placement.target;
        const stat = fs.lstatSync(place, { throwIfNoEntry: false });
        if (!stat?.isSymbolicLink() || fs.readlinkSync(place) !== target) {
          if (stat) removeAll(place);
          fs.symlinkSync(target, place);
        }
        placed[file] = target;
        continue;
      }
      const original = stampOf(placement.from ?? file);
      if (before[file] !== `${original} ${stampOf(place)}`) {
        copy({ file, base: this.base, root: this.root }, placement.from);
        hasCopied = true;
      }
      placed[file] = `${original} ${stampOf(place)}`;
    }
    return { placed, hasCopied };
  }

  /** False if a tracked file or link is in the way. */
  private makeDirectory(directory: string, known: Map<string, boolean>): boolean {
    let isMade = known.get(directory);
    if (isMade !== undefined) return isMade;
    const place = this.base + directory;
    isMade = this.makeDirectory(path.dirname(directory), known);
    if (isMade && !fs.lstatSync(place, { throwIfNoEntry: false })?.isDirectory()) {
      isMade = !this.isTracked(directory);
      if (isMade) {
        removeAll(place);
        fs.mkdirSync(place);
      }
    }
    known.set(directory, isMade);
    return isMade;
  }
}

/** The copy keeps the original's times, so that `make` does not mistake an old build for a new one. */
function copy(copied: CopiedFile, from?: string): void {
  const [file, place] = [from ?? copied.file, copied.base + copied.file];
  removeAll(place);
  try {
    const { atime, mtime, mode } = fs.statSync(file);
    const bytes = from ? undefined : relocated(copied);
    if (bytes) fs.writeFileSync(place, bytes, { mode });
    else fs.copyFileSync(file, place, fs.constants.COPYFILE_FICLONE);
    fs.utimesSync(place, atime, mtime);
  } catch (error) {
    // A tool that is run by hand could not read it either.
    if (!/^(ENOENT|EACCES)$/.test(errorCode(error) ?? "")) throw error;
  }
}

export function isAnyCopyChanged(base: string, placed: Placed): boolean {
  return Object.entries(placed).some(
    ([file, stamps]) => /^\d/.test(stamps) && !stamps.endsWith(` ${stampOf(base + file)}`),
  );
}
