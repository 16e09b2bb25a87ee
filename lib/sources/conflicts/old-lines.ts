/** Under `format-lines: changed`, the last step of `resolve`: our side's lines stay where only formatting differs. */
import { contentOf, draftOf } from "../../pipeline/draft.ts";
import { FormattedTexts } from "../../pipeline/formatted-texts.ts";
import type { Version } from "../../pipeline/read/version.ts";
import { unformat } from "../../pipeline/unformat.ts";
import type { Tidied, VersionsRun } from "../../pipeline/versions.ts";
import { firstFor } from "../../project/steps.ts";
import type { Conflict, MergeResult } from "./merge.ts";

export async function keepOldLines(
  { workspace, fixers }: VersionsRun,
  all: readonly Conflict[],
  outcomes: Map<string, MergeResult>,
  merge: (conflict: Conflict, sides: ReadonlyMap<Version, Tidied>) => Promise<MergeResult>,
): Promise<void> {
  const keeping = fixers.filter(({ options }) => options["format-lines"] === "changed");
  const bases = new Map<Version, Version>();
  const files = [];
  for (const conflict of keeping.length > 0 ? all : []) {
    const { base, ours, theirs } = conflict.sides;
    const outcome = outcomes.get(conflict.path);
    const takers = await Promise.all(keeping.map((step) => firstFor(step, [conflict])));
    if (!ours || !theirs || !outcome || !takers.some(Boolean)) continue;
    const merged = "isClean" in outcome &&
      outcome.isClean &&
      outcome.content && { ...ours, content: outcome.content };
    // Conflict markers do not parse. So the sides get the old lines, and are merged once more.
    if (merged) bases.set(merged, ours);
    else {
      if (base) bases.set(base, ours);
      bases.set(theirs, base ?? ours);
    }
    files.push({ conflict, outcome, merged, ours });
  }
  const results = await unformat(new FormattedTexts(workspace, fixers), bases, {
    keepsEditsTidy: true,
  });

  for (const { conflict, outcome, merged, ours } of files) {
    const { path, sides } = conflict;
    const result = merged ? results.get(merged) : undefined;
    if (result) {
      outcomes.set(path, { ...outcome, content: contentOf(result.draft) });
      continue;
    }
    const tools = keeping.map(({ name }) => name);
    const withOldLines = new Map<Version, Tidied>([[ours, { draft: draftOf(ours), findings: [] }]]);
    for (const side of [sides.base, sides.theirs]) {
      const { draft } = (side && results.get(side)) ?? {};
      if (side && draft) withOldLines.set(side, { draft: { ...draft, tools }, findings: [] });
    }
    const again = await merge(conflict, withOldLines);
    // The tidy sides have a conflict, so a clean merge of the sides with old lines could hide the conflict.
    const isDoubtful = "isClean" in again && again.isClean;
    if (isDoubtful && !("reason" in outcome))
      outcomes.set(path, { reason: "both sides have changed this" });
    else if (!isDoubtful && !("reason" in outcome && outcome.finding)) outcomes.set(path, again);
  }
}
