/** What the index, the disk and a commit share: their versions are the changed files of one tree. */
import { type Change, changesSince } from "../git/changes.ts";
import type { Entry } from "../git/tree.ts";
import { readFromGit } from "../pipeline/read/from-git.ts";
import { readInView } from "../pipeline/read/in-view.ts";
import type { Version } from "../pipeline/read/version.ts";
import type { ChangeSet, Source, View } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import { once } from "../system/once.ts";

export function treeSource(project: Project, view: View, change: ChangeSet): Source {
  const sinceEachBase = once(() =>
    Promise.all(
      change.bases.map(async (commit) => {
        const changes = await changesSince(project.repo, commit, view.side, ["-M"]);
        return new Map(changes.map((each): [string, Change] => [each.path, each]));
      }),
    ),
  );
  return {
    view,
    change,
    versions: () => readInView(project, view, change.files),

    // A file that has been renamed is compared with what it was under its old name.
    async basesOf(versions) {
      const bases = new Map(versions.map(({ path }): [string, Version[]] => [path, []]));
      for (const changes of versions.length > 0 ? await sinceEachBase() : []) {
        const entries = [...bases.keys()].flatMap((path): Entry[] => {
          const entry = changes.has(path) ? changes.get(path)?.before : view.tree.entries.get(path);
          return entry ? [{ ...entry, path }] : [];
        });
        for (const file of (await readFromGit(project, view.tree, entries)).files)
          bases.get(file.path)?.push(file);
      }
      return new Map(versions.map((version) => [version, bases.get(version.path) ?? []]));
    },
  };
}
