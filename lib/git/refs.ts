import { encodePath } from "../system/paths.ts";
import type { Repository } from "./repository.ts";
import { splitLines } from "./run.ts";

export const shortName = (ref: string): string => ref.replace(/^refs\/\w+\//, "");

export interface RefChange {
  ref: string;
  before: string;
  after: string;
}

/** Moves all refs or none, and only if each ref is still at `before`. */
export async function moveRefs(
  repo: Repository,
  changes: readonly RefChange[],
  reason: string,
): Promise<void> {
  if (changes.length === 0) return;
  const input = encodePath(
    changes.map(({ ref, before, after }) => `update ${ref} ${after} ${before}\n`).join(""),
  );
  await repo.git(["update-ref", "-m", reason, "--stdin"], { input });
}

/** Ids by the full names of refs. Symbolic refs are left out. `flags` are passed to for-each-ref. */
export async function listRefs(
  repo: Repository,
  flags: readonly string[],
): Promise<Map<string, string>> {
  const lines = splitLines(
    await repo.git(["for-each-ref", "--format=%(objectname) %(refname) %(symref)", ...flags]),
  );
  return new Map(
    lines
      .map((line) => line.split(" "))
      .flatMap(([id, ref, target]) => (id && ref && !target ? [[ref, id] as const] : [])),
  );
}
