import { posix } from "node:path";
import { UserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import { decodeSettings } from "../system/text.ts";
import { readWorkingFile } from "../system/working-file.ts";
import { readBlobs } from "./blobs.ts";
import { privateIndexFlags } from "./config-hooks.ts";
import type { Repository } from "./repository.ts";
import { joinRecords, splitRecords } from "./run.ts";

export interface Entry {
  path: string;
  mode: string;
  oid: string;
  skipWorktree?: boolean;
  assumeUnchanged?: boolean;
  /** For a file that a command has made, whose blob git does not have yet. */
  content?: Stored;
}

/** By path. */
export interface Entries {
  get(path: string): Entry | undefined;
  values(): Iterable<Entry>;
  /** For entries that can be searched faster than they can be listed. */
  endingIn?(suffix: string): Entry[];
}

export const SYMLINK = "120000";
export const SUBMODULE = "160000";
export const isFile = ({ mode }: { mode: string }): boolean => mode.startsWith("100");

const MAX_SETTINGS_SIZE = 1024 * 1024;

/** The files of the index or of a commit. */
export class Tree {
  /** The settings files that have been read, and that have a different text on disk. */
  readonly editedSettings = new Set<string>();
  private readonly texts = new Map<string, Promise<string>>();
  private queue: { oids: string[]; texts: Promise<Map<string, string>> } | undefined;

  constructor(
    private readonly repo: Repository,
    readonly entries: Entries,
  ) {}

  static async ofCommit(repo: Repository, commit: string): Promise<Tree> {
    const entries = new Map<string, Entry>();
    for (const record of splitRecords(await repo.git(["ls-tree", "-r", "-z", commit]))) {
      const tab = record.indexOf("\t");
      const [mode = "", , oid] = record.slice(0, tab).split(" ");
      const path = record.slice(tab + 1);
      entries.set(path, { path, mode, oid: present(oid, `the id of ${path}`) });
    }
    return new Tree(repo, entries);
  }

  /** This tree with some entries replaced. Undefined removes an entry. */
  with(changed: ReadonlyMap<string, Entry | undefined>): Tree {
    if (changed.size === 0) return this;
    const { entries } = this;
    return new Tree(this.repo, {
      get: (path) => (changed.has(path) ? changed.get(path) : entries.get(path)),
      values: () =>
        [
          ...[...entries.values()].filter(({ path }) => !changed.has(path)),
          ...changed.values(),
        ].filter((entry) => entry !== undefined),
    });
  }

  has(path: string): boolean {
    return this.entries.get(path) !== undefined;
  }

  paths(): string[] {
    return Array.from(this.entries.values(), ({ path }) => path);
  }

  endingIn(suffix: string): Entry[] {
    return (
      this.entries.endingIn?.(suffix) ??
      [...this.entries.values()].filter(({ path }) => path.endsWith(suffix))
    );
  }

  /** The text of a settings file, or of the file of this tree that it links to. */
  async readSettings(path: string): Promise<string | undefined> {
    const entry = await this.follow(path);
    return entry && this.text(entry);
  }

  /** The entry that a path leads to, through any symlinks among the entries. */
  async follow(path: string): Promise<Entry | undefined> {
    let entry = this.entries.get(path);
    for (let hops = 0; entry?.mode === SYMLINK; hops++) {
      entry = hops < 8 ? this.entries.get(await this.linkTarget(entry)) : undefined;
      if (entry) continue;
      const next = "Commit the file that it points to, or put a copy in its place.";
      throw new UserError("is a symlink to something that is not committed", next, { path });
    }
    return entry;
  }

  /** Where a symlink points, from the top of the tree. The target may be absolute, or start with `..`. */
  async linkTarget(link: Entry): Promise<string> {
    const target = await this.text(link);
    return posix.isAbsolute(target) ? target : posix.join(link.path, "..", target);
  }

  private text(entry: Entry): Promise<string> {
    let text = this.texts.get(entry.path);
    if (!text) this.texts.set(entry.path, (text = this.load(entry)));
    return text;
  }

  private async load({ path, oid, mode, content }: Entry): Promise<string> {
    if (content) return decodeSettings(content.read());
    const disk = readWorkingFile(this.repo.root, path, MAX_SETTINGS_SIZE);
    const diskText = typeof disk === "string" ? undefined : decodeSettings(disk);
    // A file that hashes to the blob's id is the blob, and saves asking git.
    if (typeof disk !== "string" && this.repo.objectId("blob", disk) === oid) return diskText ?? "";
    const text = await this.fetch(oid);
    if (text === undefined) {
      throw new UserError("is over 1 MiB, too large for settings", "Make it smaller.", { path });
    }
    if (text !== diskText && mode !== SYMLINK) this.editedSettings.add(path);
    return text;
  }

  /** Blobs that are asked for at the same time share one read from git. */
  private async fetch(oid: string): Promise<string | undefined> {
    if (!this.queue) {
      const oids: string[] = [];
      const texts = new Promise(setImmediate).then(() => {
        this.queue = undefined;
        return readBlobs(this.repo, oids, MAX_SETTINGS_SIZE, decodeSettings);
      });
      this.queue = { oids, texts };
    }
    this.queue.oids.push(oid);
    return (await this.queue.texts).get(oid);
  }
}

export function indexInfo(entries: readonly Entry[]): Buffer {
  return joinRecords(entries.map(({ mode, oid, path }) => `${mode} ${oid}\t${path}`));
}

/** Writes entries below `directory` in their working form: converted, and through smudge filters. */
export async function checkOutEntries(
  repo: Repository,
  entries: readonly Entry[],
  directory: string,
  scratch: Scratch,
): Promise<void> {
  const env = { GIT_INDEX_FILE: scratch.newPath() };
  const git = [...(await privateIndexFlags(repo)), "-c", "core.sparseCheckout=false"];
  await repo.git([...git, "update-index", "-z", "--index-info"], {
    env,
    input: indexInfo(entries),
  });
  await repo.git([...git, "checkout-index", "--all", "--force", `--prefix=${directory}/`], { env });
}
