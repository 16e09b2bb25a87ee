/** Step 4: puts the tidied text into the index. */
import { writeBlobs } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import { watchLock } from "../git/edit-index.ts";
import { clean } from "../git/filters.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/staged.ts";
import { assertUnchanged, type Update, updateEntries } from "../git/update-index.ts";
import type { Draft } from "../pipeline/draft.ts";
import type { Scratch, Stored } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";

/** A change to the index that is ready to be made. `before` is the old blob. */
export interface IndexUpdate extends Update {
  before: Stored;
}

/**
 * Writes the new blobs, which nothing refers to yet; `stored` settles when git has them all.
 * `refused` are files that must stay as they are.
 */
export async function prepareStaging(
  repo: Repository,
  scratch: Scratch,
  drafts: readonly Draft[],
): Promise<{ indexUpdates: IndexUpdate[]; refused: Finding[]; stored: Promise<void> }> {
  const files = drafts.flatMap(
    ({ path, content, original: { staged, conversion, content: old } }) =>
      staged && content !== old ? [{ path, content, conversion, ...staged }] : [],
  );
  const filtered = files.flatMap(({ path, content, smudged, conversion }) => {
    const working = smudged && toWorking(content.read(), smudged.read(), conversion);
    return working ? [{ path, smudged, content: scratch.store(working) }] : [];
  });
  const stored = writeBlobs(
    repo,
    files.filter(({ smudged }) => !smudged).map(({ content }) => content),
  );
  stored.catch(() => undefined); // The caller meets the failure.
  const [roundTrips, cleaned] = await Promise.all([
    clean(
      repo,
      filtered.map(({ path, smudged }) => ({ path, content: smudged })),
      scratch,
      [],
    ),
    clean(repo, filtered, scratch, ["-w"]),
    // Lets git start, so that it works while the undo record is written.
    files.length > 0 && new Promise(setImmediate),
  ]);
  if (files.length > 0) watchLock(repo, repo.indexFile);

  const indexUpdates: IndexUpdate[] = [];
  const refused: Finding[] = [];
  for (const { path, content, entry, blob, smudged } of files) {
    // If the untouched text does not clean back to the staged blob, ours would be filtered twice.
    const filteredOid = roundTrips.get(path) === entry.oid ? cleaned.get(path) : undefined;
    const oid = smudged ? filteredOid : repo.objectId("blob", content.read());
    if (oid) indexUpdates.push({ entry, oid, before: blob });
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
  return { indexUpdates, refused, stored };
}

/** Fails if something else has been staged meanwhile: git would commit that, untidied. */
export async function stage(
  repo: Repository,
  index: Index,
  indexUpdates: IndexUpdate[],
): Promise<void> {
  if (indexUpdates.length > 0) await updateEntries(repo, index, indexUpdates);
  else await assertUnchanged(repo, index);
}

/** Git has looked for something to commit before it ran the hook, and does not look again. */
export function leavesNothingToCommit(index: Index, indexUpdates: readonly IndexUpdate[]): boolean {
  const oids = new Map(indexUpdates.map(({ entry, oid }) => [entry.path, oid]));
  const isUndone = index.changes.every(
    ({ path, mode, before }) => before?.mode === mode && before.oid === oids.get(path),
  );
  return isUndone && index.parents.length === 1 && indexUpdates.length === index.changes.length;
}
