/**
 * Caches a tool's findings by the tree that was checked, so that one commit's run is the next commit's base.
 */
import * as v from "valibot";
import type { Repository } from "../../git/repository.ts";
import type { Tree } from "../../git/tree.ts";
import type { Step } from "../../project/steps.ts";
import { digest } from "../../system/hash.ts";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Cache } from "../../workers/cache.ts";
import { differs, type Drafts } from "../draft.ts";
import { mayBeOld, signsOfFailure } from "./match.ts";

const FORMAT = "findings 1";

const schema = v.object({
  findings: v.array(
    v.object({
      severity: v.picklist(["note", "warning", "error", "broken"]),
      path: v.string(),
      line: v.number(),
      message: v.string(),
      rule: v.optional(v.string()),
    }),
  ),
  signs: v.array(v.string()),
});

export type FindingsRecord = v.InferOutput<typeof schema>;

export const recordOf = (findings: readonly Finding[]): FindingsRecord => ({
  findings: findings
    .filter(mayBeOld)
    .map(({ severity, path, line, message, rule }) => ({ severity, path, line, message, rule })),
  signs: [...signsOfFailure(findings).keys()],
});

function keyOf({ name, options, configured }: Step, tree: Tree): string {
  const entries = Array.from(
    tree.entries.values(),
    ({ path, mode, oid }) => `${path}\0${mode}${oid}`,
  );
  // The hook that a tool runs on does not change its findings.
  const tool = JSON.stringify([name, configured.prefix, { ...options, hook: undefined }]);
  return digest(FORMAT, tool, entries.sort().join("\0"));
}

export const readRecord = (cache: Cache, step: Step, tree: Tree): FindingsRecord | undefined =>
  readJson(cache.read(keyOf(step, tree))?.[0]?.toString(), schema);

export function writeRecord(cache: Cache, step: Step, tree: Tree, record: FindingsRecord): void {
  cache.write(keyOf(step, tree), [Buffer.from(JSON.stringify(record))]);
}

/** The tree that will be committed. */
export function treeWith(repo: Repository, tree: Tree, drafts: Drafts): Tree {
  const changed = [...drafts.values()].filter((draft) => differs(draft) && draft.onlyIn !== "disk");
  return tree.with(
    new Map(
      changed.map(({ path, state }) => [
        path,
        state === "absent"
          ? undefined
          : { path, mode: state.mode, oid: repo.objectId("blob", state.content.read()) },
      ]),
    ),
  );
}
