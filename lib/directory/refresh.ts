/** Makes the snapshot the project as it would be if only the staged changes had been made. */
import fs from "node:fs";
import * as v from "valibot";
import { loansFor } from "../config/borrowed-packages.ts";
import { PACKAGE_DIRECTORIES } from "../ecosystems/ecosystems.ts";
import { ignoredFiles } from "../git/attributes.ts";
import { changesOnDisk, type Side } from "../git/changes.ts";
import { checkoutSettings } from "../git/checkout-settings.ts";
import { PrivateCheckout } from "../git/private-checkout.ts";
import { factsOf } from "../git/private-repository.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import { SUBMODULE, type Tree } from "../git/tree.ts";
import type { Invocation } from "../invocation.ts";
import { asUserError, attempt } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { allDirectoriesAbove, baseName, onDisk } from "../system/paths.ts";
import { removeAll, type Scratch } from "../system/scratch.ts";
import { readWorkingFile } from "../system/working-file.ts";
import type { LeftOut } from "./advice.ts";
import { temporaryCopy } from "./cache-directory.ts";
import { isBelowLink } from "./files.ts";
import { discard, lockSnapshot } from "./home.ts";
import { IgnoredPlan } from "./ignored-plan.ts";
import { removeLeftovers } from "./leftovers.ts";
import { collidingPaths, ignoresCase, isAnyRespelled } from "./letter-case.ts";
import { type Placed, Placer } from "./placer.ts";
import { linkSurroundings } from "./surroundings.ts";

/** What a snapshot is made from. */
export interface SnapshotSource {
  invocation: Invocation;
  repo: Repository;
  scratch: Scratch;
  index: Index;
  side: Side;
  tree: Tree;
}

export interface Refreshed {
  top: string;
  checkout: PrivateCheckout;
  /** The ignored files and directories that the snapshot lacks, each with its reason. */
  leftOut: LeftOut[];
  /** For `check` and `fix`: the files that were taken from disk, as they have unstaged edits. */
  edited: string[];
  /** The copies of ignored files, and the links, by the absolute paths of the real ones. */
  placed: Placed;
  /** The tracked paths that differ from another path only by case, and so share a file in the snapshot. */
  colliding: ReadonlySet<string>;
}

const manifestSchema = v.object({
  version: v.literal(2),
  root: v.string(),
  /**
   * A hash of the checkout settings. Git does not check a file out again when only the settings have changed.
   */
  checkoutSettings: v.string(),
  placed: v.record(v.string(), v.string()),
  /** The tracked directories, on a disk that ignores case. */
  directories: v.optional(v.array(v.string())),
});

type Manifest = v.InferOutput<typeof manifestSchema>;

export async function refreshSnapshot(source: SnapshotSource): Promise<Refreshed> {
  const { invocation, repo, tree } = source;
  const state = (await lockSnapshot(invocation)) ?? `${await temporaryCopy(invocation)}/state`;
  const manifest = {
    version: 2,
    root: repo.root,
    checkoutSettings: await checkoutSettings(repo, tree),
  } as const;
  const placed = takeManifest(state, manifest, tree);
  if (placed) {
    try {
      return await refresh(source, state, { ...manifest, placed });
    } catch (error) {
      asUserError(error); // Rethrows a bug. Anything else may be damage, so it gets a second try.
    }
  }
  discard(state);
  return refresh(source, state, { ...manifest, placed: {} });
}

/** Reads and removes the manifest. Only a refresh that completes writes the manifest again. */
function takeManifest(
  state: string,
  { root, checkoutSettings }: Omit<Manifest, "placed">,
  tree: Tree,
): Placed | undefined {
  const text = readText(`${state}/manifest.json`);
  removeAll(`${state}/manifest.json`);
  const parsed = readJson(text, manifestSchema);
  if (parsed?.directories && isAnyRespelled(parsed.directories, directoriesOf(tree)))
    return undefined;
  // If a tool has put a link in place of the top, the checkout would write through it.
  const top = `${state}/files${root}`;
  const isWhole = attempt(() => fs.realpathSync(top)) === top && fs.existsSync(`${state}/index`);
  return parsed?.root === root && parsed.checkoutSettings === checkoutSettings && isWhole
    ? parsed.placed
    : undefined;
}

const directoriesOf = (tree: Tree): string[] => [...allDirectoriesAbove(tree.entries.values())];

async function refresh(
  source: SnapshotSource,
  state: string,
  manifest: Manifest,
): Promise<Refreshed> {
  const before = manifest.placed;
  const { repo, scratch, index, side, tree } = source;
  const base = `${state}/files`;
  const top = base + repo.root;
  const commit = typeof side === "object" ? side.commit : undefined;
  const checkout = new PrivateCheckout(repo, top, state);
  const placer = new Placer(
    base,
    repo.root,
    (file) => file.startsWith(`${repo.root}/`) && tree.has(file.slice(repo.root.length + 1)),
  );
  fs.mkdirSync(top, { recursive: true });
  checkout.clearObjects();

  const [treeId, plan, facts] = await allFinished([
    commit ?? checkout.stagedTree(index, scratch),
    takePlan(repo, tree),
    factsOf(repo, commit),
  ]);
  placer.removeStale(before, plan.placements);
  fs.mkdirSync(top, { recursive: true });
  await allFinished([
    checkout.reset(treeId),
    // Git has started by the next turn of the loop, so this work costs no time of its own.
    new Promise(setImmediate).then(() => {
      linkSurroundings(base, repo.root, "all");
      checkout.createRepository(facts);
    }),
  ]);
  const isCaseIgnored = ignoresCase(state);
  // A placed file is never a leftover, whether git lists the file or not.
  const [untracked, { placed, hasCopied }] = await allFinished([
    checkout.untracked(isCaseIgnored),
    new Promise(setImmediate).then(() => placer.place(plan.placements, before)),
  ]);
  removeLeftovers({
    untracked: [...untracked, ...inSubmodules(top, tree)].map(
      (path) => `${top}/${path.replace(/\/$/, "")}`,
    ),
    placed: Object.keys(placed).map((file) => base + file),
    hasPlacedChanged: hasCopied || Object.keys(before).some((file) => !(file in placed)),
    lastWritten: (start, ending) =>
      tree
        .endingIn(ending)
        .filter(({ path }) => baseName(path).startsWith(start))
        .reduce(
          (time, { path }) =>
            Math.max(time, attempt(() => fs.statSync(onDisk(top, path)).mtimeMs) ?? 0),
          0,
        ),
  });
  checkout.publishIndex();

  const edited = side === "working" ? await copyEdits(repo, index, top) : [];
  const directories = isCaseIgnored ? directoriesOf(tree) : undefined;
  fs.writeFileSync(`${state}/manifest.json`, JSON.stringify({ ...manifest, placed, directories }));
  const colliding = collidingPaths(isCaseIgnored ? tree.paths() : []);
  return { top, checkout, leftOut: plan.leftOut, edited, placed, colliding };
}

/** `Promise.all`, but a failure waits for the rest, so that nothing still writes at the second try. */
async function allFinished<T extends readonly unknown[] | []>(
  jobs: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}

const earlyPlans = new WeakMap<Tree, Promise<IgnoredPlan>>();

/** For a caller that needs to know what the snapshot will have. The next refresh reuses this plan. */
export function planAhead(repo: Repository, tree: Tree): Promise<IgnoredPlan> {
  const plan = planIgnored(repo, tree);
  earlyPlans.set(tree, plan);
  return plan;
}

function takePlan(repo: Repository, tree: Tree): Promise<IgnoredPlan> {
  const plan = earlyPlans.get(tree) ?? planIgnored(repo, tree);
  earlyPlans.delete(tree);
  return plan;
}

async function planIgnored(repo: Repository, tree: Tree): Promise<IgnoredPlan> {
  const plan = new IgnoredPlan(repo.root, true);
  const ignored = new Set(await ignoredFiles(repo, PACKAGE_DIRECTORIES));
  // Git also lists an untracked directory that has only ignored files, in addition to the files.
  const parents = allDirectoriesAbove(Array.from(ignored, (path) => ({ path })));
  for (const path of ignored) if (!parents.has(`${path}/`)) plan.add(`${repo.root}/${path}`);
  for (const loan of loansFor(repo, tree))
    plan.addBorrowed(loan, allDirectoriesAbove(tree.endingIn("package.json")));
  plan.addPackagesAbove();
  for (const path of submodulesOf(tree)) plan.addSubmodule(`${repo.root}/${path}`);
  plan.copyNeededPackages(() => tree.paths());
  return plan;
}

function submodulesOf(tree: Tree): string[] {
  const entries = tree.has(".gitmodules") ? [...tree.entries.values()] : [];
  return entries.filter(({ mode }) => mode === SUBMODULE).map(({ path }) => path);
}

/** Git lists no untracked files inside a submodule. */
function inSubmodules(top: string, tree: Tree): string[] {
  return submodulesOf(tree)
    .flatMap((path) => namesInDirectory(onDisk(top, path)).map((name) => `${path}/${name}`))
    .filter((path) => !isBelowLink(top, path));
}

async function copyEdits(
  repo: Repository,
  { unmerged, intended }: Index,
  top: string,
): Promise<string[]> {
  const changed = (await changesOnDisk(repo)).map(({ path }) => path);
  const copied: string[] = [];
  // Sorted, so that a link is in place before the paths below it are looked at.
  for (const path of [...new Set([...changed, ...unmerged, ...intended])].sort()) {
    if (isBelowLink(top, path)) continue;
    copied.push(path);
    removeAll(onDisk(top, path));
    const target = attempt(() => fs.readlinkSync(onDisk(repo.root, path), "buffer"));
    if (target) attempt(() => fs.symlinkSync(target, onDisk(top, path)));
    else if (readWorkingFile(repo.root, path, 0) !== "special")
      attempt(() => fs.cpSync(`${repo.root}/${path}`, `${top}/${path}`));
  }
  return copied;
}
