/** The place of a step that does not open the real files. Each call goes where its request says. */
import pLimit from "p-limit";
import { workingTree } from "../exec/environment.ts";
import { digest } from "../system/hash.ts";
import { onDisk } from "../system/paths.ts";
import { stampOf } from "../system/stamp.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type { Edit } from "../tool/edit.ts";
import type { SourceFile, Work } from "../tool/tool.ts";
import { removeOldCopies } from "./home.ts";
import { runInPartialCopy } from "./partial-copy.ts";
import { type Call, type CallEnd, type Place, resultOf } from "./place.ts";
import type { SnapshotSource } from "./refresh.ts";
import { Snapshot } from "./snapshot.ts";
import { runInWorkingTree } from "./transaction.ts";

export class ProjectCopies implements Place {
  readonly snapshot: Snapshot;

  private readonly oneTransaction = pLimit(1);

  constructor(private readonly source: SnapshotSource) {
    removeOldCopies(source.repo);
    this.snapshot = new Snapshot(source);
  }

  async run<T>(call: Call, work: Work<T>): Promise<CallEnd<T>> {
    const { source } = this;
    const { step, request } = call;
    const unwatched = async (kind: "in-place" | "working"): Promise<CallEnd<T>> => ({
      result: await resultOf(() => work(workingTree(source, kind))),
      edits: [],
    });
    if (step.place === "working-directory") {
      if (request.access === "none") return unwatched("in-place");
      // The tool is handed the text of its files, so the call names no real file.
      const withNoFiles = { ...call, request: { ...request, files: [] as const } };
      return this.oneTransaction(() => runInWorkingTree(source.invocation, withNoFiles, work));
    }
    if (request.copy === "none") return unwatched("working");

    const editsBeside = this.watchRealFiles(request.access === "rewrite" ? request.files : []);
    // Only the snapshot can tell what a command has done to other files than its own.
    const end = await (request.copy === "partial" && step.otherEdits === "warn"
      ? runInPartialCopy(source, { ...call, request }, work)
      : this.snapshot.run(call, work));
    return { ...end, edits: [...end.edits, ...editsBeside(end.edits)] };
  }

  /** A program in a container, say, finds the real files whatever directory it is started in. */
  private watchRealFiles(files: readonly SourceFile[]): (inCopy: readonly Edit[]) => Edit[] {
    const { root } = this.source.repo;
    const stamps = files.map(({ path }) => stampOf(onDisk(root, path)));
    return (inCopy) => {
      const edited = new Set(inCopy.map(({ path }) => path));
      return files.flatMap(({ path, content }, i): Edit[] => {
        if (edited.has(path) || stampOf(onDisk(root, path)) === stamps[i]) return [];
        const bytes = readWorkingFile(root, path, content.size);
        if (typeof bytes !== "string" && digest(bytes) === content.hash) return [];
        const where = { kind: "beside-copy" } as const;
        return [{ path, before: "unreadable", after: "unreadable", isStaged: false, where }];
      });
    };
  }
}
