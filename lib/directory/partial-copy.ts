/** A temp directory with a tool's files and the settings above them, for a tool that reads no more. */
import fs from "node:fs";
import { ignoredAmong } from "../git/attributes.ts";
import { checkOutEntries } from "../git/tree.ts";
import { attempt } from "../system/errors.ts";
import { allDirectoriesAbove, directoryOf, onDisk } from "../system/paths.ts";
import type { PartialCopyRequest } from "../tool/tool.ts";
import { temporaryCopy } from "./cache-directory.ts";
import { isSettingsFile, writeFiles } from "./files.ts";
import { IgnoredPlan, PACKAGE_DIRECTORIES } from "./ignored-plan.ts";
import { Placer } from "./placer.ts";
import type { SnapshotSource } from "./refresh.ts";
import { linkSurroundings } from "./surroundings.ts";

export async function makePartialCopy(
  { invocation, repo, scratch, index, tree }: SnapshotSource,
  { files, also = [], omit, needsPackages }: PartialCopyRequest,
): Promise<string> {
  const base = `${temporaryCopy(invocation)}/files`;
  const top = base + repo.root;
  // Many tools look upwards for their settings until they meet this.
  fs.mkdirSync(`${top}/.git`, { recursive: true });
  linkSurroundings(base, repo.root, "settings");

  const directories = allDirectoriesAbove(files);
  const isWanted = (path: string): boolean => isSettingsFile(path) && !omit?.test(path);
  const settings = [...index.tree.entries.values()].filter(
    ({ path }) => also.includes(path) || (directories.has(directoryOf(path)) && isWanted(path)),
  );
  const targets = await Promise.all(
    settings.map(({ path }) => index.tree.follow(path).catch(() => undefined)),
  );
  const untracked = [...directories]
    .flatMap((directory) =>
      (attempt(() => fs.readdirSync(onDisk(repo.root, directory), { withFileTypes: true })) ?? [])
        .filter((child) =>
          child.isDirectory()
            ? needsPackages && child.name === "local"
            : child.name !== ".git" && isWanted(child.name),
        )
        .map(({ name }) => directory + name),
    )
    .filter((path) => !index.tree.has(path));
  const [ignored] = await Promise.all([
    ignoredAmong(repo, untracked),
    checkOutEntries(
      repo,
      [...settings, ...targets.filter((entry) => entry !== undefined)],
      top,
      scratch,
    ),
  ]);
  writeFiles(top, tree, files);

  const plan = new IgnoredPlan(repo.root, false);
  const packages = [...directories].flatMap((directory) =>
    PACKAGE_DIRECTORIES.map((name) => directory + name),
  );
  for (const path of [...ignored, ...(needsPackages ? packages : [])])
    plan.add(`${repo.root}/${path}`);
  if (needsPackages) plan.addPackagesAbove();
  const given = new Set(files.map(({ path }) => path));
  const isTracked = (file: string): boolean => {
    const path = file.slice(repo.root.length + 1);
    return given.has(path) || index.tree.has(path);
  };
  new Placer(base, repo.root, isTracked).place(plan.placements);
  return top;
}
