/** lint-staged: each glob has commands that run in order, with the names of the files appended. */
import { posix } from "node:path";
import { baseName, directoriesAbove, directoryOf } from "../../system/paths.ts";
import { escapeRegex, shellQuote, splitWords } from "../../system/text.ts";
import { expandScript, namesFor } from "../as-own-tool.ts";
import { manifestFor } from "../assemble.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type LintStagedCall, needsShell, type Task, Translation } from "../task.ts";
import { lintStagedChoice } from "./file-choice.ts";
import { callOfFunction } from "./function-call.ts";
import type { ReadConfig } from "./read-config.ts";

const CONFIG = /^(\.lintstagedrc(\.\w+)?|lint-staged\.config\.\w+|package\.(json|ya?ml))$/;
const VITE_CONFIG = /^vite\.config\.[cm]?[jt]s$/;
const CHANGES_DIRECTORY =
  /(^|[\s;&('"])cd |^(npm|pnpm|yarn|bun|make|uv|poetry)\b.* (-[CF]|--(cwd|dir(ectory)?|prefix|filter|workspace)|workspace)[ =]|^npm .*-w /;
const WITH_SHELL = '`fix: [sh, -c, \'… "$@"\', sh, "{files}"]`, with `cwd` in place of a `cd`';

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

  return Promise.all(
    [...configs].map(async ([path, config], i) => {
      const translation = new Translation(path);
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
            env: call?.env,
            sequence: `${path} ${glob}`,
          };
          addCommands(translation, glob, commands, place, manifest, call);
        }
        if (
          (await projectFiles.read(path)).includes("process.env") &&
          !/^(package|vite)\./.test(baseName(path))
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

/** In `*.{js, json}` the space is part of the second ending, so no file has ever had that ending. */
function withoutSpacedNames(translation: Translation, glob: string): string {
  return glob.replace(/\{([^{}]*,[^{}]*)\}/g, (whole, inner: string) => {
    const names = inner.split(",");
    const kept = names.filter((name) => name === name.trim());
    if (kept.length === names.length) return whole;
    const spaced = names.filter((name) => !kept.includes(name)).map((name) => name.trim());
    translation.notes.push(
      `"${glob}" did not match ${spaced.join(", ")}, because of the space in its braces. To take those files too, add them to \`include\`.`,
    );
    if (kept.length === 0) return `@(${names.join("|")})`;
    return kept.length > 1 ? `{${kept.join()}}` : kept.join();
  });
}

function addCommands(
  translation: Translation,
  glob: string,
  commands: unknown,
  place: Pick<Task, "cwd"> & Partial<Task>,
  manifest: Data,
  call: LintStagedCall | undefined,
): void {
  const effect = call?.failsOnChanges ? "fail" : "stage";
  for (const [index, command] of [commands].flat(3).entries()) {
    const result = asData(command);
    if (result?.varies && !glob.startsWith("../")) {
      const config = posix.relative(`/${place.cwd}`, `/${translation.source}`);
      const [name] = namesFor({ words: asStrings(result.example) });
      translation.add({
        ...place,
        name,
        words: callOfFunction(config, glob, index),
        hook: "pre-commit",
        effect,
      });
      translation.notes.push(
        `The function for "${glob}" is still called from this file, so keep it.`,
      );
      continue;
    }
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
      const given = splitWords(line);
      const what = `"${glob}": ${line.replace(/ \{files\}$/, "")}`;
      if (/^git add( \{files\})?$/.test(given.join(" "))) continue;
      if (glob.startsWith("../"))
        translation.leaveOut(
          what,
          "the glob leaves the config's directory",
          "a tool with no `cwd`",
        );
      else if (
        !call?.shell &&
        (given.some((word) => /^(&&|\|\|?|;|>>?)$/.test(word)) || /^\w+=/.test(line))
      )
        translation.leaveOut(
          what,
          "it needs a shell, which lint-staged does not give it",
          WITH_SHELL,
        );
      else if (given.some((word) => word !== "{files}" && word.includes("{files}")))
        translation.leaveOut(what, "the file names are inside another word", WITH_SHELL);
      else {
        const isShell = !!call?.shell && needsShell(line);
        const code = isShell
          ? line.replace(/["']?\{files\}["']?/g, '"$@"')
          : given.map((word) => (word === "{files}" ? '"$@"' : shellQuote(word))).join(" ");
        const takesFiles = given.includes("{files}");
        // lint-staged's absolute names still lead to the files after a change of directory.
        const needsAbsolute =
          takesFiles &&
          !call?.isRelative &&
          [line, expandScript(given, manifest)].some((text) => CHANGES_DIRECTORY.test(text));
        const start = needsAbsolute ? 'for name; do shift; set -- "$@" "$PWD/$name"; done; ' : "";
        const words =
          isShell || needsAbsolute
            ? [call?.shell ?? "sh", "-c", start + code, ...(takesFiles ? ["sh", "{files}"] : [])]
            : given;
        const name = needsAbsolute ? namesFor({ words: given })[0] : undefined;
        translation.add({
          ...place,
          name,
          words,
          hook: "pre-commit",
          effect,
        });
      }
    }
  }
}
