import type { DirectoryProvider, ProjectCopies } from "../../directory/copies.ts";
import type { OpenTool } from "../../project/open-tools.ts";
import type { Batch, EarlyBatch, SourceFile } from "../../tool/tool.ts";
import type { Draft } from "../draft.ts";
import type { RawFinding } from "../findings/severity.ts";
import type { Reader } from "../read.ts";
import type { Scope } from "../source.ts";

/** What the steps of a run work with. */
export interface Workspace {
  reader: Reader;
  scope: Scope;
  directories: DirectoryProvider;
}

export interface StepResult {
  drafts: Map<string, Draft>;
  findings: RawFinding[];
}

/** Those of `paths` that are still usable, with their present text, as a tool gets them. */
export function batchFor(
  { scope, directories }: Omit<Workspace, "reader">,
  tool: Pick<OpenTool, "name" | "options">,
  drafts: ReadonlyMap<string, Draft>,
  paths: Iterable<string>,
): Batch {
  const all = [...drafts.values()];
  const files = [...paths]
    .flatMap((path) => drafts.get(path) ?? [])
    .filter((draft) => !draft.hasFailed);
  return {
    files,
    tree: scope.tree,
    bases: scope.bases,
    inDirectory(request, work) {
      // A tool may ask for its files with another text than their drafts have.
      const texts = new Map<string, SourceFile>(
        [...all, ...request.files].map((file) => [file.path, file]),
      );
      return directories.use(tool, [...texts.values()], request, work);
    },
  };
}

export function earlyBatch(
  copies: ProjectCopies,
  tool: Pick<OpenTool, "name" | "options">,
): EarlyBatch {
  return {
    inDirectory: (request, work) => copies.use(tool, [], request, work),
    lastSnapshot: () => copies.snapshot.lastTop(),
  };
}
