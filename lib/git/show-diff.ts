/** Runs `git diff` on two sets of files that are in no commit. No object is left in the repository. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Scratch, Stored } from "../system/scratch.ts";
import { writeBlobs } from "./blobs.ts";
import { isNullId } from "./history.ts";
import { borrowObjects } from "./private-repository.ts";
import type { Repository } from "./repository.ts";
import type { Entry } from "./tree.ts";
import { addFiles, setEntries } from "./update-index.ts";

/** An entry with neither `content` nor an id stands for the working file. */
export type ShownFile = Entry & { content?: Stored };

export class DiffOfFiles {
  private readonly repo: Repository;

  constructor(
    repo: Repository,
    private readonly scratch: Scratch,
  ) {
    const objects = scratch.newDirectory();
    borrowObjects(objects, `${repo.commonDir}/objects`);
    this.repo = repo.withIndex(scratch.newPath(), { ...repo.env, GIT_OBJECT_DIRECTORY: objects });
  }

  /** The id of a tree with only these files. */
  async treeOf(files: readonly ShownFile[]): Promise<string> {
    const repo = this.repo.withIndex(this.scratch.newPath());
    await writeBlobs(
      repo,
      files.flatMap(({ content }) => content ?? []),
    );
    const entries = files.map(({ path, mode, oid, content }) => ({
      path,
      mode,
      oid: content ? repo.objectId("blob", content.read()) : oid,
    }));
    const known = entries.filter(({ oid }) => !isNullId(oid));
    await setEntries(
      repo,
      repo.indexFile,
      known.map((after) => ({ path: after.path, after })),
    );
    await addFiles(
      repo,
      entries.filter(({ oid }) => isNullId(oid)).map(({ path }) => path),
    );
    return (await repo.git(["write-tree", "--missing-ok"])).toString().trim();
  }

  /**
   * Git gets the terminal, so that it picks its colours and its pager as usual. simple-git cannot pass the
   * terminal on.
   */
  async show(from: string, to: string, flags: readonly string[]): Promise<boolean> {
    const { root, env } = this.repo;
    const child = spawn("git", ["diff", ...flags, from, to, "--"], {
      cwd: root,
      env,
      stdio: "inherit",
    });
    const [code] = (await once(child, "close")) as [number | null];
    // A reader that has seen enough ends git with a signal.
    return !code || code === 141;
  }
}
