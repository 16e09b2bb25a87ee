/** The files that `init --yes` changes beside the config. */
import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import { readAttributes } from "../git/attributes.ts";
import type { Index } from "../git/read-index.ts";
import type { Repository } from "../git/repository.ts";
import type { Tree } from "../git/tree.ts";
import { UserError } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { readText } from "../system/optional-files.ts";
import { LOCK_FILES } from "../system/package-manager.ts";
import { baseName, directoriesAbove, directoryOf } from "../system/paths.ts";
import { type ManifestEdit, scriptsOf, withEdits } from "./manifest-edits.ts";
import type { PlannedFile } from "./plan.ts";
import { asData, type ProjectFiles } from "./project-files.ts";
import type { Switch } from "./switch-steps.ts";

/** How package.json lists tidyhook. */
interface OwnDependency extends Required<ManifestEdit> {
  /** From the top, if it is a file of the project. */
  tarball?: string;
}

export async function ownDependency(
  projectFiles: ProjectFiles,
): Promise<OwnDependency | undefined> {
  const { prefix } = projectFiles;
  const path = `${prefix}package.json`;
  const manifest = await projectFiles.readData(path);
  for (const key of ["devDependencies", "dependencies", "optionalDependencies"]) {
    const value = asData(manifest?.[key])?.tidyhook;
    if (typeof value !== "string") continue;
    const file = posix.join(prefix, value.replace(/^file:/, ""));
    const isOwn = /^(?!\.\.\/|\/).*\.tgz$/.test(file) && projectFiles.has(file);
    return { path, keys: [key, "tidyhook"], value, tarball: isOwn ? file : undefined };
  }
  return undefined;
}

/** Under `* text eol=lf`, git takes the CR out of each CR LF in a tarball too. */
export async function tarballAtRisk(
  repo: Repository,
  projectFiles: ProjectFiles,
): Promise<string | undefined> {
  const { tarball } = (await ownDependency(projectFiles)) ?? {};
  if (!tarball) return undefined;
  const { text, eol } = (await readAttributes(repo, [tarball])).get(tarball) ?? {};
  return text === "set" || (text === undefined && eol) ? tarball : undefined;
}

export async function switchFiles(
  repo: Repository,
  projectFiles: ProjectFiles,
  { tree }: Index,
  { edits, removedFiles }: Switch,
): Promise<PlannedFile[]> {
  /** Makes one change to the working file and to the staged text, so that unstaged edits stay unstaged. */
  async function edited(
    path: string,
    purpose: string,
    edit: (text: string) => string,
    editStaged = edit,
  ): Promise<PlannedFile> {
    const oldText = await projectFiles.read(path);
    const staged = tree.has(path) ? await tree.readSettings(path) : undefined;
    const file = { path, purpose, oldText, text: edit(oldText) };
    const stagedText = staged === undefined ? file.text : editStaged(staged);
    return isSame(file.text, stagedText) ? file : { ...file, stagedText };
  }

  const own = await ownDependency(projectFiles);
  const files: PlannedFile[] = [];
  for (const path of new Set([...edits, ...(own ? [own] : [])].map((each) => each.path))) {
    const ofFile = edits.filter((each) => each.path === path);
    await assertStaged(projectFiles, tree, path, ofFile);
    const ofIndex = own?.path === path ? [...ofFile, own] : ofFile;
    const purpose = ofFile.map(
      ({ keys, value }) => `${value ? "sets" : "removes"} ${keys.join(".")}`,
    );
    files.push(
      await edited(
        path,
        purpose.join(", ") || "lists tidyhook",
        (text) => withEdits(text, ofFile),
        (text) => withEdits(text, ofIndex),
      ),
    );
  }
  // With other new dependencies in package.json, the lock file has more than tidyhook.
  if (own && files.every(({ stagedText }) => stagedText === undefined))
    for (const above of directoriesAbove(projectFiles.prefix))
      for (const path of LOCK_FILES.map((name) => above + name))
        if (await hasNewlyLocked(repo, projectFiles, tree, path, own))
          files.push({ path, purpose: "locks tidyhook" });

  if (own?.tarball) {
    const line = `${baseName(own.tarball).replace(/-\d[\d.]*\.tgz$/, "-*.tgz")} binary`;
    const mark = (text: string): string =>
      text.split(/\r?\n/).includes(line) ? text : `${text.replace(/[^\n]$/, "$&\n")}${line}\n`;
    files.push(
      await edited(
        `${directoryOf(own.tarball)}.gitattributes`,
        "marks the tarball as binary",
        mark,
      ),
      { path: own.tarball, purpose: "gives everyone the same tidyhook" },
    );
  }
  const removed = removedFiles.map((path) => ({
    path,
    isRemoved: true,
    purpose: "was part of the old hooks",
  }));
  return [...files, ...removed];
}

/** A script's new text is made from the working file's, and would carry unstaged work into the index. */
async function assertStaged(
  projectFiles: ProjectFiles,
  tree: Tree,
  path: string,
  edits: readonly ManifestEdit[],
): Promise<void> {
  if (!tree.has(path)) return;
  const staged = scriptsOf(asData(readJson(await tree.readSettings(path), v.unknown())));
  const onDisk = scriptsOf(await projectFiles.readData(path));
  for (const {
    keys: [key, name = ""],
  } of edits)
    if (key === "scripts" && staged.get(name) !== onDisk.get(name))
      throw new UserError(
        `has unstaged edits to the script "${name}", so nothing was changed`,
        "Stage those edits or take them back, and run init again.",
        { path },
      );
}

/** Whether a lock file has this tidyhook on disk, and not yet in the index. */
async function hasNewlyLocked(
  repo: Repository,
  projectFiles: ProjectFiles,
  tree: Tree,
  path: string,
  { tarball }: OwnDependency,
): Promise<boolean> {
  const name = tarball ? baseName(tarball) : "tidyhook";
  if (!readText(`${repo.root}/${path}`)?.includes(name)) return false;
  if (!tree.has(path)) return projectFiles.isUntracked(path);
  const search = ["--literal-pathspecs", "grep", "--cached", "-qF", "-e", name, "--", path];
  return (await repo.run(search, { accept: () => true })).code !== 0;
}

/** A package manager sorts the dependencies, and git may change the line endings. */
function isSame(text: string, other: string): boolean {
  const [one, two] = [text, other].map(
    (each) => readJson(each, v.unknown()) ?? each.replaceAll("\r\n", "\n"),
  );
  return isDeepStrictEqual(one, two);
}
