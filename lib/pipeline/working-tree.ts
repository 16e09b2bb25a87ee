/** Lends the working tree to one in-place tool for the texts that are on disk, and a copy for all others. */
import type { DirectoryProvider, DirectoryUser } from "../directory/copies.ts";
import { inTransaction } from "../directory/transaction.ts";
import { workingTree } from "../exec/environment.ts";
import { readStatus } from "../git/changes.ts";
import { toText } from "../git/conversion.ts";
import type { Project } from "../project/project.ts";
import type { Stored } from "../system/scratch.ts";
import { readWorkingFile, type Unread } from "../system/working-file.ts";
import type { Directory, DirectoryRequest, SourceFile } from "../tool/tool.ts";
import { type Version, readWorking, workingText } from "./read.ts";

const MAX_NAMED = 5;

export class WorkingTree implements DirectoryProvider {
  /** What each file held after the tool had it for rewriting. */
  readonly rewritten = new Map<string, Stored | Unread>();
  private readonly results = new Set<string>();
  private readonly originals: Map<string, Version>;

  constructor(
    private readonly project: Project,
    files: readonly Version[],
    private readonly copies: DirectoryProvider,
  ) {
    this.originals = new Map(files.map((file) => [file.path, file]));
  }

  /** Whether a file is on disk with this text, under a name that can be passed to a program. */
  holds({ path, content }: SourceFile): boolean {
    const original = this.originals.get(path);
    if (!original || !path.isWellFormed()) return false;
    const working = readWorking(this.project, path);
    return workingText(this.project.scratch, { ...original, content, working }) === content;
  }

  /** Whether what the tool left on disk was taken as its result. */
  isRead(path: string): boolean {
    return this.results.has(path);
  }

  async use<T>(
    tool: DirectoryUser,
    all: readonly SourceFile[],
    request: DirectoryRequest,
    work: (directory: Directory) => Promise<T>,
  ): Promise<T> {
    const { invocation, repo, scratch } = this.project;
    const { files, access } = request;
    const inCopy = (advice: string): Promise<T> =>
      this.copies.use(tool, all, request, (copy) =>
        work({ ...copy, advice: (isExplained) => (isExplained ? copy.advice(true) : advice) }),
      );

    if (access === "rewrite" && files.some(({ path }) => this.rewritten.has(path)))
      return inCopy(
        "This second call ran in a copy, as a fixer gets each file in place only once.",
      );
    const edited = files.filter((file) => !this.holds(file));
    if (edited.length > 0) return inCopy(stageTheRest(edited));

    const paths = access === "rewrite" ? files.map(({ path }) => path) : [];
    const read = ({ path }: SourceFile, maxSize: number): Buffer | Unread => {
      const bytes = readWorkingFile(repo.root, path, maxSize);
      const conversion = this.originals.get(path)?.conversion;
      if (typeof bytes === "string" || !conversion) return bytes;
      this.rewritten.set(path, scratch.store(bytes));
      this.results.add(path);
      return toText(bytes, conversion) ?? "unreadable";
    };
    const result = await inTransaction(invocation, tool, paths, () =>
      work({ ...workingTree({ repo }, "in-place"), read }),
    ).finally(() => {
      for (const path of paths)
        if (!this.isRead(path)) this.rewritten.set(path, readWorking(this.project, path));
    });
    // The linter may have seen the save, and not what is staged.
    const saved = access === "rewrite" ? [] : files.filter((file) => !this.holds(file));
    const { unstagedPaths } =
      saved.length > 0 ? await readStatus(repo) : { unstagedPaths: new Set() };
    return saved.some(({ path }) => unstagedPaths.has(path)) ? inCopy(stageTheRest(saved)) : result;
  }
}

function stageTheRest(files: readonly SourceFile[]): string {
  const names = files.slice(0, MAX_NAMED).map(({ path }) => path);
  return `It ran in a copy, and not in place, because of unstaged edits in ${names.join(", ")}. Stage the rest of the file, and commit again.`;
}
