/** Which lines of a file the user has added or changed. */
import { changesSince } from "../../git/changes.ts";
import type { Entry } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import { commonItems } from "../../system/diff.ts";
import type { Stored } from "../../system/scratch.ts";
import { linesOf } from "../../system/text.ts";
import { type Version, readFromGit } from "../read.ts";
import type { Source } from "../source.ts";

/** One character for each byte, so that every encoding survives. */
export const linesIn = (content: Stored): string[] => linesOf(content.read().toString("latin1"));

/** For each line, whether it is in none of the earlier versions. Line ends do not count. */
export function editedLines(
  lines: readonly string[],
  versions: readonly (readonly string[])[],
): boolean[] {
  const bare = (some: readonly string[]): string[] =>
    some.map((line) => line.replace(/\r?\n$/, ""));
  const kept = versions.map((version) => commonItems(bare(lines), bare(version)));
  return lines.map((_, i) => !kept.some((pairs) => pairs.has(i)));
}

/** What each path held in the base commits, under its old name if it has been renamed. A new file has no entry. */
export async function earlierVersions(
  project: Project,
  source: Source,
  paths: readonly string[],
): Promise<ReadonlyMap<string, Version[]>> {
  if (source.earlier) return source.earlier;
  const versions = new Map<string, Version[]>();
  for (const commit of paths.length > 0 ? source.bases : []) {
    const changes = new Map(
      (await changesSince(project.repo, commit, source.side, ["-M"])).map((change) => [
        change.path,
        change,
      ]),
    );
    const entries = paths.flatMap((path): Entry[] => {
      const entry = changes.has(path) ? changes.get(path)?.before : source.tree.entries.get(path);
      return entry ? [{ ...entry, path }] : [];
    });

    for (const file of (await readFromGit(project, source.tree, entries)).files)
      versions.set(file.path, [...(versions.get(file.path) ?? []), file]);
  }
  return versions;
}
