/** A temp directory with a tool's files and the settings above them, for a tool that reads nothing else. */
import fs from "node:fs";
import { loansFor } from "../config/borrowed-packages.ts";
import { PACKAGE_DIRECTORIES } from "../ecosystems/ecosystems.ts";
import { ignoredAmong } from "../git/attributes.ts";
import { checkOutEntries } from "../git/tree.ts";
import { mayBeSettings } from "../ecosystems/file-kinds.ts";
import { childrenOf } from "../system/optional-files.ts";
import { allDirectoriesAbove, directoryOf, onDisk } from "../system/paths.ts";
import type { PartialCopyRequest, Work } from "../tool/tool.ts";
import { adviceFor, type LeftOut } from "./advice.ts";
import { temporaryCopy } from "./cache-directory.ts";
import { watchGivenFiles, writeFiles } from "./files.ts";
import { IgnoredPlan } from "./ignored-plan.ts";
import { type Call, type CallEnd, resultOf } from "./place.ts";
import { Placer } from "./placer.ts";
import type { SnapshotSource } from "./refresh.ts";
import { linkSurroundings } from "./surroundings.ts";

export async function runInPartialCopy<T>(
  source: SnapshotSource,
  call: Call<PartialCopyRequest>,
  work: Work<T>,
): Promise<CallEnd<T>> {
  const top = await makePartialCopy(source, call);
  const given = new Set(call.request.files.map(({ path }) => path));
  const leftOut = (): LeftOut[] =>
    source.index.tree
      .paths()
      .filter(
        (path) => !given.has(path) && !mayBeSettings(path) && !call.request.also?.includes(path),
      )
      .map((path) => ({ path, reason: "not one of the tool's files" }));
  const advice = adviceFor(source.invocation, call.step, { top, leftOut, remedy: "tree" });
  const editsOfGivenFiles = watchGivenFiles(top, call, source.scratch);
  const result = await resultOf(() => work({ top, kind: "partial", advice }));
  return { result, edits: editsOfGivenFiles() };
}

async function makePartialCopy(
  { invocation, repo, scratch, index }: SnapshotSource,
  { request, states, newEntries }: Call<PartialCopyRequest>,
): Promise<string> {
  const { files, also = [], omit, needsPackages } = request;
  const staged = index.tree.with(newEntries);
  const base = `${await temporaryCopy(invocation)}/files`;
  const top = base + repo.root;
  // Many tools look for their settings in parent directories, until they find a `.git`.
  fs.mkdirSync(`${top}/.git`, { recursive: true });
  linkSurroundings(base, repo.root, "settings");

  const directories = allDirectoriesAbove(files);
  const isWanted = (path: string): boolean => mayBeSettings(path) && !omit?.test(path);
  const settings = [...staged.entries.values()].filter(
    ({ path }) => also.includes(path) || (directories.has(directoryOf(path)) && isWanted(path)),
  );
  const targets = await Promise.all(
    settings.map(({ path }) => staged.follow(path).catch(() => undefined)),
  );
  const untracked = [...directories]
    .flatMap((directory) =>
      childrenOf(onDisk(repo.root, directory))
        .filter((child) =>
          child.isDirectory()
            ? needsPackages && child.name === "local"
            : child.name !== ".git" && isWanted(child.name),
        )
        .map(({ name }) => directory + name),
    )
    .filter((path) => !staged.has(path));
  const entries = [...settings, ...targets.filter((entry) => entry !== undefined)];
  const [ignored] = await Promise.all([
    ignoredAmong(repo, untracked),
    checkOutEntries(
      repo,
      entries.filter(({ content }) => !content),
      top,
      scratch,
    ),
  ]);
  const written = new Set(
    [...files, ...entries.filter(({ content }) => content)].map(({ path }) => path),
  );
  writeFiles(top, new Map([...states].filter(([path]) => written.has(path))));

  const plan = new IgnoredPlan(repo.root, false);
  const packages = [...directories].flatMap((directory) =>
    PACKAGE_DIRECTORIES.map((name) => directory + name),
  );
  for (const path of [...ignored, ...(needsPackages ? packages : [])])
    plan.add(`${repo.root}/${path}`);
  for (const loan of needsPackages ? loansFor(repo, index.tree) : [])
    plan.addBorrowed(loan, directories);
  if (needsPackages) plan.addPackagesAbove();
  const isTracked = (file: string): boolean => {
    const path = file.slice(repo.root.length + 1);
    return written.has(path) || staged.has(path);
  };
  new Placer(base, repo.root, isTracked).place(plan.placements);
  return top;
}
