/** nano-staged: as lint-staged, but with one config, globs of its own, and commands that start at the top. */
import { baseName, directoriesAbove } from "../../system/paths.ts";
import { manifestFor } from "../assemble.ts";
import { asData, type Data, type ProjectFiles } from "../project-files.ts";
import { type LintStagedCall, Translation } from "../task.ts";
import { nanoStagedChoice, withoutSpacedNames } from "./file-choice.ts";
import type { ReadConfig } from "./read-config.ts";
import { addCommands, nameUseOfEnvironment } from "./staged-commands.ts";

/** In the order in which nano-staged looks for them. */
const CONFIGS = [
  ...["js", "cjs", "mjs", "json"].flatMap((ending) => [
    `.nano-staged.${ending}`,
    `nano-staged.${ending}`,
  ]),
  ".nanostagedrc",
  "package.json",
];

/** With no `call`, it is not known how nano-staged is started, and it counts as started in the project. */
export async function fromNanoStaged(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  call: LintStagedCall | undefined,
): Promise<Translation[]> {
  const directory = call?.cwd ?? projectFiles.prefix;
  const paths = call?.config
    ? [call.config]
    : directoriesAbove(directory).flatMap((above) => CONFIGS.map((name) => above + name));
  for (const path of paths.filter((each) => projectFiles.has(each))) {
    const config =
      baseName(path) === "package.json"
        ? asData((await projectFiles.readData(path))?.["nano-staged"])
        : await readConfig(path, "nano-staged");
    if (!config) continue;
    const translation = new Translation(path, "nano-staged");
    if (typeof config === "string")
      translation.leaveOut(
        "all of it",
        config,
        "correct it or install its dependencies, and run init again",
      );
    else await addGlobs(translation, projectFiles, config, directory, call);
    return [translation];
  }
  return [];
}

async function addGlobs(
  translation: Translation,
  projectFiles: ProjectFiles,
  config: Data,
  directory: string,
  call: LintStagedCall | undefined,
): Promise<void> {
  const manifest = await manifestFor(projectFiles, "");
  for (const [glob, commands] of Object.entries(config)) {
    if (glob === "$schema") continue;
    if (/^(\.?\/|!(?!\())/.test(glob)) {
      translation.leaveOff(
        `"${glob}"`,
        "nano-staged finds no file for a glob that starts like this",
      );
      continue;
    }
    const { globs, regex } = nanoStagedChoice(
      withoutSpacedNames(translation, glob),
      directory,
      projectFiles.paths,
    );
    const place = {
      include: globs ?? ["*"],
      options: globs ? call?.options : { "include-regex": [regex], ...call?.options },
      cwd: "",
      sequence: `${translation.source} ${glob}`,
    };
    addCommands(translation, glob, commands, place, manifest, call);
  }
  nameUseOfEnvironment(translation, await projectFiles.read(translation.source));
}
