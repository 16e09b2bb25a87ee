/** The working tree as the place where `in-place` tools run. */
import { workingTree } from "../exec/environment.ts";
import { type Change, changesOnDisk, withoutTouched } from "../git/changes.ts";
import { toText, toWorking } from "../git/conversion.ts";
import { type Original, type Reader, readWorking, workingText } from "../pipeline/read.ts";
import type { OpenTool } from "../project/open-tools.ts";
import { UserError } from "../system/errors.ts";
import { onDisk } from "../system/paths.ts";
import { type Scratch, Stored } from "../system/scratch.ts";
import { stampOf } from "../system/stamp.ts";
import { readWorkingFile, replaceWorkingFile, type Unread } from "../system/working-file.ts";
import type { ToolFinding } from "../tool/finding.ts";
import type { Directory, DirectoryRequest, SourceFile, ToolContext } from "../tool/tool.ts";
import type { DirectoryProvider } from "./copies.ts";

/** Prettier, ESLint and `format` commands take bytes, so they stay in the pipeline. */
export const runsInPlace = ({ options, opensFiles }: OpenTool): boolean =>
  options["in-place"] && !!opensFiles;

/** The files that may go to a tool in place: those with no unstaged edits, and a name that can be passed. */
export function fullyStaged(scratch: Scratch, files: readonly Original[]): Original[] {
  return files.filter(
    (file) => file.path.isWellFormed() && workingText(scratch, file) === file.content,
  );
}

export class WorkingTree implements DirectoryProvider {
  /** What each file held when it was last read or written here. */
  private readonly bytes = new Map<string, Stored | Unread>();
  private readonly originals: Map<string, Original>;

  constructor(
    private readonly reader: Reader,
    files: readonly Original[],
    private readonly warn: (finding: ToolFinding) => void,
  ) {
    this.originals = new Map(files.map((file) => [file.path, file]));
    for (const { path, working } of files) this.bytes.set(path, working);
  }

  async use<T>(
    tool: Pick<ToolContext, "name" | "options">,
    _: readonly SourceFile[],
    { files, access }: DirectoryRequest,
    work: (directory: Directory) => Promise<T>,
  ): Promise<T> {
    const { repo } = this.reader;
    const rewrites = access === "rewrite";
    if (rewrites) for (const { path, content } of files) this.write(path, content);
    const before = await this.unstagedEdits();
    try {
      return await work({
        ...workingTree({ repo, options: tool.options }),
        read: ({ path }, maxSize) => this.text(path, maxSize),
      });
    } finally {
      const given = new Set(rewrites ? files.map(({ path }) => path) : []);
      for (const path of given) this.bytes.set(path, readWorking(this.reader, path));
      const touched = [...(await this.unstagedEdits())].filter(
        ([path, { stamp }]) => !given.has(path) && before.get(path)?.stamp !== stamp,
      );
      for (const { path } of await withoutTouched(
        repo,
        touched.map(([, { change }]) => change),
      ))
        this.warn({
          severity: "warning",
          tool: tool.name,
          path,
          message: "changed on disk while the tool ran; that change is not staged",
        });
    }
  }

  /** What a file holds on disk, as far as this class knows. */
  bytesOf(path: string): Stored | Unread {
    return this.bytes.get(path) ?? "absent";
  }

  /** Gives a file this text, in the form that it had. Fails if it was saved since a tool last had it. */
  write(path: string, content: Stored): void {
    const { repo, scratch } = this.reader;
    const original = this.originals.get(path);
    const now = this.bytesOf(path);
    if (!(original?.working instanceof Stored)) return;
    if (workingText(scratch, { ...original, working: now, content }) === content) return;
    const after =
      content === original.content
        ? original.working.read()
        : toWorking(content.read(), original.working.read(), original.conversion);
    const before = now instanceof Stored ? now.read() : undefined;
    if (
      !after ||
      !replaceWorkingFile(repo.root, repo.privateDirectory("new"), { path, before, after })
    )
      throw new UserError(
        "was saved while the tools ran, and that save is kept",
        "Stage it, and commit again.",
        { path },
      );
    this.bytes.set(path, scratch.store(after));
  }

  private text(path: string, maxSize: number): Buffer | Unread {
    const bytes = readWorkingFile(this.reader.repo.root, path, maxSize);
    const conversion = this.originals.get(path)?.conversion;
    return typeof bytes === "string" || !conversion
      ? bytes
      : (toText(bytes, conversion) ?? "unreadable");
  }

  private async unstagedEdits(): Promise<Map<string, { change: Change; stamp: string }>> {
    const { repo } = this.reader;
    const changes = await changesOnDisk(repo);
    return new Map(
      changes.map((change) => [
        change.path,
        { change, stamp: stampOf(onDisk(repo.root, change.path)) },
      ]),
    );
  }
}
