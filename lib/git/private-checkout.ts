/**
 * A checkout in a directory of ours, with an index of ours. Git runs with the real git directory, for
 * its settings, filters and sparse patterns, but writes its index and objects here.
 */
import fs from "node:fs";
import type { Scratch } from "../system/scratch.ts";
import { privateIndexFlags } from "./config-hooks.ts";
import { copyIndex } from "./edit-index.ts";
import { filtersInRealTree } from "./filters.ts";
import { LIST_INDEX, Listing } from "./listing.ts";
import { borrowObjects, createRepository } from "./private-repository.ts";
import type { Repository } from "./repository.ts";
import { type GitOptions, joinRecords, splitRecords } from "./run.ts";
import { Tree } from "./tree.ts";

/** Settings under which git would miss a change, or would reach beyond the checkout. */
const OVERRIDES = [
  "core.fsmonitor=",
  "core.untrackedCache=false",
  "core.ignoreStat=false",
  "core.trustctime=true",
  "core.checkStat=default",
  "core.safecrlf=false",
  "index.sparse=false",
  "submodule.recurse=false",
].flatMap((setting) => ["-c", setting]);

export class PrivateCheckout {
  private readonly index: string;

  constructor(
    private readonly repo: Repository,
    private readonly top: string,
    /** For our index and objects. It is outside `top`, where a tool's `git add` would hide its changes. */
    private readonly state: string,
  ) {
    this.index = `${state}/index`;
  }

  /** Drops the objects of the last run, and gives `top` a new repository with no refs yet. */
  create(): void {
    const objects = `${this.state}/objects`;
    borrowObjects(objects, `${this.repo.commonDir}/objects`);
    createRepository(this.repo, this.top, objects);
  }

  /** The id of the tree that the real index holds, without the paths that are in conflict. */
  async stagedTree(unmerged: readonly string[], scratch: Scratch): Promise<string> {
    const env = { GIT_INDEX_FILE: scratch.newPath() };
    if (fs.existsSync(this.repo.indexFile)) copyIndex(this.repo.indexFile, env.GIT_INDEX_FILE);
    if (unmerged.length > 0)
      await this.git(["update-index", "--force-remove", "-z", "--stdin"], {
        env,
        input: joinRecords(unmerged),
      });
    return (await this.git(["write-tree", "--missing-ok"], { env })).toString().trim();
  }

  /** Writes only the files that differ from `tree`, whoever has changed them. */
  async reset(tree: string): Promise<void> {
    await this.git(["read-tree", "--reset", "-u", tree]);
  }

  /** Ignored or not. A directory with no tracked file is one entry. */
  async untracked(ignoreCase: boolean): Promise<string[]> {
    // The repository's own setting is about the disk of the real working tree.
    const setting = ["-c", `core.ignoreCase=${ignoreCase}`];
    return splitRecords(await this.git([...setting, "ls-files", "-z", "--others", "--directory"]));
  }

  async modified(): Promise<string[]> {
    return splitRecords(await this.git(["ls-files", "-z", "--modified"]));
  }

  /** The new modes of the files that have become executable, or have ceased to be. */
  async changedModes(): Promise<Map<string, string>> {
    const records = splitRecords(await this.git(["diff-files", "--raw", "-z", "--no-renames"]));
    const modes = new Map<string, string>();
    for (let i = 0; i < records.length; i += 2) {
      const [, before, after] = /^:(100\d+) (100\d+)/.exec(records[i] ?? "") ?? [];
      if (after && after !== before) modes.set(records[i + 1] ?? "", after);
    }
    return modes;
  }

  async add(paths: readonly string[]): Promise<void> {
    const args = ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"];
    await this.git(args, { input: joinRecords(paths) });
  }

  async restore(paths: readonly string[]): Promise<void> {
    await this.git(["checkout-index", "--force", "-u", "-z", "--stdin"], {
      input: joinRecords(paths),
    });
  }

  /** Gives the checkout's own repository a copy of our index. */
  publishIndex(): void {
    if (fs.existsSync(`${this.top}/.git`)) copyIndex(this.index, `${this.top}/.git/index`);
  }

  /** What the checkout's own repository has staged. */
  async published(): Promise<Tree> {
    const listing = await this.git(LIST_INDEX, {
      env: { GIT_INDEX_FILE: `${this.top}/.git/index` },
    });
    return new Tree(this.repo, new Listing(listing));
  }

  private async git(args: string[], options: GitOptions = {}): Promise<Buffer> {
    const { repo, top } = this;
    const env = {
      GIT_WORK_TREE: top,
      GIT_INDEX_FILE: this.index,
      GIT_OBJECT_DIRECTORY: `${this.state}/objects`,
      TIDYHOOK_ROOT: repo.root,
      ...options.env,
    };
    const flags = [
      ...(await privateIndexFlags(repo)),
      ...OVERRIDES,
      ...(await filtersInRealTree(repo)),
    ];
    return repo.git([...flags, ...args], { ...options, cwd: top, env });
  }
}
