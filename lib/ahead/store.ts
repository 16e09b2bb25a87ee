/** The results of the last run in the background, in the worktree's git directory. They are made anew when they cannot be used. */
import fs from "node:fs";
import type { Repository } from "../git/repository.ts";
import type { Project } from "../project/project.ts";
import { build } from "../system/build.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { readText } from "../system/optional-files.ts";
import { privatePath } from "../system/records.ts";
import { stampOf } from "../system/stamp.ts";
import { writeAtomically } from "../system/working-file.ts";
import type { Finding, ToolFinding } from "../tool/finding.ts";
import { hasChangedSince, listedInputs, type WatchedPaths } from "./inputs.ts";

const MAX_AGE_MS = 10 * 60_000;
const MAX_BYTES = 32 * 2 ** 20;

/** What one call of a tool gave. The texts are in base64. */
export interface CallRecord {
  tidied: [path: string, text: string][];
  findings: Finding[];
}

export interface Results {
  /** A hash of the index, to tell a miss quickly. */
  indexHash: string;
  inputs: string;
  places: WatchedPaths;
  calls: Record<string, CallRecord | undefined>;
  warnings: ToolFinding[];
}

const resultsFile = ({ gitDir }: Repository): string => `${privatePath(gitDir, "ahead")}/results`;
/** Its time is that at which the run began. */
const markFile = (repo: Repository): string => `${resultsFile(repo)}-begun`;

/** Undefined unless they are young, and all inputs are as they were. */
export async function currentResults(project: Project): Promise<Results | undefined> {
  const { repo, index } = project;
  const age = Date.now() - (attempt(() => fs.statSync(markFile(repo)).mtimeMs) ?? 0);
  const text = age >= 0 && age < MAX_AGE_MS ? readText(resultsFile(repo)) : undefined;
  const json = text?.slice(text.indexOf("\n") + 1) ?? "";
  if (!text?.startsWith(`${digest(build.id, stampOf(markFile(repo)), json)}\n`)) return undefined;
  const results = JSON.parse(json) as Results;
  if (results.indexHash !== digest(index.listing)) return undefined;
  const [inputs, hasChanged] = await Promise.all([
    listedInputs(project),
    hasChangedSince(results.places, markFile(repo)),
  ]);
  return inputs === results.inputs && !hasChanged ? results : undefined;
}

/** Drops the last results. Returns a function that stores the new ones. */
export function beginResults(repo: Repository): (results: Results) => void {
  repo.privateDirectory("ahead");
  const mark = markFile(repo);
  fs.rmSync(resultsFile(repo), { force: true });
  writeAtomically(mark, "", 0o600);
  // Where times are whole seconds, a change just after the mark would have the mark's time.
  const { mtimeMs } = fs.statSync(mark);
  if (mtimeMs % 1000 === 0) fs.utimesSync(mark, mtimeMs / 1000 - 2, mtimeMs / 1000 - 2);
  const stamp = stampOf(mark);
  return (results) => {
    const json = JSON.stringify(results);
    if (json.length <= MAX_BYTES)
      writeAtomically(resultsFile(repo), `${digest(build.id, stamp, json)}\n${json}`, 0o600);
  };
}
