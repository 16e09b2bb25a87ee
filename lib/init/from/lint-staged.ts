/** lint-staged: each glob has commands that run in order, with the names of the files appended. */
import { baseName, directoryOf } from "../../system/paths.ts";
import { splitWords } from "../../system/text.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type Task, Translation } from "../task.ts";
import type { ReadConfig } from "./read-config.ts";

const CONFIG = /^(\.lintstagedrc(\.\w+)?|lint-staged\.config\.\w+|package\.(json|yaml))$/;

/** `named` are the configs that a hook passes with `--config`. With one, lint-staged seeks no other. */
export async function fromLintStaged(
  projectFiles: ProjectFiles,
  readConfig: ReadConfig,
  named: readonly string[],
): Promise<Translation[]> {
  const configs = new Map<string, Data | string>();
  for (const path of named.length > 0
    ? named
    : projectFiles.paths.filter((each) => CONFIG.test(baseName(each)))) {
    const config = baseName(path).startsWith("package.")
      ? asData((await projectFiles.readData(path))?.["lint-staged"])
      : await readConfig(path);
    if (config !== undefined) configs.set(path, config);
  }
  const directories = [...configs.keys()].map((path) =>
    named.length > 0 ? projectFiles.prefix : directoryOf(path),
  );

  return Promise.all(
    [...configs].map(async ([path, config], i) => {
      const translation = new Translation(path);
      const cwd = directories[i] ?? "";
      if (directories.indexOf(cwd) < i)
        translation.leaveOut(
          "all of it",
          "there is another lint-staged config in this directory",
          "remove the one that is not in use, and run init again",
        );
      else if (typeof config === "string")
        translation.leaveOut(
          "all of it",
          config,
          "correct it or install its dependencies, and run init again",
        );
      else {
        // A file belongs to the nearest config alone.
        const exclude = [...new Set(directories)]
          .filter((other) => other !== cwd && other.startsWith(cwd))
          .map((other) => `/${other}`);
        // Up to version 8, the globs could be under `linters`, beside other options.
        const linters = asData(config.linters);
        if (linters) exclude.push(...asStrings(config.ignore));
        for (const [glob, commands] of Object.entries(linters ?? config))
          addCommands(translation, glob, commands, { cwd, exclude });
        if (
          (await projectFiles.read(path)).includes("process.env") &&
          !baseName(path).startsWith("package.")
        )
          translation.leaveOut(
            "its use of process.env",
            "only what the script gives in this environment is translated",
            "`SKIP=name`, or .tidyhook.local.yml",
          );
      }
      return translation;
    }),
  );
}

function addCommands(
  translation: Translation,
  glob: string,
  commands: unknown,
  place: Pick<Task, "cwd" | "exclude">,
): void {
  for (const command of [commands].flat(2)) {
    const result = asData(command);
    const lines =
      typeof command === "string"
        ? [`${command} {files}`]
        : asStrings(result?.lines).filter((line) => line.trim());
    if (typeof command !== "string" && !result?.lines)
      translation.leaveOut(
        `"${glob}"`,
        asStrings(result?.fault)[0] ?? "it is not a command",
        'the command with "{files}", and `exclude` for the names that it leaves out',
      );

    for (const line of lines) {
      const words = splitWords(line);
      const what = `"${glob}": ${line.replace(/ \{files\}$/, "")}`;
      if (/^git add( \{files\})?$/.test(words.join(" "))) continue;
      if (glob.startsWith("../"))
        translation.leaveOut(
          what,
          "the glob leaves the config's directory",
          "a tool with no `cwd`",
        );
      else if (words.some((word) => /^(&&|\|\|?|;|>>?)$/.test(word)) || /^\w+=/.test(line))
        translation.leaveOut(
          what,
          "it needs a shell, which lint-staged does not give it",
          '`fix: [sh, -c, \'… "$@"\', sh, "{files}"]`',
        );
      else if (words.some((word) => word !== "{files}" && word.includes("{files}")))
        translation.leaveOut(
          what,
          "the file names are inside another word",
          '`fix: [sh, -c, \'… "$@"\', sh, "{files}"]`',
        );
      else
        translation.add({
          ...place,
          words,
          hook: "pre-commit",
          include: [glob],
          effect: "stage",
          sequence: `${translation.source} ${glob}`,
        });
    }
  }
}
