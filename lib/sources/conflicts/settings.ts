/** The settings with which an unmerged project is formatted. */
import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import { readBlobs } from "../../git/blobs.ts";
import { conflictsIn } from "../../git/conflicts.ts";
import { copyIndex } from "../../git/edit-index.ts";
import { type Entry, isFile } from "../../git/tree.ts";
import { setEntries } from "../../git/update-index.ts";
import { type Project, readProject } from "../../project/project.ts";
import {
  programNamesOf,
  SHARED_FILE,
  toolSettingsAmong,
  toolsThatCount,
} from "../../project/tool-settings.ts";
import { UserError } from "../../system/errors.ts";
import { readJson } from "../../system/json.ts";
import { baseName } from "../../system/paths.ts";
import { decodeSettings } from "../../system/text.ts";

/** Keys that tools read beside their own: Python's version, and the kind of Node's modules. */
const READ_BY_ALL = ["requires-python", "type"];

/**
 * The project as the tools are to see it. A file such as pyproject.toml is mostly unmerged for another
 * reason than their settings. They then get the side that has the settings which the merge will have.
 */
export async function withMergedSettings(project: Project): Promise<Project> {
  const { repo, index, scratch, invocation } = project;
  const refuse = (path: string): never => {
    throw new UserError(
      "has merge conflicts, and the tools need it",
      "Resolve those first, and stage it.",
      { path },
    );
  };
  for (const path of await toolSettingsAmong(project, index.unmerged)) refuse(path);
  const shared = [...conflictsIn(index)].filter(([path]) => SHARED_FILE.test(baseName(path)));
  if (shared.length === 0) return project;

  const names = [...programNamesOf(toolsThatCount(project, true)), ...READ_BY_ALL];
  const oids = shared.flatMap(([, stages]) => stages.filter(isFile).map(({ oid }) => oid));
  const texts = await readBlobs(repo, oids, project.maxFileSize, decodeSettings);
  const changes: { path: string; after: Entry | undefined }[] = [];
  for (const [path, stages] of shared) {
    const sides = [1, 2, 3].map((number) => stages.find(({ stage }) => stage === number));
    const [base, ours, theirs] = await Promise.all(
      sides.map((side) => settingsIn(path, side && texts.get(side.oid), names)),
    );
    const isTheirs =
      !sides[1] || (isDeepStrictEqual(ours, base) && !isDeepStrictEqual(theirs, base));
    const isAgreed = [
      [ours, theirs],
      [ours, base],
      [theirs, base],
    ].some(([a, b]) => isDeepStrictEqual(a, b));
    if (!isAgreed) refuse(path);
    const side = sides[isTheirs ? 2 : 1];
    changes.push({ path, after: side && { path, mode: side.mode, oid: side.oid } });
  }
  const merged = repo.withIndex(scratch.newPath());
  copyIndex(repo.indexFile, merged.indexFile);
  await setEntries(merged, merged.indexFile, changes);
  return readProject(invocation, merged);
}

/** What a shared file says to the programs of these names. The text itself if it cannot be parsed. */
async function settingsIn(path: string, text = "", names: readonly string[]): Promise<unknown> {
  // `ruff-format` reads `tool.ruff`, and `eslint` reads `eslintConfig`.
  const isWanted = (key: string): boolean =>
    names.some(
      (name) => key === name || key.replace(/(Config|Ignore|[.:].*)$/, "") === name.split("-")[0],
    );
  const wanted = (data: unknown): unknown =>
    Object.fromEntries(Object.entries(data ?? {}).filter(([key]) => isWanted(key)));
  if (path.endsWith(".json"))
    return text && !readJson(text, v.unknown()) ? text : wanted(readJson(text, v.unknown()));
  if (!path.endsWith(".toml"))
    return text
      .split(/^(?=\[)/m)
      .filter((section) => isWanted(/^\[(?:tool:)?(.*)\]/.exec(section)?.[1] ?? ""))
      .map((section) => section.trim());
  try {
    const { tool, project } = (await import("smol-toml")).parse(text);
    return [wanted(tool), wanted(project)];
  } catch {
    return text;
  }
}
