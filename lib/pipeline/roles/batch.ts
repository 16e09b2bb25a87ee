import type { DirectoryUser, ProjectCopies } from "../../directory/copies.ts";
import type { Batch, EarlyBatch, SourceFile } from "../../tool/tool.ts";
import type { Draft } from "../draft.ts";
import type { RawFinding } from "../findings/severity.ts";
import type { Workspace } from "../source.ts";

export interface StepResult {
  drafts: Map<string, Draft>;
  findings: RawFinding[];
}

/** Those of `paths` that are still usable, with their present text, as a tool gets them. */
export function batchFor(
  { source, directories }: Workspace,
  tool: DirectoryUser,
  drafts: ReadonlyMap<string, Draft>,
  paths: Iterable<string>,
): Batch {
  const all = [...drafts.values()].filter(({ byCommand }) => !byCommand || byCommand.mode);
  const files = [...paths]
    .flatMap((path) => drafts.get(path) ?? [])
    .filter((draft) => !draft.hasFailed);
  return {
    files,
    others: all,
    tree: source.tree,
    bases: source.bases,
    handling: tool,
    inDirectory(request, work) {
      // A tool may ask for its files with another text than their drafts have.
      const texts = new Map<string, SourceFile>(
        [...all, ...(source.stagedSettings ?? []), ...request.files].map((file) => [
          file.path,
          file,
        ]),
      );
      return directories.use(tool, [...texts.values()], request, work);
    },
  };
}

/** Edited settings are a batch of their own, so that the other files are judged by the staged ones. Neither is empty. */
export function split({ source }: Workspace, batch: Batch): Batch[] {
  const isSettings = ({ path }: SourceFile): boolean =>
    !!source.stagedSettings?.some((file) => file.path === path);
  return [batch.files.filter((file) => !isSettings(file)), batch.files.filter(isSettings)]
    .filter((files) => files.length > 0)
    .map((files) => ({ ...batch, files }));
}

export function earlyBatch(copies: ProjectCopies, tool: DirectoryUser): EarlyBatch {
  return {
    inDirectory: (request, work) => copies.use(tool, [], request, work),
    lastSnapshot: () => (tool.place === "copy" ? copies.snapshot.lastTop() : undefined),
  };
}
