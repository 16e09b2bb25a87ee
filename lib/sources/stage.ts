/** Puts the tidied text into the index. */
import { writeBlobs } from "../git/blobs.ts";
import { toWorking } from "../git/conversion.ts";
import { watchLock } from "../git/edit-index.ts";
import { clean } from "../git/filters.ts";
import type { Index } from "../git/read-index.ts";
import { assertUnchanged, type EntryChange, updateEntries } from "../git/update-index.ts";
import { contentOf, differs, type Draft } from "../pipeline/draft.ts";
import type { Project } from "../project/project.ts";
import { present } from "../system/invariant.ts";
import { inRounds } from "../system/rounds.ts";
import type { Stored } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";

export interface Staging {
  /** `blob` is the old content. */
  changes: (EntryChange & { blob?: Stored; draft: Draft })[];
  /** Findings about the files that must stay as they are. */
  refused: Finding[];
  /** Settles when git has all the new blobs. */
  stored: Promise<void>;
}

/** Writes the new blobs, which nothing refers to yet. A draft that has no id among `oids` is refused. */
export async function storeBlobs(
  { repo, scratch }: Project,
  drafts: readonly Draft[],
): Promise<Omit<Staging, "changes"> & { oids: Map<Draft, string> }> {
  const plain = drafts.filter(({ original }) => !original.inGit?.smudged);
  const stored = writeBlobs(repo, plain.map(contentOf));
  stored.catch(() => undefined); // The caller gets the failure from `stored`.
  // Lets git start, so that it works while the undo record is written.
  if (plain.length > 0) await new Promise(setImmediate);
  const oids = new Map(
    plain.map((draft) => [draft, repo.objectId("blob", contentOf(draft).read())]),
  );

  const filtered = drafts.flatMap((draft) => {
    const { inGit, conversion } = draft.original;
    const working =
      inGit?.smudged && toWorking(contentOf(draft).read(), inGit.smudged.read(), conversion);
    return working && inGit.smudged
      ? [
          {
            draft,
            path: draft.path,
            oid: inGit.entry.oid,
            old: inGit.smudged,
            content: scratch.store(working),
          },
        ]
      : [];
  });
  for (const round of inRounds(filtered, ({ path }) => path)) {
    const [roundTrips, cleaned] = await Promise.all([
      clean(
        repo,
        round.map(({ path, old }) => ({ path, content: old })),
        scratch,
        [],
      ),
      clean(repo, round, scratch, ["-w"]),
    ]);
    // If the untouched text does not clean back to the staged blob, the tidied text would be filtered twice.
    for (const { draft, path, oid } of round)
      if (roundTrips.get(path) === oid)
        oids.set(draft, present(cleaned.get(path), `the blob of ${path}`));
  }
  const refused = drafts
    .filter((draft) => !oids.has(draft))
    .map(({ path }) => ({ ...NO_ROUND_TRIP, path }));
  return { oids, refused, stored };
}

const NO_ROUND_TRIP: Finding = {
  severity: "warning",
  message: "left alone: its smudge and clean filters do not give back what is staged",
  next: "Tidy it with `tidyhook fix`, and stage it.",
};

export async function prepareStaging(project: Project, all: readonly Draft[]): Promise<Staging> {
  const drafts = all.filter((draft) => draft.onlyIn !== "disk" && differs(draft));
  const { oids, refused, stored } = await storeBlobs(
    project,
    drafts.filter(({ state }) => state !== "absent"),
  );
  const changes = drafts.flatMap((draft): Staging["changes"] => {
    const { path, state } = draft;
    const { entry: before, blob } = draft.original.inGit ?? {};
    if (state === "absent") return [{ path, before, after: undefined, blob, draft }];
    const oid = oids.get(draft);
    return oid
      ? [{ path, before, after: { ...before, path, mode: state.mode, oid }, blob, draft }]
      : [];
  });
  if (changes.length > 0) watchLock(project.repo, project.repo.indexFile);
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
