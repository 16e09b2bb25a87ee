/** Merges the tidy versions of one unmerged file, or says why it has to stay as it is. */
import { mergeWithMarkers } from "../../git/blobs.ts";
import { isInMergeBase, type Stage } from "../../git/conflicts.ts";
import { differs } from "../../pipeline/draft.ts";
import type { RawFinding } from "../../pipeline/findings/severity.ts";
import { type Version, workingText } from "../../pipeline/read/version.ts";
import type { Tidied } from "../../pipeline/versions.ts";
import type { Project } from "../../project/project.ts";
import { baseName, decodePath } from "../../system/paths.ts";
import type { Stored } from "../../system/scratch.ts";
import { linesOf } from "../../system/text.ts";
import { contentIn } from "../../tool/edit.ts";
import { isFailure } from "../../tool/finding.ts";

type Sides<T> = Record<"base" | "ours" | "theirs", T | undefined>;

export interface Conflict {
  path: string;
  stages: Stage[];
  sides: Sides<Version>;
  /** The side whose attributes and working file count. */
  model: Version;
}

/** With no `content`, the file is removed. */
export type MergeResult =
  | { content?: Stored; isClean: boolean; tools: string[] }
  | { reason: string; finding?: RawFinding };

export const MARKER = /^(<{7,}|\|{7,}|>{7,}) (.*?)\r?$/m;

export async function mergeAgain(
  project: Project,
  { path, sides, model }: Conflict,
  results: ReadonlyMap<Version, Tidied | undefined>,
  fromGit: Stored | undefined,
): Promise<MergeResult> {
  const { repo, scratch } = project;
  const tidied = Object.values(sides).flatMap((side) => (side && results.get(side)) ?? []);
  const failed = tidied.find(({ draft }) => draft.hasFailed);
  if (failed)
    return {
      reason: "one of its versions cannot be tidied",
      finding: failed.findings.find(isFailure),
    };
  const tools = [...new Set(tidied.flatMap(({ draft }) => (differs(draft) ? draft.tools : [])))];
  const onDisk = workingText(scratch, model);
  const edited = { reason: "left alone, as it has been edited since git stopped" };
  const empty = scratch.store(Buffer.alloc(0));
  const textsBy = (
    textOf: (side: Version) => Stored | undefined,
  ): Record<keyof Sides<never>, Stored> => {
    const [base = empty, ours = empty, theirs = empty] = [sides.base, sides.ours, sides.theirs].map(
      (side) => side && textOf(side),
    );
    return { base, ours, theirs };
  };
  const [raw, tidy] = [
    textsBy(({ content }) => content),
    textsBy((side) => contentIn(results.get(side)?.draft.state)),
  ];

  if (!sides.ours || !sides.theirs) {
    const base = sides.base?.inGit?.entry;
    const isReformat =
      contentIn(results.get(model)?.draft.state) === tidy.base &&
      base?.mode === model.inGit?.entry.mode;
    if (!base || !isReformat || !(await isInMergeBase(repo, base)))
      return { reason: "one side has deleted it, and the other has changed it" };
    return onDisk === model.content || model.working === "absent"
      ? { isClean: true, tools }
      : edited;
  }
  if (modeOfMerge(sides) === undefined)
    return { reason: "the two sides have given it different modes" };

  const disk = onDisk?.read().toString("latin1") ?? "";
  const markers = linesOf(disk).flatMap((line) =>
    MARKER.test(line) ? [MARKER.exec(line) ?? []] : [],
  );
  const labelOf = (sign: string, otherwise: string): string =>
    decodePath(
      Buffer.from(markers.find(([, mark]) => mark?.startsWith(sign))?.[2] ?? otherwise, "latin1"),
    );
  const labels = [labelOf("<", "ours"), labelOf("|", "base"), labelOf(">", "theirs")].flatMap(
    (label) => ["-L", label],
  );
  const flags = [
    ...labels,
    `--marker-size=${Number(model.attributes["conflict-marker-size"]) || 7}`,
  ];
  const merged = await mergeWithMarkers(repo, tidy, flags);
  const content = scratch.store(merged.bytes);
  // The working file may come from an earlier `resolve`, or from a merge that left no record.
  const isUntouched =
    onDisk === content ||
    (markers.length > 0 &&
      (onDisk === fromGit ||
        onDisk === scratch.store((await mergeWithMarkers(repo, raw, flags)).bytes)));
  if (onDisk === fromGit && markers.length === 0)
    return { reason: `this conflict is not about the lines of ${baseName(path)}` };
  if (!isUntouched) return edited;
  return tools.length > 0
    ? { content, isClean: merged.isClean, tools }
    : { content: onDisk, isClean: false, tools };
}

export function modeOfMerge(sides: Sides<Version>): string | undefined {
  const [base, ours, theirs] = [sides.base, sides.ours, sides.theirs].map(
    (side) => side?.inGit?.entry.mode,
  );
  return ours === theirs || theirs === base ? ours : ours === base ? theirs : undefined;
}

/** 0 for a clean merge, and Infinity for a file that has to stay as it is. */
export function linesInConflict(result: MergeResult): number {
  if ("reason" in result) return Infinity;
  if (result.isClean) return 0;
  const regions = result.content
    ?.read()
    .toString("latin1")
    .match(/^<{7,}[^]*?^>{7,}/gm);
  return regions ? linesOf(regions.join("\n")).length : Number.MAX_SAFE_INTEGER;
}
