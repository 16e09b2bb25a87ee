/** Finds the file that an entry of `extends` names. */
import fs from "node:fs";
import path from "node:path";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import { SUBMODULE } from "../git/tree.ts";
import { attempt, UserError } from "../system/errors.ts";
import { installedPackage } from "../system/installed-package.ts";
import { installDependencies } from "../system/package-manager.ts";
import { stepsTo } from "../system/paths.ts";
import { decodeSettings, shellQuote } from "../system/text.ts";
import { packagesRootFor } from "./borrowed-packages.ts";

/** A staged file has a path from the top of the repository. Any other file has an absolute path. */
export interface ConfigText {
  path: string;
  text: string;
}

const MAX_CONFIG_SIZE = 1024 * 1024;

/** `fail` makes an error that points at the entry. */
export async function findExtended(
  repo: Repository,
  index: Index,
  from: string,
  name: string,
  fail: (cause: string, next: string) => UserError,
): Promise<ConfigText> {
  if (/^[a-z][a-z+]+:/i.test(name))
    throw fail(
      `cannot be a URL, as ${name} is`,
      "Publish the config as a package, so that the lock file pins its version.",
    );
  if (/^[/~]/.test(name))
    throw fail(
      `cannot be an absolute path, as ${name} is`,
      "Name a file of the repository, such as ./base.yml.",
    );
  const file = /^\.\.?\//.test(name)
    ? path.join(from, "..", name)
    : inPackage(repo, index, from, name, fail);
  if (/^\.\.(\/|$)/.test(file))
    throw fail(
      `names ${name}, which is outside the repository`,
      "Move the file into it, or make it a package.",
    );

  // A package of the workspace is part of the repository, so its staged text counts.
  const inTree = path.isAbsolute(file) ? path.relative(repo.root, file) : file;
  const stagedText = await index.tree.readSettings(inTree);
  if (stagedText !== undefined) return { path: inTree, text: stagedText };
  if (index.unmerged.includes(inTree))
    throw fail(
      `names ${name}, which has merge conflicts`,
      `Resolve them, and run \`git add ${inTree}\`.`,
    );
  const submodule = stepsTo(inTree).find(
    (step) => index.tree.entries.get(step)?.mode === SUBMODULE,
  );
  // A package in a submodule is read from disk, as any installed package is.
  if (submodule !== undefined && !path.isAbsolute(file))
    throw fail(
      `names ${name}, which is in the submodule ${submodule}`,
      "Only staged files count, and a submodule's files cannot be staged here. Copy the file into this repository, or install the config as a package.",
    );
  const isThere = !!attempt(() => fs.statSync(path.resolve(repo.root, file)).isFile());
  if (isThere && path.isAbsolute(file)) return readConfigFile(repo, file);
  if (isThere)
    throw fail(`names ${name}, which is not staged`, `Run \`git add ${shellQuote(file)}\`.`);
  throw fail(
    `names ${name}, but there is no file ${inTree.startsWith("../") ? file : inTree}`,
    "Correct the name, or add that file.",
  );
}

function inPackage(
  repo: Repository,
  { tree }: Index,
  from: string,
  name: string,
  fail: (cause: string, next: string) => UserError,
): string {
  const [, packageName = "", inside] = /^((?:@[^/]+\/)?[^/]+)(?:\/(.+))?/.exec(name) ?? [];
  const root = packagesRootFor(repo, tree, from);
  const directory = installedPackage(packageName, path.resolve(root, from, ".."));
  // A workspace package of another worktree stands for the same package in this worktree.
  const isOfWorkspace = directory?.startsWith(`${root}/`) && !directory.includes("/node_modules/");
  if (directory)
    return path.join(
      isOfWorkspace ? repo.root + directory.slice(root.length) : directory,
      inside ?? "tidyhook.yml",
    );
  const isFile =
    /\.ya?ml$/.test(packageName) || fs.existsSync(path.resolve(repo.root, from, "..", name));
  const inPnp = fs.existsSync(`${repo.root}/.pnp.cjs`)
    ? " Yarn Plug'n'Play does not put it there: use `nodeLinker: node-modules`."
    : "";
  throw fail(
    `names the package ${packageName}, which is not installed in node_modules`,
    isFile
      ? `For a file, write ./${name}.`
      : `${installDependencies(repo.root)}. Or add ${packageName} to them.${inPnp}`,
  );
}

export function readConfigFile(repo: Repository, file: string): ConfigText {
  const absolute = path.resolve(repo.root, file);
  if ((attempt(() => fs.statSync(absolute))?.size ?? 0) > MAX_CONFIG_SIZE)
    throw new UserError("is over 1 MiB, too large for settings", "Make it smaller.", {
      path: file,
    });
  return { path: file, text: decodeSettings(fs.readFileSync(absolute)) };
}
