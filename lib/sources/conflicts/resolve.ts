/** Unmerged files. Their three versions are formatted and merged again, which leaves only what really differs. */
import { mergeWithMarkers } from "../../git/blobs.ts";
import { autoMerged, conflictsIn, isInMergeBase, type Stage } from "../../git/conflicts.ts";
import { toWorking } from "../../git/conversion.ts";
import type { Entry } from "../../git/tree.ts";
import { refreshEntries, updateEntries } from "../../git/update-index.ts";
import { differs, draftOf } from "../../pipeline/draft.ts";
import type { RawFinding } from "../../pipeline/findings/severity.ts";
import { type Original, readVersions, workingText } from "../../pipeline/read.ts";
import { type Tidied, VersionFormatter } from "../../pipeline/versions.ts";
import type { OpenTool } from "../../project/open-tools.ts";
import type { Project } from "../../project/project.ts";
import { toolSettingsAmong } from "../../project/tool-settings.ts";
import type { ReportedFinding } from "../../report/report.ts";
import { UserError } from "../../system/errors.ts";
import { baseName, decodePath } from "../../system/paths.ts";
import { Stored } from "../../system/scratch.ts";
import { linesOf } from "../../system/text.ts";
import { isFailure } from "../../tool/finding.ts";
import { replaceWorkingFiles } from "../../undo/replace.ts";
import { storeBlobs } from "../stage.ts";
import { indexSource } from "../staged.ts";

export interface Resolved {
  /** These are staged. */
  settled: { path: string; tools: readonly string[]; isRemoved: boolean }[];
  findings: ReportedFinding[];
}

type Sides<T> = Record<"base" | "ours" | "theirs", T | undefined>;

interface Conflict {
  path: string;
  stages: Stage[];
  sides: Sides<Original>;
  /** The one whose attributes and working file count. */
  model: Original;
}

/** With no `content`, the file is removed. */
type Outcome =
  | { content?: Stored; isClean: boolean; tools: string[] }
  | { reason: string; finding?: RawFinding };

export async function resolveConflicts(
  project: Project,
  tools: readonly OpenTool[],
): Promise<Resolved> {
  const { repo, index } = project;
  const all = conflictsIn(index);
  const [settings] = await toolSettingsAmong(project, index.unmerged);
  if (settings)
    throw new UserError(
      "has merge conflicts, and the tools need it",
      "Resolve those first, and stage it.",
      { path: settings },
    );

  const fromGit = await autoMerged(repo);
  const written = index.unmerged.flatMap((path) => fromGit?.entries.get(path) ?? []);
  const { originalOf } = await readVersions(project, [
    ...written,
    ...[...all].flatMap(([path, stages]) => stages.map((stage) => ({ ...stage, path }))),
  ]);
  const outcomes = new Map<string, Outcome>();
  const conflicts: Conflict[] = [];
  for (const [path, stages] of all) {
    const [base, ours, theirs] = [1, 2, 3]
      .map((number) => stages.find(({ stage }) => stage === number))
      .map((stage) => stage && originalOf({ ...stage, path }));
    const sides = [base, ours, theirs].filter((side) => side !== undefined);
    const model = ours ?? theirs;
    if (model && sides.length === stages.length && sides.length > 1)
      conflicts.push({ path, stages, sides: { base, ours, theirs }, model });
    else outcomes.set(path, { reason: "this conflict is not one of text" });
  }

  const formatter = new VersionFormatter(project, tools, indexSource(project));
  const originals = conflicts.flatMap(({ sides }) =>
    Object.values(sides).filter((side) => side !== undefined),
  );
  const formatted = await formatter.format(originals.map((original) => ({ original, bases: [] })));
  const results = new Map(originals.map((original, i) => [original, formatted[i]]));
  for (const conflict of conflicts) {
    const entry = fromGit?.entries.get(conflict.path);
    outcomes.set(
      conflict.path,
      await mergeAgain(project, conflict, results, entry && originalOf(entry)?.content),
    );
  }
  await formatResults(formatter, conflicts, outcomes);

  const broken = [
    ...project.invocation.warnings,
    ...formatted.flatMap(({ findings }) => findings),
  ].filter(({ severity }) => severity === "broken");
  if (broken.length > 0)
    return {
      settled: [],
      findings: [...new Map(broken.map((finding) => [finding.message, finding])).values()],
    };
  const settled = await write(project, conflicts, outcomes);
  const findings = [...outcomes]
    .filter(([path]) => !settled.some((file) => file.path === path))
    .map(([path, outcome]): ReportedFinding => {
      if ("reason" in outcome)
        return {
          severity: "error",
          path,
          message: outcome.reason,
          tool: outcome.finding?.tool,
          detail: outcome.finding?.message,
        };
      const line =
        linesOf(outcome.content?.read().toString("latin1") ?? "").findIndex((text) =>
          MARKER.test(text),
        ) + 1;
      return { severity: "error", path, line, message: "both sides have changed this" };
    });
  return { settled, findings: [...project.invocation.warnings, ...findings] };
}

const MARKER = /^(<{7,}|\|{7,}|>{7,}) (.*?)\r?$/m;

async function mergeAgain(
  project: Project,
  { path, sides, model }: Conflict,
  results: ReadonlyMap<Original, Tidied | undefined>,
  fromGit: Stored | undefined,
): Promise<Outcome> {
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
    textOf: (side: Original) => Stored | undefined,
  ): Record<keyof Sides<never>, Stored> => {
    const [base = empty, ours = empty, theirs = empty] = [sides.base, sides.ours, sides.theirs].map(
      (side) => side && textOf(side),
    );
    return { base, ours, theirs };
  };
  const [raw, tidy] = [
    textsBy(({ content }) => content),
    textsBy((side) => results.get(side)?.draft.content),
  ];

  if (!sides.ours || !sides.theirs) {
    const base = sides.base?.staged?.entry;
    const isReformat =
      results.get(model)?.draft.content === tidy.base && base?.mode === model.staged?.entry.mode;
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
  // An earlier `resolve` may have written it, or a merge that left no record.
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

function modeOfMerge(sides: Sides<Original>): string | undefined {
  const [base, ours, theirs] = [sides.base, sides.ours, sides.theirs].map(
    (side) => side?.staged?.entry.mode,
  );
  return ours === theirs || theirs === base ? ours : ours === base ? theirs : undefined;
}

/** Two tidy edits can make an untidy text together, or one that does not parse. */
async function formatResults(
  formatter: VersionFormatter,
  conflicts: readonly Conflict[],
  outcomes: Map<string, Outcome>,
): Promise<void> {
  const clean = conflicts.flatMap(({ path, model }) => {
    const outcome = outcomes.get(path);
    return outcome && "isClean" in outcome && outcome.isClean && outcome.content
      ? [{ outcome, original: { ...model, content: outcome.content }, bases: [] }]
      : [];
  });
  for (const [i, { draft, findings }] of (await formatter.format(clean)).entries()) {
    const outcome = clean[i]?.outcome;
    if (outcome)
      outcomes.set(
        draft.path,
        draft.hasFailed
          ? {
              reason: "the two sides merge, but the result cannot be tidied",
              finding: findings.find(isFailure),
            }
          : { ...outcome, content: draft.content },
      );
  }
}

/** The files come first: one that is saved meanwhile must stay unmerged. */
async function write(
  project: Project,
  conflicts: readonly Conflict[],
  outcomes: Map<string, Outcome>,
): Promise<Resolved["settled"]> {
  const { repo, scratch, invocation, index } = project;
  const plans = conflicts.flatMap((conflict) => {
    const { path, model } = conflict;
    const outcome = outcomes.get(path);
    if (!outcome || "reason" in outcome) return [];
    const before = model.working instanceof Stored ? model.working : undefined;
    const bytes =
      outcome.content &&
      toWorking(outcome.content.read(), before?.read() ?? Buffer.alloc(0), model.conversion);
    if (outcome.content && !bytes)
      outcomes.set(path, { reason: "its encoding cannot hold the tidy text" });
    const draft = outcome.content && outcome.isClean ? draftOf(model, outcome.content) : undefined;
    return outcome.content && !bytes
      ? []
      : [{ ...conflict, ...outcome, before, after: bytes && scratch.store(bytes), draft }];
  });
  repo.removeLeftovers();
  const { oids, refused, stored } = await storeBlobs(
    project,
    plans.flatMap(({ draft }) => draft ?? []),
  );
  await stored;
  for (const { path = "", message } of refused) outcomes.set(path, { reason: message });
  const ready = plans.filter(({ draft }) => !draft || oids.has(draft));
  const entryOf = ({ path, draft, sides }: (typeof plans)[number]): Entry | undefined =>
    draft && { path, mode: modeOfMerge(sides) ?? "100644", oid: oids.get(draft) ?? "" };
  invocation.undo.add({
    conflicts: ready
      .filter(({ before, after, isClean }) => isClean || before !== after)
      .map((plan) => ({ path: plan.path, stages: plan.stages, after: entryOf(plan)?.oid })),
  });

  const refusals = await replaceWorkingFiles(
    invocation,
    ready
      .filter(({ before, after }) => before !== after)
      .map(({ path, before, after }) => ({ path, before, after })),
  );
  for (const [path, refusal] of refusals)
    outcomes.set(path, {
      reason: refusal === "edited" ? "left alone, as it was saved meanwhile" : refusal.message,
    });
  const settled = ready.filter(({ path, isClean }) => isClean && !refusals.has(path));
  if (settled.length === 0) return [];
  await updateEntries(
    repo,
    index,
    settled.map((plan) => ({ path: plan.path, before: undefined, after: entryOf(plan) })),
  );
  await refreshEntries(
    repo,
    settled.flatMap((plan) => entryOf(plan) ?? []),
  );
  return settled.map(({ path, tools, draft }) => ({ path, tools, isRemoved: !draft }));
}
