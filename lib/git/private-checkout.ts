/**
 * A checkout in a directory of ours, with an index of ours. Git runs with the real git directory, for
 * its settings, filters and sparse patterns, but writes its index and objects here.
 */
import fs from "node:fs";
import type { Scratch } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { privateIndexFlags } from "./config-hooks.ts";
import { copyIndex } from "./edit-index.ts";
import { filtersInRealTree } from "./filters.ts";
import { LIST_INDEX, Listing } from "./listing.ts";
import { borrowObjects, createRepository, type RepositoryFacts } from "./private-repository.ts";
import type { Index } from "./read-index.ts";
import type { Repository } from "./repository.ts";
import { type GitOptions, joinRecords, splitRecords } from "./run.ts";
import { indexInfo, Tree } from "./tree.ts";
import { differences, type EntryChange } from "./update-index.ts";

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
  /** The index that programs in the checkout see. */
  private readonly published: string;
  private publishedStamp = "";

  constructor(
    private readonly repo: Repository,
    private readonly top: string,
    /**
     * The directory for our index and objects. It is outside `top`, where a tool's `git add` would hide its
     * changes.
     */
    private readonly state: string,
  ) {
    this.index = `${state}/index`;
    this.published = `${top}/.git/index`;
  }

  /** Drops the objects of the last run. */
  clearObjects(): void {
    borrowObjects(`${this.state}/objects`, `${this.repo.commonDir}/objects`);
  }

  /** Gives `top` a new repository, for the programs that run there. */
  createRepository(facts: RepositoryFacts): void {
    createRepository(this.repo, this.top, `${this.state}/objects`, facts);
  }

  /**
   * The id of the tree that `index` holds, without the paths that are in conflict. The real index may
   * have moved on, and may then have scripts that nobody has approved.
   */
  async stagedTree({ stamp, tree, unmerged }: Index, scratch: Scratch): Promise<string> {
    const { indexFile } = this.repo;
    const env = { GIT_INDEX_FILE: scratch.newPath() };
    if (stamp && stampOf(indexFile) === stamp) copyIndex(indexFile, env.GIT_INDEX_FILE);
    if (stampOf(indexFile) !== stamp) {
      fs.rmSync(env.GIT_INDEX_FILE, { force: true });
      const input = indexInfo([...tree.entries.values()]);
      await this.git(["update-index", "-z", "--index-info"], { env, input });
    } else if (unmerged.length > 0)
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

  /** The untracked files, ignored or not. A directory with no tracked file is one entry. */
  async untracked(ignoreCase: boolean): Promise<string[]> {
    // The repository's own setting is about the disk of the real working tree.
    const setting = ["-c", `core.ignoreCase=${ignoreCase}`];
    return splitRecords(await this.git([...setting, "ls-files", "-z", "--others", "--directory"]));
  }

  async modified(): Promise<string[]> {
    return splitRecords(await this.git(["ls-files", "-z", "--modified"]));
  }

  /** The files that are neither tracked nor ignored. `also` are more patterns to ignore. */
  async newFiles(also: readonly string[]): Promise<string[]> {
    const patterns = also.map((pattern) => `--exclude=${pattern}`);
    return splitRecords(
      await this.git(["ls-files", "-z", "--others", "--exclude-standard", ...patterns]),
    );
  }

  async remove(paths: readonly string[]): Promise<void> {
    await this.git(["update-index", "--force-remove", "-z", "--stdin"], {
      input: joinRecords(paths),
    });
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
    if (fs.existsSync(`${this.top}/.git`)) copyIndex(this.index, this.published);
    this.publishedStamp = stampOf(this.published);
  }

  /** Whether a program has written the published index. The write need not have changed an entry. */
  get isPublishedTouched(): boolean {
    return stampOf(this.published) !== this.publishedStamp;
  }

  /** How the published index differs from ours. */
  async stagedChanges(): Promise<EntryChange[]> {
    if (!this.isPublishedTouched) return [];
    const [before, after] = await Promise.all([
      this.git(LIST_INDEX),
      this.git(LIST_INDEX, { env: { GIT_INDEX_FILE: this.published } }),
    ]);
    if (before.equals(after)) return [];
    const treeOf = (listing: Buffer): Tree => new Tree(this.repo, new Listing(listing));
    return differences(treeOf(before), treeOf(after));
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
