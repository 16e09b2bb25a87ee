import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { attempt, UserError } from "../system/errors.ts";
import { ancestorsOf } from "../system/paths.ts";
import { makeRecordsDirectory, privatePath } from "../system/records.ts";
import { removeAbandoned } from "../system/scratch.ts";
import { removeStrayCopies } from "../system/working-file.ts";
import {
  GitError,
  type GitOptions,
  type GitResult,
  NoRepositoryError,
  runGit,
  splitLines,
  splitRecords,
} from "./run.ts";

export type ObjectType = "blob" | "tree" | "commit";

/** One working tree and its git directory. All paths are absolute. */
export class Repository {
  private settings: Promise<[string, string][]> | undefined;

  constructor(
    readonly root: string,
    /** This worktree's own directory. */
    readonly gitDir: string,
    /** The directory that all worktrees share. */
    readonly commonDir: string,
    /** During `git commit -a` or `git commit PATH`, this is a temporary index. */
    readonly indexFile: string,
    readonly hooksDir: string,
    readonly objectFormat: string,
    /** Undefined before the first commit. */
    readonly head: string | undefined,
    private readonly localVariables: readonly string[],
    /** The environment that tidyhook was started with. */
    readonly env: NodeJS.ProcessEnv,
  ) {}

  /** The same repository, as it would be with another index. */
  withIndex(indexFile: string, env = this.env): Repository {
    const { root, gitDir, commonDir, hooksDir, objectFormat, head, localVariables } = this;
    return new Repository(
      root,
      gitDir,
      commonDir,
      indexFile,
      hooksDir,
      objectFormat,
      head,
      localVariables,
      env,
    );
  }

  run(args: string[], options: GitOptions = {}): Promise<GitResult> {
    const env = {
      ...without(this.env, (name) => name.endsWith("_PATHSPECS")),
      GIT_DIR: this.gitDir,
      GIT_WORK_TREE: this.root,
      GIT_INDEX_FILE: this.indexFile,
      ...options.env,
    };
    return runGit(args, { cwd: this.root, ...options, env });
  }

  async git(args: string[], options?: GitOptions): Promise<Buffer> {
    return (await this.run(args, options)).stdout;
  }

  /** Git's settings in the order in which they are set. A key without a value is "true". */
  configEntries(): Promise<readonly [key: string, value: string][]> {
    return (this.settings ??= this.git(["config", "--list", "-z"]).then((output) =>
      splitRecords(output).map((record): [string, string] => {
        const end = record.indexOf("\n");
        return end < 0 ? [record, "true"] : [record.slice(0, end), record.slice(end + 1)];
      }),
    ));
  }

  /** The last value of each setting, by its lower-case name. */
  async config(): Promise<ReadonlyMap<string, string>> {
    return new Map(await this.configEntries());
  }

  async isGitAtLeast(major: number, minor: number): Promise<boolean> {
    const [, has = 0, hasMinor = 0] =
      /(\d+)\.(\d+)/.exec((await this.git(["version"])).toString())?.map(Number) ?? [];
    return has > major || (has === major && hasMinor >= minor);
  }

  async flag(name: string): Promise<boolean | undefined> {
    const value = (await this.config()).get(name);
    return value === undefined ? undefined : !/^(false|no|off|0|)$/i.test(value);
  }

  async set(name: string, value: string | boolean): Promise<void> {
    await this.git(["config", "--local", name, String(value)]);
    this.settings = undefined;
  }

  async unset(name: string): Promise<void> {
    await this.git(["config", "--local", "--unset-all", name], { accept: () => true });
    this.settings = undefined;
  }

  /** The environment for other programs: a git that they start must not find our index. */
  outsideEnvironment(): NodeJS.ProcessEnv {
    return without(this.env, (name) => this.localVariables.includes(name));
  }

  /**
   * The environment for a program in the working tree. Git's variables are set only if git would not find
   * this repository and index without them, as the variables would also send a `git clone` or `git init`
   * here.
   */
  inPlaceEnvironment(): NodeJS.ProcessEnv {
    const dotGit = `${this.root}/.git`;
    const link = attempt(() => /^gitdir: (.+)/.exec(fs.readFileSync(dotGit, "utf8"))?.[1]);
    const found = attempt(() => fs.realpathSync(link ? path.resolve(this.root, link) : dotGit));
    return {
      ...without(this.env, (name) =>
        /^GIT_(DIR|COMMON_DIR|(IMPLICIT_)?WORK_TREE|INDEX_FILE)$/.test(name),
      ),
      ...(found !== this.gitDir && { GIT_DIR: this.gitDir, GIT_WORK_TREE: this.root }),
      ...(this.indexFile !== `${this.gitDir}/index` && { GIT_INDEX_FILE: this.indexFile }),
    };
  }

  objectId(type: ObjectType, bytes: Buffer = Buffer.alloc(0)): string {
    const header = `${type} ${bytes.length}\0`;
    return createHash(this.objectFormat).update(header).update(bytes).digest("hex");
  }

  /** The commits that are being merged into HEAD. */
  mergeHeads(isMergeStarting = false): string[] {
    // Git writes MERGE_HEAD after the pre-merge-commit hook, but has named each commit in a variable by then.
    if (isMergeStarting) {
      const named = Object.keys(this.env).flatMap(
        (name) => /^GITHEAD_([\da-f]+)$/.exec(name)?.[1] ?? [],
      );
      if (named.length > 0) return named;
    }
    const file = attempt(() => fs.readFileSync(`${this.gitDir}/MERGE_HEAD`));
    return file ? splitLines(file) : [];
  }

  /** A directory for this worktree's records, where neither `git gc` nor a push goes. */
  privateDirectory(name: string): string {
    const directory = privatePath(this.gitDir, name);
    if (fs.existsSync(directory)) return directory;
    makeRecordsDirectory(this.gitDir);
    fs.mkdirSync(directory, { recursive: true, mode: 0o700 });
    return directory;
  }

  /** Clears what a run that was killed in mid-write has left. */
  removeLeftovers(): void {
    removeStrayCopies(privatePath(this.gitDir, "new"));
    removeAbandoned(privatePath(this.gitDir, "new"));
  }
}

function without(env: NodeJS.ProcessEnv, unwanted: (name: string) => boolean): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !unwanted(name)));
}

/** Finds the repository that a directory belongs to. */
export async function openRepository(cwd: string, env: NodeJS.ProcessEnv): Promise<Repository> {
  const { GIT_DIR, GIT_WORK_TREE } = env;
  if (GIT_DIR && !GIT_WORK_TREE && !fs.existsSync(`${cwd}/.git`)) {
    // With GIT_DIR alone, git treats the current directory as the top of the working tree. That is wrong
    // after a hook's `cd`, and in the hooks that git runs inside the git directory.
    const gitDir = attempt(() => fs.realpathSync(path.resolve(cwd, GIT_DIR)));
    const above = await locate(
      `${cwd}/..`,
      without(env, (name) => name === "GIT_DIR"),
    ).catch(() => undefined);
    if (above && above.gitDir === gitDir) return above;
  }
  return locate(cwd, env);
}

/** The file need not exist. Git's variables are for the command that has started the editor, and do not count. */
export async function repositoryOfFile(
  file: string,
  env: NodeJS.ProcessEnv,
): Promise<Repository | undefined> {
  const plain = without(env, (name) =>
    /^GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|PREFIX)$/.test(name),
  );
  const real = attempt(() => fs.realpathSync(file)) ?? file;
  for (const each of new Set([file, real])) {
    const directory = ancestorsOf(path.dirname(each)).find((above) => fs.existsSync(`${above}/`));
    const repo = await locate(directory || "/", plain).catch((error: unknown) => {
      if (!(error instanceof NoRepositoryError)) throw error;
    });
    if (repo) return repo;
  }
  return undefined;
}

async function locate(cwd: string, env: NodeJS.ProcessEnv): Promise<Repository> {
  const places = "--show-toplevel --git-dir --git-common-dir --git-path index --git-path hooks";
  const query = `rev-parse --path-format=absolute ${places} --show-object-format --local-env-vars`;
  let lines: string[];
  try {
    const args = [...query.split(" "), "--revs-only", "HEAD"];
    lines = splitLines((await runGit(args, { cwd, env: { ...env, LC_ALL: "C" } })).stdout);
  } catch (error) {
    if (error instanceof GitError && /not a git repository|in a work tree/.test(error.message)) {
      const next = "Go to a repository's working tree, or make one with `git init`.";
      throw new NoRepositoryError("not in a git repository", next);
    }
    throw error;
  }
  const [root = "", gitDir = "", commonDir = "", index = "", hooks = "", format = ""] = lines;
  if (root.startsWith("--"))
    throw new UserError("this git is too old", "Install git 2.31 or later.");
  if (!/^sha\d+$/.test(format)) {
    throw new UserError("the repository's path has a line break in it", "Rename that directory.");
  }
  const head = lines.slice(6).find((line) => /^[0-9a-f]+$/.test(line));
  const variables = lines.filter((line) => line.startsWith("GIT_"));
  return new Repository(root, gitDir, commonDir, index, hooks, format, head, variables, env);
}
