/** The settings with which an unmerged project is formatted. */
import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import { readBlobs } from "../../git/blobs.ts";
import { conflictsIn, type Stage } from "../../git/conflicts.ts";
import { copyIndex } from "../../git/edit-index.ts";
import { isFile } from "../../git/tree.ts";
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

/** Keys that tools read besides their own keys: Python's version, and the kind of Node's modules. */
const READ_BY_ALL = ["requires-python", "type"];

const refuse = (path: string): never => {
  throw new UserError(
    "has merge conflicts, and the tools need it",
    "Resolve those first, and stage it.",
    { path },
  );
};

interface SharedFile {
  path: string;
  /** The base, ours and theirs, each with its settings for the tools. */
  sides: { stage: Stage | undefined; settings: unknown }[];
}

/** Fails for an unmerged file that has nothing but settings. */
async function unmergedSharedFiles(
  project: Project,
  also: readonly string[],
): Promise<SharedFile[]> {
  const { repo, index, maxFileSize } = project;
  if (index.unmerged.length === 0) return [];
  for (const path of await toolSettingsAmong(project, index.unmerged)) refuse(path);
  const shared = [...conflictsIn(index)].filter(([path]) => SHARED_FILE.test(baseName(path)));
  const names = [...programNamesOf(toolsThatCount(project, true)), ...also];
  const oids = shared.flatMap(([, stages]) => stages.filter(isFile).map(({ oid }) => oid));
  const texts = await readBlobs(repo, oids, maxFileSize, decodeSettings);
  const files: SharedFile[] = [];
  for (const [path, stages] of shared) {
    const sides = [1, 2, 3].map(async (number) => {
      const stage = stages.find((each) => each.stage === number);
      return { stage, settings: await settingsIn(path, stage && texts.get(stage.oid), names) };
    });
    files.push({ path, sides: await Promise.all(sides) });
  }
  return files;
}

/** For a run on the working files, where the tools would find the markers, or no settings at all. */
export async function assertNoUnmergedSettings(project: Project): Promise<void> {
  for (const { path, sides } of await unmergedSharedFiles(project, [])) {
    const none = await settingsIn(path, undefined, []);
    if (sides.slice(1).some(({ settings }) => !isDeepStrictEqual(settings, none))) refuse(path);
  }
}

/**
 * The project as the tools are to see it. A file such as pyproject.toml usually has its conflict outside the
 * tools' settings. The tools then get the side whose settings the merge will have.
 */
export async function withMergedSettings(project: Project): Promise<Project> {
  const { repo, scratch, invocation } = project;
  const changes = (await unmergedSharedFiles(project, READ_BY_ALL)).map(
    ({ path, sides: [base, ours, theirs] }) => {
      const isSame = (a: typeof base, b: typeof base): boolean =>
        isDeepStrictEqual(a?.settings, b?.settings);
      const hasOnlyTheirs = isSame(ours, base) && !isSame(theirs, base);
      if (!hasOnlyTheirs && !isSame(ours, theirs) && !isSame(theirs, base)) refuse(path);
      const stage = hasOnlyTheirs ? theirs?.stage : (ours?.stage ?? theirs?.stage);
      return { path, after: stage && { path, mode: stage.mode, oid: stage.oid } };
    },
  );
  if (changes.length === 0) return project;
  const merged = repo.withIndex(scratch.newPath());
  copyIndex(repo.indexFile, merged.indexFile);
  await setEntries(merged, merged.indexFile, changes);
  return readProject(invocation, merged);
}

/**
 * A shared file's settings for the programs in `names`. Returns the text itself if the text cannot be parsed.
 */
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
