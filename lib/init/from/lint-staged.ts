/** lint-staged: each glob has commands that run in order, with the names of the files appended. */
import { baseName, directoriesAbove, directoryOf } from "../../system/paths.ts";
import { escapeRegex } from "../../system/text.ts";
import { manifestFor } from "../assemble.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type LintStagedCall, type Task, Translation } from "../task.ts";
import { lintStagedChoice, withoutSpacedNames } from "./file-choice.ts";
import { majorVersion } from "./in-use.ts";
import type { ReadConfig } from "./read-config.ts";
import { addCommands, nameUseOfEnvironment } from "./staged-commands.ts";

const CONFIG = /^(\.lintstagedrc(\.\w+)?|lint-staged\.config\.\w+|package\.(json|ya?ml))$/;
const VITE_CONFIG = /^vite\.config\.[cm]?[jt]s$/;

/** With no `call`, it is not known how lint-staged is started, and each config counts for its directory. */
export async function fromLintStaged(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  call: LintStagedCall | undefined,
): Promise<Translation[]> {
  const configs = await findConfigs(projectFiles, readConfig, call);
  const directories = [...configs.keys()].map((path) =>
    call?.config ? call.cwd : directoryOf(path),
  );

  const runsScripts = ((await majorVersion(projectFiles, "lint-staged")) ?? Infinity) < 7;

  return Promise.all(
    [...configs].map(async ([path, config], i) => {
      const translation = new Translation(path, "lint-staged");
      const directory = directories[i] ?? "";
      if (directories.indexOf(directory) < i) {
        const reason = "there is another lint-staged config in this directory";
        translation.leaveOut(
          "all of it",
          reason,
          "remove the one that is not in use, and run init again",
        );
      } else if (typeof config === "string")
        translation.leaveOut(
          "all of it",
          config,
          "correct it or install its dependencies, and run init again",
        );
      else {
        // Only with several configs does lint-staged start the commands in the directory of each.
        const cwd = call && (configs.size === 1 || call.isCwdGiven) ? call.cwd : directory;
        // A file belongs to the nearest config alone.
        const exclude = [...new Set(directories)]
          .filter((other) => other !== directory && other.startsWith(directory))
          .map((other) => `/${other}`);
        // Up to version 8, the globs could be under `linters`, beside other options.
        const linters = asData(config.linters);
        if (linters) exclude.push(...asStrings(config.ignore));
        for (const key of linters ? Object.keys(config) : [])
          if (
            !/^(linters|ignore|concurrent|chunkSize|subTaskConcurrency|renderer|relative)$/.test(
              key,
            )
          )
            translation.leaveOut(key, "tidyhook has no such option", "`include` and `exclude`");
        const manifest = await manifestFor(projectFiles, cwd);
        for (const [glob, commands] of Object.entries(linters ?? config)) {
          if (glob === "$schema") continue;
          const files = filesOf(translation, glob, cwd, directory, projectFiles.paths);
          const options = (files.options ?? call?.options) && {
            ...files.options,
            ...call?.options,
          };
          const place = {
            ...files,
            options,
            cwd,
            exclude,
            sequence: `${path} ${glob}`,
          };
          const lines = runsScripts ? withScripts(commands, manifest) : commands;
          addCommands(translation, glob, lines, place, manifest, call);
        }
        nameUseOfEnvironment(translation, await projectFiles.read(path));
      }
      return translation;
    }),
  );
}

/** Before version 7, a command could start with the name of a script of the package. */
function withScripts(commands: unknown, { scripts }: Data): unknown[] {
  return [commands].flat().map((command: unknown) => {
    const [name = "", ...args] = typeof command === "string" ? command.split(" ") : [];
    return typeof asData(scripts)?.[name] === "string"
      ? ["npm run --silent", name, "--", ...args].join(" ")
      : command;
  });
}

/** Those below the directory where it starts, or else the nearest above. A string says why one cannot be read. */
async function findConfigs(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  call: LintStagedCall | undefined,
): Promise<Map<string, Data | string>> {
  const configs = new Map<string, Data | string>();
  const read = async (paths: readonly string[]): Promise<void> => {
    for (const path of paths) {
      const isManifest = baseName(path).startsWith("package.");
      const key = isManifest ? (await projectFiles.readData(path))?.["lint-staged"] : undefined;
      if (!isManifest) configs.set(path, await readConfig(path));
      else if (key) configs.set(path, asData(key) ?? 'its "lint-staged" is not a map');
    }
  };
  const all = projectFiles.paths.filter((path) =>
    (call?.isVite ? VITE_CONFIG : CONFIG).test(baseName(path)),
  );
  const cwd = call?.cwd ?? "";
  if (call?.config) await read([call.config]);
  else if (!call?.isVite) await read(all.filter((path) => path.startsWith(cwd)));
  for (const above of directoriesAbove(cwd))
    if (configs.size === 0) await read(all.filter((path) => directoryOf(path) === above));
  return configs;
}

function filesOf(
  translation: Translation,
  written: string,
  cwd: string,
  directory: string,
  paths: readonly string[],
): Pick<Task, "include" | "options"> {
  // lint-staged takes `*.{ts}` for `*.ts`, and `{{a,b}}` for `{a,b}`.
  const repaired = written
    .replace(/(?<![\\$])\{((?:(?!\.\.)[^{},])*)\}/g, "$1")
    .replace(/\{(\{[^{}]*\})\}/, "$1");
  const glob = withoutSpacedNames(translation, repaired);
  const isNegated = /^!(?!\()/.test(glob);
  const { globs, regex } = lintStagedChoice(glob.slice(isNegated ? 1 : 0), cwd, paths);
  const required = [
    ...(cwd.startsWith(directory) ? [] : [`^${escapeRegex(directory)}`]),
    ...(globs || isNegated ? [] : [regex]),
  ];
  const options = {
    ...(required.length > 0 && { "include-regex": required }),
    ...(!globs && isNegated && { "exclude-regex": [regex] }),
  };
  return {
    // Without one, a preset would keep to its own kinds of files.
    include: globs?.map((each) => (isNegated ? `!${each}` : each)) ?? ["*"],
    options: Object.keys(options).length > 0 ? options : undefined,
  };
}
