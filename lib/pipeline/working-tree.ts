/** The place of an in-place step: the working tree for the texts that are on disk, and a copy for all others. */
import type { Call, CallEnd, Place } from "../directory/place.ts";
import { runInWorkingTree } from "../directory/transaction.ts";
import { readStatus } from "../git/changes.ts";
import { toText } from "../git/conversion.ts";
import type { Project } from "../project/project.ts";
import { Stored } from "../system/scratch.ts";
import { firstFew } from "../system/text.ts";
import type { Unread } from "../system/working-file.ts";
import { contentIn, type Edit } from "../tool/edit.ts";
import type { SourceFile, Work } from "../tool/tool.ts";
import { readWorking, type Version, workingText } from "./read/version.ts";

export class WorkingTree implements Place {
  /** The files that the tool was given to rewrite and has changed, each with its bytes and its text. */
  readonly rewritten = new Map<string, { bytes: Stored | Unread; text: Stored | undefined }>();
  private readonly given = new Set<string>();
  private readonly originals: Map<string, Version>;

  constructor(
    private readonly project: Project,
    files: readonly Version[],
    private readonly copies: Place,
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

  async run<T>(call: Call, work: Work<T>): Promise<CallEnd<T>> {
    const { invocation, repo } = this.project;
    const { files, access } = call.request;
    const inCopy = (advice: string): Promise<CallEnd<T>> =>
      this.copies.run(call, (copy) =>
        work({ ...copy, advice: (failure) => (failure.hasLines ? copy.advice(failure) : advice) }),
      );

    if (access === "rewrite" && files.some(({ path }) => this.given.has(path)))
      return inCopy(
        "This second call ran in a copy, as a fixer gets each file in place only once.",
      );
    const edited = files.filter((file) => !this.holds(file));
    if (edited.length > 0) return inCopy(stageTheRest(edited));

    if (access === "rewrite") for (const { path } of files) this.given.add(path);
    const { result, edits } = await runInWorkingTree(invocation, call, work);
    if (access === "rewrite") return { result, edits: edits.map((edit) => this.asText(edit)) };

    // The linter may have seen a save, and not what is staged.
    const saved = result.status === "rejected" ? [] : files.filter((file) => !this.holds(file));
    const status = saved.length > 0 ? await readStatus(repo) : undefined;
    if (!saved.some(({ path }) => status?.unstagedPaths.has(path))) return { result, edits };
    const again = await inCopy(stageTheRest(saved));
    return { result: again.result, edits: [...edits, ...again.edits] };
  }

  /** A fixer's result is text, without the conversions that git makes on disk. */
  private asText(edit: Edit): Edit {
    const { path, after } = edit;
    const original = edit.givenTo === "rewrite" ? this.originals.get(path) : undefined;
    if (!original) return edit;
    const bytes = typeof after === "string" ? after : after.content;
    const decoded = bytes instanceof Stored ? toText(bytes.read(), original.conversion) : undefined;
    const text = decoded && this.project.scratch.store(decoded);
    if (bytes !== contentIn(edit.before)) this.rewritten.set(path, { bytes, text });
    if (typeof after === "string") return edit;
    return { ...edit, after: text ? { ...after, content: text } : "unreadable" };
  }
}

function stageTheRest(files: readonly SourceFile[]): string {
  const names = firstFew(files.map(({ path }) => path));
  return `It ran in a copy, and not in place, because of unstaged edits in ${names}. Stage the rest of the file, and commit again.`;
}
