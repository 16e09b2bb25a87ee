/** Gives each tool the copy of the project that it asks for: the snapshot, or a partial copy. */
import fs from "node:fs";
import pLimit from "p-limit";
import { workingTree } from "../exec/environment.ts";
import type { Invocation } from "../invocation.ts";
import { attempt, UserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { onDisk, portablePath } from "../system/paths.ts";
import { stampOf } from "../system/stamp.ts";
import { readWorkingFile, type Unread } from "../system/working-file.ts";
import type {
  Directory,
  DirectoryRequest,
  Handling,
  SourceFile,
  ToolContext,
} from "../tool/tool.ts";
import { cacheDirectory, temporaryCopy } from "./cache-directory.ts";
import { removeOldCopies } from "./home.ts";
import { makePartialCopy } from "./partial-copy.ts";
import type { SnapshotSource } from "./refresh.ts";
import { Snapshot } from "./snapshot.ts";
import { inTransaction } from "./transaction.ts";

export type DirectoryUser = Pick<ToolContext, "name"> & Handling;

/** Where the tools of one step run. `files` are all files of the run, with their present text. */
export interface DirectoryProvider {
  use<T>(
    tool: DirectoryUser,
    files: readonly SourceFile[],
    request: DirectoryRequest,
    work: (directory: Directory) => Promise<T>,
  ): Promise<T>;
}

const MAX_NAMED = 5;

export class ProjectCopies implements DirectoryProvider {
  readonly snapshot: Snapshot;

  private readonly inPlace = pLimit(1);

  constructor(private readonly source: SnapshotSource) {
    removeOldCopies(source.repo);
    this.snapshot = new Snapshot(source);
  }

  async use<T>(
    tool: DirectoryUser,
    files: readonly SourceFile[],
    request: DirectoryRequest,
    work: (directory: Directory) => Promise<T>,
  ): Promise<T> {
    // A tool that is handed its text needs no copy of it.
    if (tool.place === "working-directory") {
      const { invocation, repo } = this.source;
      const call = (): Promise<T> => work(workingTree({ repo }, "in-place"));
      return request.access === "none"
        ? call()
        : this.inPlace(() => inTransaction(invocation, tool, [], call));
    }
    if (request.copy === "none") return work(workingTree(this.source));
    const { top, leftOut } =
      request.copy === "snapshot"
        ? await this.snapshot.refreshed()
        : { top: await makePartialCopy(this.source, request), leftOut: [] };
    const directory: Directory = {
      top,
      kind: request.copy,
      watch: request.copy === "snapshot" ? () => this.snapshot.watch() : undefined,
      read: ({ path }, maxSize) => readWorkingFile(top, portablePath(path), maxSize),
      advice: (isExplained) =>
        [!isExplained && this.adviceFor(tool, request), leftOutNote(leftOut)]
          .filter(Boolean)
          .join("\n") || undefined,
    };
    const guarded = (): Promise<T> =>
      request.access === "rewrite"
        ? this.watchingWorkingTree(tool, request.files, directory, work)
        : work(directory);
    return request.copy === "snapshot"
      ? this.snapshot.use(tool, files, request, guarded)
      : guarded();
  }

  /** A program in a container, say, finds the real files whatever directory it is started in. */
  private async watchingWorkingTree<T>(
    { place }: Handling,
    files: readonly SourceFile[],
    directory: Directory,
    work: (directory: Directory) => Promise<T>,
  ): Promise<T> {
    const stamp = ({ path }: SourceFile): string => stampOf(onDisk(this.source.repo.root, path));
    const before = files.map(stamp);
    const result = await work(directory);
    const missed = files.filter((file, i) => {
      if (stamp(file) === before[i]) return false;
      const [copy, real] = [
        directory.read(file, file.content.size),
        readWorkingFile(this.source.repo.root, file.path, file.content.size),
      ];
      const isAsGiven = (bytes: Buffer | Unread): boolean =>
        typeof bytes !== "string" && digest(bytes) === file.content.hash;
      return isAsGiven(copy) && !isAsGiven(real);
    });
    const [first, ...more] = missed.map(({ path }) => path);
    if (first === undefined) return result;
    throw new UserError(
      [
        "changed on disk while the tool ran, and not in the copy that the tool was given",
        ...more.map((path) => `So did ${path}`),
      ].join("\n"),
      place !== "copy"
        ? "It ran in a copy, as only files without unstaged edits go to it in place. Stage the file, and commit again."
        : "If the tool works on the real files, as in a container, give it `in-place: true`. If you saved the file, commit again.",
      { path: first },
    );
  }

  private adviceFor({ place }: Handling, { copy }: DirectoryRequest): string {
    if (isNoexec(this.source.invocation))
      return `It ran in ${cacheDirectory(this.source.repo)}, which is mounted noexec. Set XDG_CACHE_HOME to a directory where programs may run, or give the tool \`in-place: true\`.`;
    const clean =
      copy === "snapshot" && this.snapshot.hasCaches
        ? "\nThat copy has caches from earlier runs, which `tidyhook clean` discards."
        : "";
    if (place === "copy")
      return `It ran in a copy of the staged files. If it passes by hand, give it \`in-place: true\`.${clean}`;
    return "It ran in a copy of the files, because only a commit and `fix` run a fixer in place.";
  }
}

function leftOutNote(leftOut: readonly string[]): string | undefined {
  if (leftOut.length === 0) return undefined;
  const more = leftOut.length > MAX_NAMED ? ` and ${leftOut.length - MAX_NAMED} more` : "";
  return `Left out of the copy that it ran in: ${leftOut.slice(0, MAX_NAMED).join(", ")}${more}. A tool that needs them needs \`in-place: true\`.`;
}

function isNoexec(invocation: Invocation): boolean {
  const probe = `${temporaryCopy(invocation)}/probe`;
  fs.writeFileSync(probe, "", { mode: 0o700 });
  return !attempt(() => (fs.accessSync(probe, fs.constants.X_OK), true));
}
