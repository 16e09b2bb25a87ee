/** Whether a hook manager's config is one that ran. Projects keep the configs of managers that they have left. */
import fs from "node:fs";
import * as v from "valibot";
import { OLD_HUSKY_FILES } from "../../install/managers.ts";
import type { ConfiguredManager } from "../../install/old-managers.ts";
import { attempt } from "../../system/errors.ts";
import { readJson } from "../../system/json.ts";
import { readText } from "../../system/optional-files.ts";
import { baseName, directoriesAbove, onDisk } from "../../system/paths.ts";
import { asData, asStrings, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";
import { findProgram } from "./installed.ts";

/** What was found for one hook manager. */
export interface ManagerConfig {
  manager: string;
  translation: Translation;
}

const PACKAGES: Readonly<Record<string, readonly string[]>> = {
  husky: ["husky"],
  "simple-git-hooks": ["simple-git-hooks"],
  yorkie: ["yorkie", "@vue/cli-service"],
  lefthook: [
    "lefthook",
    "@evilmartians/lefthook",
    "@evilmartians/lefthook-installer",
    "@arkweid/lefthook",
  ],
  "Vite+": ["vite-plus"],
};
/** Where a project may ask for lefthook, which is not only an npm package. */
const TOOL_LISTS =
  /^(\.?mise\.toml|\.tool-versions|Gemfile|Brewfile|go\.mod|pyproject\.toml|requirements.*\.txt|(flake|devenv|shell)\.nix|devbox\.json|aqua\.ya?ml|Makefile|[Jj]ustfile)$/;

/** The translations, with only a word on each config that did not run. */
export async function onlyInUse(
  projectFiles: ProjectFiles,
  configs: readonly ManagerConfig[],
  managers: readonly ConfiguredManager[],
): Promise<Translation[]> {
  const present: string[] = [];
  for (const [name, packages] of Object.entries(PACKAGES))
    if (await hasPackage(projectFiles, packages)) present.push(name);
  // These two come with packages that do much else, so they count only with a config of their own.
  const other = present.find(
    (name) => !/^(Vite\+|yorkie)$/.test(name) || configs.some(({ manager }) => manager === name),
  );
  const husky = managers.find(({ name }) => name === "husky");
  const major = await majorVersion(projectFiles, "husky");
  // Only husky 5 and later have to be started by a script.
  const isNewHusky = major === undefined ? !!husky?.scripts.length : major >= 5;
  // Under husky 5 to 8, git starts the hook files itself.
  if (isNewHusky && major !== undefined && major < 9)
    for (const { translation } of configs)
      if (husky?.hookFiles.includes(translation.source)) noteIfIgnored(projectFiles, translation);

  async function whyIdle({
    manager,
    translation: { source },
  }: ManagerConfig): Promise<string | undefined> {
    if (manager === "husky") {
      const isOldForm = ["package.json", ...OLD_HUSKY_FILES].includes(baseName(source));
      if (isOldForm && isNewHusky)
        return `husky ${major ?? "5 or later"} ignores the config of husky 4`;
      const hasOldForm = !!husky && (!!husky.key || husky.files.length > husky.hookFiles.length);
      if (
        !isOldForm &&
        major !== undefined &&
        !isNewHusky &&
        hasOldForm &&
        husky.scripts.length === 0
      )
        return `husky ${major} reads no hook files`;
    }
    if (!other || !(manager in PACKAGES) || present.includes(manager)) return undefined;
    if (
      manager === "Vite+" ||
      (manager === "lefthook" && (await hasLefthook(projectFiles, managers)))
    )
      return undefined;
    return `${manager} is neither installed nor a dependency, and ${other} is`;
  }

  return Promise.all(
    configs.map(async (config) => {
      const reason = config.translation.isIdle ? undefined : await whyIdle(config);
      return reason ? asIdle(config.translation, config.manager, reason) : config.translation;
    }),
  );
}

/** The hook is still translated, as it did run for those on Windows. */
function noteIfIgnored({ root }: ProjectFiles, { source, notes, isIdle }: Translation): void {
  const mode = attempt(() => fs.statSync(onDisk(root, source)).mode);
  if (!isIdle && process.platform !== "win32" && mode !== undefined && (mode & 0o100) === 0)
    notes.push(
      `${source} is not executable, so git ran it only on Windows. Its commands now run everywhere.`,
    );
}

/** In place of the translation of a config that did not run. */
export function asIdle(
  { source, program }: Translation,
  owner: string,
  reason: string,
  nearest?: string,
): Translation {
  const translation = new Translation(source, program);
  translation.leaveOff(`${owner}'s config`, reason, nearest);
  return translation;
}

/** Whether one of these is installed, is a dependency, or is started by a script, as with `npx`. */
export async function hasPackage(
  projectFiles: ProjectFiles,
  names: readonly string[],
): Promise<boolean> {
  for (const name of names) if ((await versionsOf(projectFiles, name)).length > 0) return true;
  const manifest = await projectFiles.readData(`${projectFiles.prefix}package.json`);
  const words = Object.values(asData(manifest?.scripts) ?? {})
    .flatMap(asStrings)
    .join(" ")
    .split(/[^\w-]+/);
  return names.some((name) => words.includes(name));
}

/** What the project asks for comes first: the installed package may be from before the last pull. */
async function versionsOf(projectFiles: ProjectFiles, name: string): Promise<string[]> {
  const declared: unknown[] = [];
  const installed: unknown[] = [];
  for (const above of directoriesAbove(projectFiles.prefix)) {
    const manifest = await projectFiles.readData(`${above}package.json`);
    for (const key of ["devDependencies", "dependencies", "optionalDependencies"])
      declared.push(asData(manifest?.[key])?.[name]);
    const text = readText(`${projectFiles.root}/${above}node_modules/${name}/package.json`);
    installed.push(asData(readJson(text, v.unknown()))?.version);
  }
  return asStrings([...declared, ...installed]);
}

export async function majorVersion(
  projectFiles: ProjectFiles,
  name: string,
): Promise<number | undefined> {
  const majors = (await versionsOf(projectFiles, name)).flatMap(
    (range) => /^[\^~=v]*(\d+)[^|]*$/.exec(range)?.[1] ?? [],
  );
  return majors.map(Number)[0];
}

async function hasLefthook(
  projectFiles: ProjectFiles,
  managers: readonly ConfiguredManager[],
): Promise<boolean> {
  const files = [
    ...projectFiles.paths.filter((path) => TOOL_LISTS.test(path)),
    ...managers.flatMap(({ hookFiles }) => hookFiles),
  ];
  for (const file of files) if ((await projectFiles.read(file)).includes("lefthook")) return true;
  return !!findProgram(projectFiles, "lefthook");
}
