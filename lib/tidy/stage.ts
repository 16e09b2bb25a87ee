/** Step 4: puts the tidied text into the index. */
import { writeBlobs } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import { clean } from "../git/filters.ts";
import { assertUnchanged, type Update, updateEntries } from "../git/update-index.ts";
import type { Stored } from "../system/scratch.ts";
import type { Finding } from "../tools/tool.ts";
import type { Draft } from "./format.ts";
import type { Selection } from "./select.ts";

/** A change to the index that is ready to be made. `before` is the old blob. */
export interface Staging extends Update {
  before: Stored;
}

/**
 * Writes the new blobs, which nothing refers to yet. `refused` are files that must stay as they
 * are.
 */
export async function prepareStaging(
  selection: Selection,
  drafts: readonly Draft[],
): Promise<{ stagings: Staging[]; refused: Finding[] }> {
  const { repo, scratch } = selection;
  const files = drafts.flatMap(
    ({ path, content, original: { staged, conversion, content: old } }) =>
      staged && content !== old ? [{ path, content, conversion, ...staged }] : [],
  );
  const filtered = files.flatMap(({ path, content, smudged, conversion }) => {
    const working = smudged && toWorking(content.read(), smudged.read(), conversion);
    return working ? [{ path, smudged, content: scratch.store(working) }] : [];
  });
  const [roundTrips, cleaned] = await Promise.all([
    clean(
      repo,
      filtered.map(({ path, smudged }) => ({ path, content: smudged })),
      scratch,
      [],
    ),
    clean(repo, filtered, scratch, ["-w"]),
    writeBlobs(
      repo,
      files.filter(({ smudged }) => !smudged).map(({ content }) => content),
    ),
  ]);

  const stagings: Staging[] = [];
  const refused: Finding[] = [];
  for (const { path, content, entry, blob, smudged } of files) {
    // If the untouched text does not clean back to the staged blob, ours would be filtered twice.
    const filteredOid = roundTrips.get(path) === entry.oid ? cleaned.get(path) : undefined;
    const oid = smudged ? filteredOid : repo.objectId("blob", content.read());
    if (oid) stagings.push({ entry, oid, before: blob });
    else {
      const message = "left alone: its smudge and clean filters do not give back what is staged";
      refused.push({
        severity: "warning",
        path,
        message,
        next: "Tidy it with `tidyhook fix`, and stage it.",
      });
    }
  }
  return { stagings, refused };
}

/** Fails if something else has been staged meanwhile: git would commit that, untidied. */
export async function stage(
  { repo, staged, scope }: Selection,
  stagings: Staging[],
): Promise<void> {
  if (stagings.length > 0) await updateEntries(repo, staged, stagings);
  else if (scope.side === "index") await assertUnchanged(repo, staged);
}

/** Git has looked for something to commit before it ran the hook, and does not look again. */
export function leavesNothingToCommit(
  { staged }: Selection,
  stagings: readonly Staging[],
): boolean {
  const oids = new Map(stagings.map(({ entry, oid }) => [entry.path, oid]));
  const isUndone = staged.changes.every(
    ({ path, mode, before }) => before?.mode === mode && before.oid === oids.get(path),
  );
  return (
    isUndone &&
    staged.parents.length === 1 &&
    stagings.length > 0 &&
    stagings.length === staged.changes.length
  );
}
