/**
 * `findings: new`. A cached record of the base can only show that a finding is old. If a finding is left, the
 * tool runs on the base, as the record may be of other files, or from before an upgrade of the tool.
 */
import type { Step } from "../../project/steps.ts";
import { commonItems } from "../../system/diff.ts";
import { asUserError } from "../../system/errors.ts";
import type { Stored } from "../../system/scratch.ts";
import { plural } from "../../system/text.ts";
import { contentIn } from "../../tool/edit.ts";
import { broken, type Finding, isFailure } from "../../tool/finding.ts";
import type { Batch } from "../../tool/tool.ts";
import { draftOf, type Drafts, fileOf } from "../draft.ts";
import { linesIn } from "../lines/edits.ts";
import { batchFor } from "../roles/batch.ts";
import type { Workspace } from "../source.ts";
import { type Base, openBase } from "./base.ts";
import { type BaseFindings, mayBeOld, oldAmong, signsOfFailure } from "./match.ts";
import { type FindingsRecord, readRecord, recordOf, treeWith, writeRecord } from "./records.ts";

export interface ToolRun {
  workspace: Workspace;
  step: Step;
  batch: Batch;
  drafts: Drafts;
  /** Runs the tool on another batch. */
  again: (batch: Batch) => Promise<Finding[]>;
}

export async function withoutOld(run: ToolRun, findings: readonly Finding[]): Promise<Finding[]> {
  const { workspace, step, drafts } = run;
  const { project, source } = workspace;
  const { cache } = project.invocation;
  const candidates = findings.filter(mayBeOld);
  if (candidates.length === 0 || source.change.bases.length === 0) return [...findings];
  if (step.place !== "copy") return [...findings, IN_PLACE];
  if (cache && source.view.side !== "working")
    writeRecord(cache, step, treeWith(project.repo, source.view.tree, drafts), recordOf(findings));

  const bases = await Promise.all(
    source.change.bases.map((commit) => openBase(workspace, step, commit, drafts)),
  );
  const inOldFiles = candidates.filter(({ path }) => bases.some((base) => base.oldPathOf(path)));
  const paths = [...new Set(inOldFiles.map(({ path }) => path))];
  const signs = signsOfFailure(findings.filter(isFailure));
  const records = bases.map((base) => cache && readRecord(cache, step, base.tree));
  const notes: Finding[] = [];

  async function compare(): Promise<{ old: Set<Finding>; newSigns: string[] }> {
    const known = await Promise.all(bases.map((base, i) => asToday(run, base, records[i], paths)));
    const oldSigns = new Set(records.flatMap((record) => record?.signs ?? []));
    const newSigns = [...signs].filter(([sign]) => !oldSigns.has(sign)).map(([, line]) => line);
    return { old: oldAmong(inOldFiles, known), newSigns };
  }
  let { old, newSigns } = await compare();
  let hasRunOnBase = false;
  for (const [i, base] of bases.entries()) {
    if (inOldFiles.length === 0 || (old.size === inOldFiles.length && newSigns.length === 0)) break;
    if (base.changedLink) {
      notes.push(
        baseNotChecked(`${base.changedLink} is a symlink or a submodule, and has changed`),
      );
      continue;
    }
    hasRunOnBase = true;
    const found = await runOnBase(run, base, paths);
    const failure = found.find(({ severity }) => severity === "broken");
    if (failure) notes.push(baseNotChecked(failure.message));
    const record = (records[i] = recordOf(found));
    if (cache && !failure) writeRecord(cache, step, base.tree, record);
    ({ old, newSigns } = await compare());
  }
  // A build has left the base's output behind, and a tool that waits for the build needs today's.
  if (hasRunOnBase && project.tools.some(({ after }) => after.includes(step.name)))
    await run.again(run.batch);

  const kept = findings.filter((finding) => !old.has(finding));
  const shown = new Set(signsOfFailure(kept).values());
  const hidden = old.size > 0 ? newSigns.filter((line) => !shown.has(line)) : [];
  if (hidden.length > 0) kept.push({ ...OTHER_FAILURE, detail: hidden.join("\n") });
  const count = [...old].filter(
    (each) => isFailure(each) || step.options["on-warn"] !== "pass",
  ).length;
  if (count > 0)
    notes.push({
      severity: "note",
      isBrief: true,
      message: `left out ${plural(count, "old finding")}`,
    });
  return [...kept, ...notes];
}

/** `paths` are today's files with findings. */
async function runOnBase(
  { workspace, step, batch, again }: ToolRun,
  base: Base,
  paths: readonly string[],
): Promise<Finding[]> {
  // A linter may report on a file that it was not given, but reached through one of the given files.
  const given = new Set(batch.files.map(({ path }) => path));
  const needed = paths.every((path) => given.has(path)) ? paths : [...given];
  const [drafts, files] = await Promise.all([
    base.drafts(),
    base.read(needed.flatMap((path) => base.oldPathOf(path) ?? [])),
  ]);
  const { place } = workspace;
  const inBase: Workspace = {
    ...workspace,
    place: { run: (call, work) => place.run({ ...call, isTemporary: true }, work) },
  };
  return again({
    ...batchFor(inBase, step, drafts, []),
    files: step.linter ? files.map((file) => fileOf(draftOf(file))) : [],
    tree: base.tree,
    isOfBase: true,
  }).catch((error: unknown) => [broken(asUserError(error))]);
}

async function asToday(
  { drafts }: ToolRun,
  base: Base,
  record: FindingsRecord | undefined,
  paths: readonly string[],
): Promise<BaseFindings> {
  const newPaths = new Map(paths.map((path) => [base.oldPathOf(path), path]));
  const findings = (record?.findings ?? []).flatMap((finding) => {
    const path = newPaths.get(finding.path);
    return path ? { ...finding, path } : [];
  });
  const changed = [...new Set(findings.map(({ path }) => path))].filter((path) => drafts.has(path));
  const versions = await base.read(changed.flatMap((path) => base.oldPathOf(path) ?? []));
  const texts = new Map(versions.map(({ path, content }) => [newPaths.get(path), content]));
  const maps = new Map<string, ReadonlyMap<number, number>>();
  return {
    findings,
    lineThere(path, line) {
      const [now, then] = [contentIn(drafts.get(path)?.state), texts.get(path)];
      if (!now || !then) return line;
      if (!maps.has(path)) maps.set(path, commonItems(bareLines(now), bareLines(then)));
      const index = maps.get(path)?.get(line - 1);
      return index === undefined ? undefined : index + 1;
    },
  };
}

/** A line counts as kept even if a formatter has changed the line's layout. */
const bareLines = (text: Stored): string[] =>
  linesIn(text).map((line) => line.replace(/[\s;,'"()]/g, ""));

const IN_PLACE: Finding = {
  severity: "note",
  message: "`findings: new` does nothing for a tool in place, which cannot be shown the old files",
};

const OTHER_FAILURE: Finding = {
  severity: "error",
  message: "its findings are old, but this part of its output is new",
};

const baseNotChecked = (cause: string): Finding => ({
  severity: "note",
  message: `could not check the old files, so their findings count too: ${cause}`,
});
