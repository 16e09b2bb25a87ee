/** A commit that the changes are compared with, as the difference between its files and those of the run. */
import { configuredWords } from "../../config/options.ts";
import { MAX_OUTPUT } from "../../exec/environment.ts";
import { filesNamedIn } from "../../exec/commands/named-files.ts";
import { changesSince } from "../../git/changes.ts";
import { isFile, Tree } from "../../git/tree.ts";
import type { Step } from "../../project/steps.ts";
import { toolSettingsAmong } from "../../project/tool-settings.ts";
import { byPath, differs, type Draft, draftOf, type Drafts } from "../draft.ts";
import { readFromGit } from "../read/from-git.ts";
import { withAttributes } from "../read/text-files.ts";
import { absentVersion, type Version } from "../read/version.ts";
import type { Workspace } from "../source.ts";

export interface Base {
  /** The base's tree, with today's settings files. */
  tree: Tree;
  /** A symlink or a submodule that differs. The run's copy cannot be made into such a base. */
  changedLink?: string;
  /**
   * A file's path in the base. Undefined for a file that the base lacks, and for settings that have changed.
   */
  oldPathOf(path: string): string | undefined;
  /** The drafts that turn the run's copy into the base. Settings files are left out. */
  drafts(): Promise<Map<string, Draft>>;
  /** Reads files from the base, settings files too. `paths` are the paths in the base. */
  read(paths: readonly string[]): Promise<Version[]>;
}

export async function openBase(
  { project, source }: Workspace,
  { options }: Step,
  commit: string,
  today: Drafts,
): Promise<Base> {
  const { repo, scratch } = project;
  const { view } = source;
  const [tree, changes] = await Promise.all([
    Tree.ofCommit(repo, commit),
    changesSince(repo, commit, view.side, ["-M"]),
  ]);
  const oldPaths = new Map(changes.map(({ path, before }) => [path, before?.path]));
  const paths = [
    ...new Set([
      ...changes.flatMap(({ path, before }) => [path, before?.path ?? path]),
      // Git does not list untracked files, nor what the fixers have changed.
      ...[...today.values()]
        .filter((draft) => differs(draft) || !tree.has(draft.path))
        .map(({ path }) => path),
    ]),
  ];
  // Of the files that a command names, only its script is a setting. The command checks the other files.
  const [program = "", script = ""] = configuredWords(options);
  const started = /^((ba|z)?sh|node|python3?|perl|ruby)$/.test(program) ? script : program;
  const settings = new Set([
    ...(await toolSettingsAmong(project, paths)),
    ...filesNamedIn([started], view.tree, options.cwd),
  ]);
  const reader = { repo, scratch, maxFileSize: MAX_OUTPUT, takesBinary: true };
  const read = async (some: readonly string[]): Promise<Version[]> =>
    (
      await readFromGit(
        reader,
        tree,
        some.flatMap((path) => tree.entries.get(path) ?? []),
      )
    ).files;
  const isPlain = (path: string): boolean =>
    [tree, view.tree]
      .map(({ entries }) => entries.get(path))
      .every((entry) => !entry || isFile(entry));

  return {
    tree: tree.with(new Map(Array.from(settings, (path) => [path, view.tree.entries.get(path)]))),
    changedLink: paths.find((path) => tree.has(path) && !isPlain(path)),
    oldPathOf(path) {
      if (settings.has(path) && paths.includes(path)) return undefined;
      return oldPaths.has(path) ? oldPaths.get(path) : tree.has(path) ? path : undefined;
    },
    read,
    async drafts() {
      const plain = paths.filter((path) => !settings.has(path) && isPlain(path));
      const added = await withAttributes(
        repo,
        plain.filter((path) => !tree.has(path)).map((path) => ({ path })),
      );
      const versions = [
        ...(await read(plain)),
        ...added.map((file) => absentVersion(project, file)),
      ];
      return byPath(versions.map((version) => draftOf(version)));
    },
  };
}
