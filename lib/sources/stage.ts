/** Puts the tidied text into the index. */
import { writeBlobs } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import { watchLock } from "../git/edit-index.ts";
import { clean } from "../git/filters.ts";
import type { Index } from "../git/staged.ts";
import { assertUnchanged, type EntryChange, updateEntries } from "../git/update-index.ts";
import { differs, type Draft } from "../pipeline/draft.ts";
import type { Project } from "../project/project.ts";
import type { Stored } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";

export interface Staging {
  /** `blob` is the old content. */
  changes: (EntryChange & { blob: Stored })[];
  /** About the files that must stay as they are. */
  refused: Finding[];
  /** Settles when git has all the new blobs. */
  stored: Promise<void>;
}

/** Writes the new blobs, which nothing refers to yet. */
export async function prepareStaging(
  { repo, scratch }: Project,
  drafts: readonly Draft[],
): Promise<Staging> {
  const files = drafts
    .filter(differs)
    .flatMap(({ path, content, byCommand, original: { staged, conversion } }) =>
      staged
        ? [{ path, content, conversion, mode: (byCommand ?? staged.entry).mode, ...staged }]
        : [],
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

  const changes: Staging["changes"] = [];
  const refused: Finding[] = [];
  for (const { path, content, mode, entry, blob, smudged } of files) {
    // If the untouched text does not clean back to the staged blob, ours would be filtered twice.
    const filteredOid = roundTrips.get(path) === entry.oid ? cleaned.get(path) : undefined;
    const oid = smudged ? filteredOid : repo.objectId("blob", content.read());
    if (oid)
      changes.push({
        path,
        before: entry.oid ? entry : undefined,
        after: mode ? { ...entry, mode, oid } : undefined,
        blob,
      });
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
  return { changes, refused, stored };
}

/** Fails if something else has been staged meanwhile: git would commit that, untidied. */
export async function stage(
  { invocation, repo }: Project,
  index: Index,
  { changes, stored }: Staging,
): Promise<void> {
  if (changes.length === 0) return assertUnchanged(repo, index);
  // An in-place fixer may have had its new mode staged since the file was read.
  const withModes = changes.map((change) => {
    const { mode } = index.tree.entries.get(change.path) ?? {};
    return mode && change.after && change.after.mode === change.before?.mode
      ? { ...change, after: { ...change.after, mode } }
      : change;
  });
  invocation.undo.add({ index: withModes });
  try {
    await stored;
    await updateEntries(repo, index, withModes);
  } catch (error) {
    invocation.undo.replaceLast();
    throw error;
  }
}
