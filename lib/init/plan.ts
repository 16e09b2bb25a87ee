/** What `init` is going to do: translate the hook that a team has, or else guess a little. */
import { type Document, isMap, parseDocument } from "yaml";
import { CONFIG_NAMES } from "../config/settings.ts";
import { parseYaml } from "../config/yaml.ts";
import type { Repository } from "../git/repository.ts";
import type { Index } from "../git/read-index.ts";
import { type ConfiguredManager, configuredManagers } from "../install/old-managers.ts";
import { PRETTIER_CONFIGS, unaddedSettings } from "../project/settings-files.ts";
import { UserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import { baseName, directoriesAbove } from "../system/paths.ts";
import { findAnyConfig, isManifest } from "../tools/prettier/config-files.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";
import { assembleTools } from "./assemble.ts";
import { configText, type NewConfig } from "./config-text.ts";
import { excludesFor } from "./excludes.ts";
import { fromJsHooks, type OldHooks } from "./from/js-hooks.ts";
import { fromOvercommit } from "./from/overcommit.ts";
import { fromPerlRunners } from "./from/perl-runners.ts";
import { fromPreCommit } from "./from/pre-commit.ts";
import type { ReadConfig } from "./from/read-config.ts";
import { detectPresets, guessSettings } from "./guess.ts";
import { hooksOfPackages, splitPrivateHooks } from "./other-hooks.ts";
import { asData, asStrings, ownSettings, type ProjectFiles } from "./project-files.ts";
import type { Translation } from "./task.ts";

/** One with no `text` is there already, and only needs staging. */
export interface PlannedFile {
  path: string;
  text?: string;
  /** What the file had when `text` was worked out. */
  oldText?: string;
  /** For a file with unstaged edits: what the index gets in place of `text`. */
  stagedText?: string;
  isRemoved?: boolean;
  purpose: string;
}

export interface Plan {
  /** Without the config. */
  files: PlannedFile[];
  /** Undefined if the project has one already that names tools. `existing` is the text of one that does not. */
  config?: NewConfig & { path: string; existing?: string };
  /** The old hook's configs. With none, the tools are guessed. */
  translations: Translation[];
  /** What is left for the user to do. */
  remarks: string[];
  /** Why `--yes` must not remove the old hooks yet. */
  obstacle?: UserError;
}

const OFFERED_GUARDS = ["conflict-markers", "file-names"];

export async function makePlan(
  repo: Repository,
  index: Index,
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
): Promise<Plan> {
  const configPath = CONFIG_NAMES.find((name) => projectFiles.has(name));
  const existing = configPath && (await projectFiles.read(configPath));
  const [managers, ofUser] = await splitPrivateHooks(
    repo,
    index.tree,
    configuredManagers(repo.root, projectFiles.prefix, repo.hooksDir),
  );
  const {
    translations,
    tasks,
    idle: neverRan,
  } = await translate(projectFiles, readConfig, managers, [
    ...hooksOfPackages(repo, projectFiles, managers),
    ...ofUser,
  ]);
  const detected = await detectedTools(projectFiles, index);
  const guess = translations.length === 0 ? await guessSettings(projectFiles, detected) : undefined;
  const { "": atTop, ...ofPackages } = Object.fromEntries(await assembleTools(projectFiles, tasks));
  const tools = guess?.tools ?? present(atTop, "the tools at the top");

  const unadded = [...unaddedSettings(repo, index), ...(guess?.evidence ?? [])].filter(
    (path) => !index.tree.has(path),
  );
  if (
    detected.includes("prettier") &&
    !PRETTIER_CONFIGS.some((name) => projectFiles.has(name)) &&
    !(await findAnyConfig(index.tree))
  )
    unadded.push(`${projectFiles.prefix}package.json`);
  const files: PlannedFile[] = [...new Set(unadded)].map((path) => ({
    path,
    purpose: "only staged settings count",
  }));

  // Whoever has listed tools has made their choice. A config with only `exclude`, say, has not.
  const listed = existing ? toolsIn(existing) : [];
  if (configPath && listed.length > 0) {
    const absent = new Map(
      [...tools].filter(([name]) => !listed.includes(name) && !detected.includes(name)),
    );
    const lines = configText({ exclude: [], tools: absent }).trimEnd();
    return {
      files,
      translations,
      obstacle:
        translations.length > 0 && [...absent.values()].some(Boolean)
          ? new UserError(
              `the old hooks stay, as ${configPath} lacks some of their tools`,
              "Add those, and run `tidyhook init --yes` again. If they are not needed, take the steps above.",
            )
          : undefined,
      remarks: absent.size > 0 ? [`${configPath} is kept as it is. You could add:\n${lines}`] : [],
    };
  }

  const place = { path: configPath ?? ".tidyhook.yml", existing };
  const alsoDetected = (await findAnyConfig(index.tree)) ? ["prettier"] : [];
  for (const name of [...detected, ...alsoDetected]) if (!tools.has(name)) tools.set(name, false);
  if (guess) {
    for (const name of OFFERED_GUARDS) tools.set(name, {});
    const written = [...guess.newFiles]
      .filter(([path]) => !projectFiles.has(path))
      .map(([path, file]) => ({ path, ...file }));
    return {
      files: [...files, ...written],
      config: { ...place, tools, exclude: await excludesFor(projectFiles) },
      translations,
      remarks: [...neverRan, ...guess.remarks],
    };
  }

  // The team's hook did not run these, though their settings files would turn them on.
  const commands = JSON.stringify([
    [...tools].filter(([, options]) => options),
    ...Object.values(ofPackages).flatMap((each) => [...each]),
    translations.map((each) => [each.untranslated, each.otherCommands]),
  ]);
  const idle = [...detected, ...(await detectPresets(projectFiles)).keys()].filter(
    (name) => !commands.includes(name),
  );
  const packageFiles = Object.entries(ofPackages).map(([prefix, own]) =>
    configFile({ path: `${prefix}.tidyhook.yml`, tools: own, exclude: [] }),
  );
  const remarks =
    idle.length > 0
      ? [
          `Not turned on, as the old hook does not run them by name: ${idle.join(", ")}. To add one, write \`${idle[0] ?? ""}: true\` under \`tools\`.`,
        ]
      : [];
  return {
    files: [...files, ...packageFiles],
    config: {
      ...place,
      tools,
      exclude: translations.flatMap(({ exclude }) => exclude),
      packages: Object.keys(ofPackages).map((prefix) => prefix.slice(0, -1)),
    },
    translations,
    remarks,
    obstacle: translations.some(({ hasLosses }) => hasLosses)
      ? new UserError(
          "the old hooks stay, as part of them is left out",
          `Add what you need of that part to ${place.path}. Then run \`tidyhook init --yes\` again.`,
        )
      : undefined,
  };
}

/** All of them, if any has something that ran. Otherwise the tools are guessed, and `idle` names what did not run. */
async function translate(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  managers: readonly ConfiguredManager[],
  leftOut: readonly Translation[],
): Promise<OldHooks & { idle: string[] }> {
  const js = await fromJsHooks(projectFiles, readConfig, managers);
  const others = [
    ...(await fromPreCommit(projectFiles)),
    ...(await fromPerlRunners(projectFiles)),
    ...(await fromOvercommit(projectFiles)),
  ];
  const translations = [...js.translations, ...others, ...leftOut].filter(
    ({ tasks, untranslated }) => tasks.length + untranslated.length > 0,
  );
  if (!translations.every(({ isIdle }) => isIdle))
    return {
      translations,
      tasks: [...js.tasks, ...others.flatMap(({ tasks }) => tasks)],
      idle: [],
    };
  const idle = translations.flatMap(({ source, untranslated }) =>
    untranslated.map((what) => `Left out of ${source}: ${what}`),
  );
  return { translations: [], tasks: [], idle };
}

/** The tools that a settings file turns on by itself. */
async function detectedTools(projectFiles: ProjectFiles, { tree }: Index): Promise<string[]> {
  const byFile = BUILT_IN_TOOLS.filter(({ settingsFiles }) =>
    settingsFiles?.some((name) => projectFiles.has(name)),
  ).map(({ name }) => name);
  const isPrettierConfig = async (path: string): Promise<boolean> =>
    isManifest(path)
      ? !!(await projectFiles.readData(path))?.prettier
      : PRETTIER_CONFIGS.includes(baseName(path));
  const above = directoriesAbove(projectFiles.prefix)
    .flatMap((directory) => PRETTIER_CONFIGS.map((name) => directory + name))
    .filter((path) => tree.has(path));
  for (const path of [...above, ...ownSettings(projectFiles)])
    if (await isPrettierConfig(path)) return ["prettier", ...byFile];
  return byFile;
}

function toolsIn(config: string): string[] {
  const tools = asData(parseYaml(".tidyhook.yml", config).data)?.tools;
  return Object.keys(asData(tools) ?? {});
}

/** The config as a file. What an existing one says is kept. */
export function configFile({
  path,
  existing,
  exclude,
  tools,
  packages,
}: NonNullable<Plan["config"]>): PlannedFile {
  const on = [...tools].filter(([, options]) => options).map(([name]) => name);
  const file = {
    path,
    oldText: existing,
    purpose: on.length > 0 ? `turns on ${on.join(", ")}` : "lists the packages",
  };
  const text = configText({ exclude, tools, packages });
  if (!existing?.trim()) return { ...file, text };
  const [old, added] = [parseDocument(existing), parseDocument(text)];
  if (!isMap(old.contents)) return { ...file, text: `${existing.trimEnd()}\n${text}` };
  const merged = old as Document;
  if (exclude.length > 0)
    merged.set(
      "exclude",
      merged.createNode([...exclude, ...asStrings(asData(old.toJS())?.exclude)], { flow: true }),
    );
  if (packages?.length) merged.set("packages", added.get("packages"));
  merged.set("tools", added.get("tools"));
  return { ...file, text: merged.toString({ flowCollectionPadding: false, lineWidth: 0 }) };
}
