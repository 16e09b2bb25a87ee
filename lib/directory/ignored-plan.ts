/** Decides how each ignored file appears in a snapshot: as a copy, as a link, or not at all. */
import fs from "node:fs";
import path from "node:path";
import { hasPackages, type Loan } from "../config/borrowed-packages.ts";
import type { Unlinkable } from "../ecosystems/ecosystem.ts";
import {
  isAlwaysCopied,
  isCopiedIfSmall,
  isRenamedPackageDirectory,
  isStore,
  neededAsCopies,
  PACKAGE_DIRECTORIES,
  unlinkableIn,
} from "../ecosystems/ecosystems.ts";
import { isWorktreeOf } from "../git/worktrees.ts";
import { attempt } from "../system/errors.ts";
import { isCacheDirectory, isCacheOrScratch, isThrowaway } from "../ecosystems/file-kinds.ts";
import { childrenOf } from "../system/optional-files.ts";
import { ancestorsOf, baseName, directoryOf } from "../system/paths.ts";
import type { LeftOut } from "./advice.ts";

/** In a plan, a placement's key is the absolute path of the real file. A directory's key ends in a slash. */
export type Placement =
  | { kind: "directory" }
  /** `from` is set for a file of another worktree. */
  | { kind: "copy"; from?: string }
  | {
      kind: "link";
      /** A real path. */
      target: string;
      /** The link is to lead to the snapshot's own version of the target. */
      isInternal: boolean;
    };

export type Placements = Map<string, Placement>;

interface Size {
  files: number;
  bytes: number;
}

const MAX_ENTRY: Size = { files: 5000, bytes: 100 * 2 ** 20 };
const MAX_TOTAL: Size = { files: 30_000, bytes: 500 * 2 ** 20 };
/** Among installed packages, a larger file is a program or an archive, and is linked. */
const MAX_PACKAGE_FILE = 2 ** 20;

const isDirectory = (file: string): boolean => !!attempt(() => fs.statSync(file))?.isDirectory();

export class IgnoredPlan {
  readonly placements: Placements = new Map();
  readonly leftOut: LeftOut[] = [];
  private readonly total: Size = { files: 0, bytes: 0 };

  /** Links that lead into `root` are pointed into the snapshot only if the snapshot has the whole tree. */
  constructor(
    private readonly root: string,
    private readonly isWholeTree: boolean,
  ) {}

  /** Adds an ignored file or directory, by its absolute path. */
  add(file: string): void {
    const stat = attempt(() => fs.lstatSync(file));
    if (!stat || isCacheOrScratch(file)) return;
    if (file.endsWith("/.yarn") && stat.isDirectory()) {
      for (const { name } of childrenOf(file)) this.add(`${file}/${name}`);
    } else if (directoryOf(file).endsWith("/node_modules/")) this.addPackage(file, stat);
    else this.addCopy(file, stat, isCopiedIfSmall(file));
  }

  /** Node also finds the packages of every directory above the working tree. */
  addPackagesAbove(): void {
    for (const above of ancestorsOf(this.root).slice(1)) this.add(`${above}/node_modules`);
  }

  /**
   * Adds another worktree's packages as if they were in this worktree. Links to the other worktree's
   * workspace packages lead to this worktree's instead.
   */
  addBorrowed({ prefix, directory, lender }: Loan, projects: Iterable<string>): void {
    const theirs = new IgnoredPlan(lender, this.isWholeTree);
    for (const each of projects)
      if (each.startsWith(prefix) && !hasPackages(`${this.root}/${each}${directory}`))
        theirs.add(`${lender}/${each}${directory}`);
    const ours = (file: string): string => this.root + file.slice(lender.length);
    for (const [file, placement] of theirs.placements) {
      const isInternal = placement.kind === "link" && placement.isInternal;
      this.placements.set(
        ours(file),
        isInternal
          ? { ...placement, target: ours(placement.target) }
          : placement.kind === "copy"
            ? { ...placement, from: file }
            : placement,
      );
    }
  }

  addSubmodule(directory: string): void {
    for (const { name } of childrenOf(directory)) {
      const stat =
        name === ".git" ? undefined : attempt(() => fs.lstatSync(`${directory}/${name}`));
      if (stat) this.addCopy(`${directory}/${name}`, stat, true);
    }
  }

  /** Call this last. `tracked` lists the tracked files, and is seldom called. */
  copyNeededPackages(tracked: () => string[]): void {
    const files = (): string[] => tracked().map((each) => `${this.root}/${each}`);
    for (const found of neededAsCopies([...this.placements.keys()], files)) this.copyPackage(found);
  }

  private addCopy(file: string, stat: fs.Stats, isNeeded: boolean): void {
    const isLeftOut = isNeeded ? isCacheOrScratch : isThrowaway;
    if (this.tryCopy(file, stat, isLeftOut, !isNeeded)) return;
    if (!isNeeded && this.tryCopy(file, stat, isLeftOut, false)) return;
    const parts = this.isWholeTree ? unlinkableIn(file) : [];
    if (isNeeded || parts.length > 0) {
      this.link(file);
      this.unlink(parts);
    } else this.leaveOut(file + (stat.isDirectory() ? "/" : ""), "too large");
  }

  /**
   * Copies everything or nothing: half of a build would mislead a tool. `withHistory` copies `.git` too, as
   * Mix and other tools ask git about a checkout.
   */
  private tryCopy(
    file: string,
    stat: fs.Stats,
    isLeftOut: (file: string) => boolean,
    withHistory: boolean,
  ): boolean {
    const found: (() => void)[] = [];
    const size = { files: 0, bytes: 0 };
    const fits = (): boolean =>
      (["files", "bytes"] as const).every(
        (key) => size[key] <= Math.min(MAX_ENTRY[key], MAX_TOTAL[key] - this.total[key]),
      );
    const walk = (each: string, its: fs.Stats | undefined): boolean => {
      // In a checkout's own `.git`, a ref can have any name.
      if (!its || (isLeftOut(each) && !each.slice(file.length).includes("/.git/"))) return true;
      if (isStore(each)) found.push(() => this.link(each));
      else if (holdsPackages(each, its)) found.push(() => this.addPackages(each));
      // A real cache has the results of unstaged edits too.
      else if (!its.isFile() && isLeftOut === isThrowaway && isCacheDirectory(each)) return true;
      else if (its.isSymbolicLink()) found.push(() => this.copyLink(each));
      else if (its.isFile()) {
        found.push(() => this.placements.set(each, { kind: "copy" }));
        size.files++;
        size.bytes += its.size;
      } else if (its.isDirectory()) {
        const names = childrenOf(each).map(({ name }) => name);
        if (names.includes(".git") && isWorktreeOf(this.root, each)) {
          found.push(() => this.leaveOut(`${each}/`, "another worktree"));
          return true;
        }
        if (names.every((name) => name === ".git" || isLeftOut(`${each}/${name}`)))
          found.push(() => this.placements.set(`${each}/`, { kind: "directory" }));
        return names.every((name) => {
          const child = attempt(() => fs.lstatSync(`${each}/${name}`));
          // Through a `.git` that is a file or a link, git would change the real repository.
          if (name !== ".git" || (withHistory && child?.isDirectory()))
            return walk(`${each}/${name}`, child);
          found.push(() => this.leaveOut(`${each}/.git`, "git data"));
          return true;
        });
      } else found.push(() => this.leaveOut(each, "not a regular file"));
      return fits();
    };

    if (!walk(file, stat)) return false;
    this.total.files += size.files;
    this.total.bytes += size.bytes;
    for (const place of found) place();
    return true;
  }

  private leaveOut(file: string, reason: string): void {
    const name = path.relative(this.root, file) + (file.endsWith("/") ? "/" : "");
    this.leftOut.push({ path: name, reason });
  }

  private unlink(parts: readonly Unlinkable[]): void {
    for (const { directories, packages = [] } of parts) {
      for (const directory of directories) this.open(directory);
      for (const directory of packages) this.copyPackage(directory);
    }
  }

  /** Turns the links at and above `directory` into real directories of links. */
  private open(directory: string): void {
    for (const each of ancestorsOf(directory).toReversed())
      if (this.isLinked(each) && isDirectory(each)) {
        this.placements.delete(each);
        this.addPackages(each);
      }
  }

  /** Replaces the link to a package with a copy of the package. */
  private copyPackage(directory: string): void {
    this.open(path.dirname(directory));
    if (!this.isLinked(directory)) return;
    this.placements.delete(directory);
    this.addCopy(directory, fs.lstatSync(directory), true);
  }

  private isLinked(file: string): boolean {
    const placement = this.placements.get(file);
    return placement?.kind === "link" && placement.target === file && !placement.isInternal;
  }

  /** A real directory of links, so that what a tool adds to it stays in the snapshot. */
  private addPackages(directory: string): void {
    for (const child of childrenOf(directory)) this.addPackage(`${directory}/${child.name}`, child);
    if (this.isWholeTree) this.unlink(unlinkableIn(directory));
  }

  private addPackage(file: string, type: fs.Dirent | fs.Stats): void {
    const name = baseName(file);
    if (isCacheOrScratch(file)) return;
    if (type.isSymbolicLink()) this.copyLink(file);
    else if (type.isFile()) {
      const isSmall = (attempt(() => fs.statSync(file))?.size ?? 0) <= MAX_PACKAGE_FILE;
      if (isSmall || isAlwaysCopied(file)) this.placements.set(file, { kind: "copy" });
      else this.link(file);
    } else if (name === ".bin" || name.startsWith("@")) this.addPackages(file);
    else if (name.startsWith(".") && this.isWholeTree) this.addCopy(file, fs.lstatSync(file), true);
    else this.link(file);
  }

  private link(file: string): void {
    this.placements.set(file, { kind: "link", target: file, isInternal: false });
  }

  /** Pointing the link into the snapshot makes a workspace package resolve to its staged text. */
  private copyLink(file: string): void {
    const target = attempt(() =>
      path.resolve(fs.realpathSync.native(directoryOf(file)), fs.readlinkSync(file)),
    );
    if (!target) return;
    const isInternal = this.isWholeTree && `${target}/`.startsWith(`${this.root}/`);
    this.placements.set(file, { kind: "link", target, isInternal });
  }
}

function holdsPackages(file: string, stat: fs.Stats): boolean {
  if (stat.isFile()) return false;
  return PACKAGE_DIRECTORIES.includes(baseName(file))
    ? isDirectory(file)
    : stat.isDirectory() && isRenamedPackageDirectory(file);
}
