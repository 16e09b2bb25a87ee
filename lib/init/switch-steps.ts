/** What a team has to change so that its old hook manager does not take the hooks back. */
import type { Repository } from "../git/repository.ts";
import type { HookOwners } from "../install/hook-owners.ts";
import { MANAGERS } from "../install/managers.ts";
import type { ConfiguredManager } from "../install/old-managers.ts";
import { packageManagerOf } from "../system/package-manager.ts";
import { baseName } from "../system/paths.ts";
import { firstFew, shellQuote } from "../system/text.ts";
import { expandScript } from "./as-own-tool.ts";
import { hooksAmongScripts } from "./from/husky-scripts.ts";
import { callsProgram, scriptsOfHooks, starts } from "./hook-scripts.ts";
import { editedScripts, installingScript, type ManifestEdit } from "./manifest-edits.ts";
import { type OtherUser, type Script, scriptsWith, usersOf } from "./other-users.ts";
import { asData, type Data, type ProjectFiles } from "./project-files.ts";
import type { Translation } from "./task.ts";

export interface Switch {
  edits: ManifestEdit[];
  removedFiles: string[];
  /** The command that removes the old packages. */
  removal?: string;
  /** What stays, and for which file. */
  kept: string[];
  /** The config of a manager stays, so `install` does not take its hooks for leftovers. */
  needsForce: boolean;
  /** A script of package.json will install the hooks in each clone. */
  reachesTeammates: boolean;
}

/** A hook manager, or a program such as lint-staged that its hooks call. */
interface OldProgram {
  name: string;
  files: string[];
  keys: ManifestEdit[];
  /** The new config still calls it. */
  isCalled: boolean;
}

export async function planSwitch(
  repo: Repository,
  projectFiles: ProjectFiles,
  { all: managers, managers: owners }: HookOwners,
  translations: readonly Translation[],
): Promise<Switch> {
  const path = `${projectFiles.prefix}package.json`;
  const manifest = await projectFiles.readData(path);
  const packageManager = packageManagerOf(projectFiles.root, projectFiles.prefix);
  const called = translations.flatMap(({ tasks }) =>
    tasks.map(({ words }) => expandScript(words, manifest ?? {})),
  );
  const programs = oldPrograms(path, manifest, managers, translations, called);
  // With no config and no script that installs it, husky is not among the managers.
  if (
    (await hooksAmongScripts(projectFiles)).length > 0 &&
    !programs.some(({ name }) => name === "husky")
  )
    programs.unshift({ name: "husky", files: [], keys: [], isCalled: false });
  const installing = manifest && installingScript(manifest, packageManager);
  const scripts = manifest
    ? editedScripts(manifest, managers, installing)
    : new Map<string, string>();

  const oldFiles = programs.flatMap(({ files }) => files);
  const gone = programs.filter(({ name, isCalled }) => name.endsWith("-staged") && !isCalled);
  const hookScripts = await scriptsOfHooks(projectFiles, managers, translations, gone);
  const words = [
    ...programs.map(({ name }) => name),
    "pre_commit",
    "prek",
    ...oldFiles,
    ...hookScripts,
  ];
  const others = (await scriptsWith(repo, projectFiles, programs.length > 0 ? words : []))
    .filter((script) => !oldFiles.includes(script.path))
    .map((script) => {
      const edited = script.path === path ? scripts.get(script.name ?? "") : undefined;
      return edited === undefined ? script : { ...script, lines: [edited] };
    });
  // husky's scripts come first, as they may start the others.
  const isLeft = (each: Script): boolean =>
    each.path !== path || scripts.get(each.name ?? "") !== "";
  for (const name of hookScripts)
    if (!others.filter(isLeft).some(starts(name))) scripts.set(name, "");
  const remaining = others.filter(isLeft);

  const plan: Switch = {
    edits: Array.from(scripts, ([name, line]) => ({
      path,
      keys: ["scripts", name],
      value: line || undefined,
    })),
    removedFiles: [],
    kept: [],
    needsForce: false,
    reachesTeammates: !!installing,
  };
  const dependencies = { ...asData(manifest?.dependencies), ...asData(manifest?.devDependencies) };
  const unused: string[] = [];
  for (const { name, files, keys, isCalled } of programs) {
    const packages = packagesOf(name).filter((each) => each in dependencies);
    const { installer, scripts: own = [] } = managers.find((each) => each.name === name) ?? {};
    const uncut = own.filter(([script, line]) => installer?.test(scripts.get(script) ?? line));
    const users = [
      ...uncut.map(([script]) => ({ path, name: script, isInstaller: true })),
      ...usersOf(remaining, name, files).filter((user) => !isCalled || user.isInstaller),
    ];
    const [installers, runners] = [true, false].map((is) =>
      users.filter(({ isInstaller }) => isInstaller === is),
    ) as [OtherUser[], OtherUser[]];
    const isConfigKept = isCalled || runners.length > 0;
    const owner = owners.find((manager) => manager.name === name && !manager.runsDirectly);
    plan.needsForce ||= !!owner && (isConfigKept || owner.files.length > files.length);
    if (!isConfigKept) {
      plan.edits.push(...keys);
      plan.removedFiles.push(...files);
    }
    if (!isCalled && users.length === 0) unused.push(...packages);
    if (runners.length > 0 && files.length + keys.length + packages.length > 0)
      plan.kept.push(
        `${name} and its config stay, for ${listed(runners)}. \`tidyhook check\` can take its place there.`,
      );
    if (installers.length > 0)
      plan.kept.push(
        `${name}'s hooks are still installed by ${listed(installers)}. Put \`tidyhook install\` in the place of that call${packages.length > 0 && !isConfigKept ? `, and only then remove ${packages.join(" ")}` : ""}.`,
      );
  }
  if (unused.length > 0)
    plan.removal = `${packageManager.remove} ${[...new Set(unused)].join(" ")}`;
  return { ...plan, removedFiles: [...new Set(plan.removedFiles)] };
}

function oldPrograms(
  manifestPath: string,
  manifest: Data | undefined,
  managers: readonly ConfiguredManager[],
  translations: readonly Translation[],
  called: readonly string[],
): OldProgram[] {
  const isNeeded = (file: string): boolean =>
    called.some((line) =>
      line.split(/[\s"';&|]+/).some((word) => word.replace(/^\.\//, "") === file),
    ) ||
    translations.some((each) => each.source === file && (each.isStillNeeded || each.isPrivate));
  const names = new Set([
    ...translations.flatMap(({ program }) => program ?? []),
    ...(managers.length > 0 && manifest?.["lint-staged"] ? ["lint-staged"] : []),
  ]);
  const ofCalls = Array.from(names, (name): OldProgram => {
    const sources = translations
      .filter(({ program }) => program === name)
      .map(({ source }) => source);
    const all = [...new Set([...sources, ...(manifest?.[name] ? [manifestPath] : [])])];
    return {
      name,
      // Vite's config has more in it than `staged`.
      files: all.filter((file) => /-?staged/.test(baseName(file)) && !isNeeded(file)),
      keys: all
        .filter((file) => baseName(file) === "package.json")
        .map((path) => ({ path, keys: [name] })),
      isCalled: called.some((line) => callsProgram(line, name)),
    };
  });
  const ofManagers = managers.map(({ name, files, key }) => ({
    name,
    files: files.filter((file) => !isNeeded(file)),
    keys: key ? [{ path: manifestPath, keys: [key] }] : [],
    isCalled: translations.some(
      ({ source, isStillNeeded }) => isStillNeeded && files.includes(source),
    ),
  }));
  return [...ofManagers, ...ofCalls];
}

const packagesOf = (name: string): string[] =>
  [name, MANAGERS.find((manager) => manager.name === name)?.otherPackage ?? []].flat();

const listed = (users: readonly OtherUser[]): string =>
  firstFew([
    ...new Set(users.map(({ path, name }) => (name ? `the script "${name}" of ${path}` : path))),
  ]);

/** The steps for a person, in the order in which they work. */
export function stepsOf({ edits, removedFiles, removal }: Switch): string[] {
  const ofEdits = edits.map(({ path, keys: [key = "", script], value }) => {
    if (script === undefined) return `In ${path}, remove the key "${key}".`;
    return value === undefined
      ? `In ${path}, remove the script "${script}".`
      : `In ${path}, set the script "${script}": ${JSON.stringify(value)}`;
  });
  return [
    ...ofEdits,
    ...(removedFiles.length > 0 ? [`Run: git rm ${removedFiles.map(shellQuote).join(" ")}`] : []),
    ...(removal ? [`Run: ${removal}`] : []),
  ];
}
