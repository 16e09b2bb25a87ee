/** The files that `check`, `fix` and `list` are asked about. */
import fs from "node:fs";
import path from "node:path";
import { untrackedFiles } from "../git/attributes.ts";
import { type Change, changesSince, withoutTouched } from "../git/changes.ts";
import { forkPoint } from "../git/history.ts";
import { SUBMODULE } from "../git/tree.ts";
import { type ChangeSet, changeSetOf, type WorkingSource } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { attempt, UserError } from "../system/errors.ts";
import { ancestorsOf, stepsTo } from "../system/paths.ts";
import { readWorkingFile } from "../system/working-file.ts";
import { diskSource } from "./disk.ts";
import { indexSource, stagedChange } from "./index-source.ts";

export interface FileFilter {
  /** As typed, and never globs. */
  paths: readonly string[];
  staged?: boolean;
  since?: string;
  /** What differs from HEAD, new files included. */
  changed?: boolean;
}

export interface NamedFiles {
  source: WorkingSource;
  /** The paths that were asked about, and are left out for their conflicts. */
  unmerged: string[];
  /** Whether a path is at or below a path that was asked about. */
  isNamed: (path: string) => boolean;
}

export async function namedFiles(project: Project, filter: FileFilter): Promise<NamedFiles> {
  const { tree, intended, unmerged } = project.index;
  const sourceOf = async (change: ChangeSet): Promise<WorkingSource> =>
    filter.staged ? indexSource(project, change) : diskSource(project, change);
  const widest = await widestChange(project, filter);
  if (filter.paths.length === 0)
    return { source: await sourceOf(widest), unmerged, isNamed: () => true };

  const known = new Set([...tree.paths(), ...intended, ...unmerged].flatMap(stepsTo));
  const names = new Set(filter.paths.map((typed) => nameInRepository(project, typed)));
  const untracked = [...names].filter((name) => name !== "" && !known.has(name));
  for (const name of untracked) assertUsable(project, name, filter);
  const isNamed = (path: string): boolean => stepsTo(path).some((step) => names.has(step));
  const files = [
    ...widest.files.filter(({ path }) => isNamed(path) && !untracked.includes(path)),
    ...untracked.map(asNew),
  ];
  const source = await sourceOf({ ...widest, files, triggers: files });
  return { source, unmerged: unmerged.filter(isNamed), isNamed };
}

async function widestChange(
  { repo, index }: Project,
  { staged, since, changed }: FileFilter,
): Promise<ChangeSet> {
  const { tree, intended, unmerged } = index;
  if (since === undefined && !changed) {
    if (staged) return stagedChange(index);
    const tracked = [...tree.entries.values()].map((entry): Change => ({
      ...entry,
      status: "added",
    }));
    return changeSetOf([...tracked, ...intended.map(asNew)]);
  }
  const base = since === undefined ? repo.head : await forkPoint(repo, since);
  const side = staged ? "index" : "working";
  const leftOut = new Set([...unmerged, ...(staged ? intended : [])]);
  const all = await withoutTouched(repo, await changesSince(repo, base, side));
  const added = changed ? await untrackedFiles(repo) : [];
  for (const path of added) leftOut.add(path);
  const files = [
    ...all.filter(({ path }) => !leftOut.has(path)),
    ...added.filter((path) => !path.endsWith("/")).map(asNew),
  ];
  return { ...changeSetOf(files, base ? [base] : []), isCommitted: base !== repo.head };
}

/** Git's own diffs give a working file the null id too. */
export const asNew = (path: string): Change => ({
  path,
  mode: "100644",
  oid: "0".repeat(40),
  status: "added",
});

export function nameInRepository({ repo, invocation: { cwd } }: Project, typed: string): string {
  // An empty path is most likely an unset shell variable, and must not come to mean every file.
  if (typed === "")
    throw new UserError("an empty path matches no file", 'For this directory, write ".".');
  const file = path.resolve(cwd, typed);
  const real = (place: string): string => attempt(() => fs.realpathSync(place)) ?? place;
  const existing = ancestorsOf(path.dirname(file)).find((above) => fs.existsSync(above)) ?? "";
  const spellings = [file, real(existing || "/") + file.slice(existing.length), real(file)];
  const name = spellings
    .map((spelling) => path.relative(repo.root, spelling))
    .find((relative) => !/^\.\.(\/|$)/.test(relative));
  if (name !== undefined) return name;
  throw new UserError(`${file} is outside the repository`, "Run tidyhook in its own repository.");
}

/** For a path that git does not know. */
function assertUsable(
  { repo, index: { tree } }: Project,
  path: string,
  { staged }: FileFilter,
): void {
  const refuse = (cause: string, next: string): never => {
    throw new UserError(cause, next, { path });
  };
  if (/(^|\/)\.git(\/|$)/i.test(path)) refuse("is part of git's own data", "Name a working file.");
  if (stepsTo(path).some((step) => tree.entries.get(step)?.mode === SUBMODULE))
    refuse("is in a submodule", "Run tidyhook in the submodule.");
  const onDisk = readWorkingFile(repo.root, path, 0);
  if (onDisk === "absent")
    refuse("matches no file", "Check the name. It is taken as it is, and never as a glob.");
  if (onDisk === "special")
    refuse("matches no tracked file", "Add its files with `git add`, or name each of them.");
  if (staged) refuse("is not staged", "Stage it with `git add`, or leave out --staged.");
}

/**
 * A test for the files that typed paths name. With no paths, every file passes.
 * Each typed path must be in the index, or among `others`.
 */
export function namedBy(
  project: Project,
  typed: readonly string[],
  others: readonly string[],
): (path: string) => boolean {
  if (typed.length === 0) return () => true;
  const names = typed.map((each) => nameInRepository(project, each));
  const known = new Set(["", ...[...project.index.tree.paths(), ...others].flatMap(stepsTo)]);
  const unknown = names.find((name) => !known.has(name));
  if (unknown !== undefined)
    throw new UserError(
      "matches no tracked file",
      "Check the name. It is taken as it is, and never as a glob.",
      { path: unknown },
    );
  return (path) => stepsTo(path).some((step) => names.includes(step));
}
