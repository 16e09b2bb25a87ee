import type { Snapshots } from "../../snapshot/snapshot.ts";
import type { Batch } from "../../tools/tool.ts";
import type { Draft } from "../draft.ts";
import type { RawFinding } from "../findings/severity.ts";
import type { Reader } from "../read.ts";
import type { Scope } from "../select/scope.ts";

/** What the steps of a run work with. */
export interface Workspace {
  reader: Reader;
  scope: Scope;
  snapshots: Snapshots;
}

export interface StepResult {
  drafts: Map<string, Draft>;
  findings: RawFinding[];
}

/** Those of `paths` that are still usable, with their present text, as a tool gets them. */
export function batchFor(
  { scope, snapshots }: Omit<Workspace, "reader">,
  drafts: ReadonlyMap<string, Draft>,
  paths: Iterable<string>,
): Batch {
  const all = [...drafts.values()];
  const files = [...paths]
    .flatMap((path) => drafts.get(path) ?? [])
    .filter((draft) => !draft.hasFailed);
  return { files, tree: scope.tree, checkOut: (request) => snapshots.checkOut(all, request) };
}
