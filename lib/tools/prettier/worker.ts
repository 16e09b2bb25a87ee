/** The worker that runs prettier. The worker answers the requests of ./index.ts. */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import type * as Prettier from "prettier";
import { messageOf } from "../../system/errors.ts";
import type { AsText, SetupFailure } from "../../workers/protocol.ts";
import { serve } from "../../workers/serve.ts";
import { compiledPlugins, keepCompiledPlugins } from "./compiled-plugins.ts";
import { resolveModule } from "./resolve.ts";

export interface PrettierJob {
  /** The directory of the package. Under Yarn Plug'n'Play, the directory that depends on prettier. */
  copy: string;
  root: string;
  settingsRoot: string;
  /** `file`, `config` and `ignoreFiles` are relative to both roots. */
  file: string;
  config?: string;
  ignoreFiles: string[];
}

/** What a spare needs to load a project's config and plugins. */
export type LoadJob = Pick<PrettierJob, "copy" | "root" | "file" | "config">;

/** For each request, its replies. */
export interface PrettierReplies {
  format:
    ["ok", tidy: Buffer] | ["same"] | ["fault", message: Buffer, line: Buffer, column: Buffer];
  /** The reason is empty if prettier takes the file. */
  inspect: ["ok", reasonToSkip: Buffer];
  /** The endings of the file names that prettier knows. The empty ending stands for any name. */
  languages: ["ok", ...endings: Buffer[]];
  version: ["ok", version: Buffer];
  load: ["ok"];
}

type ReplyTo<Action extends keyof PrettierReplies> = Promise<
  AsText<PrettierReplies[Action] | SetupFailure>
>;

const copies = new Map<string, Promise<typeof Prettier>>();
let lastSettingsRoot: string | undefined;

function load(copy: string): Promise<typeof Prettier> {
  let prettier = copies.get(copy);
  if (!prettier) {
    prettier = fs.existsSync(`${copy}/index.mjs`)
      ? (import(pathToFileURL(`${copy}/index.mjs`).href) as Promise<typeof Prettier>)
      : Promise.resolve(createRequire(import.meta.url)(copy) as typeof Prettier);
    copies.set(copy, prettier);
  }
  return prettier;
}

/**
 * Prettier resolves a relative path in a config against the copy of the settings. This function maps the path
 * back into the project.
 */
function inProject(file: string, { root, settingsRoot }: PrettierJob): string {
  const isInCopy = file.startsWith(path.dirname(settingsRoot));
  return isInCopy ? path.join(root, path.relative(settingsRoot, file)) : file;
}

/**
 * Prettier looks for plugins from the current directory, and so misses the plugins of a single package in a
 * monorepo.
 */
async function locatePlugin(
  name: string,
  job: PrettierJob,
  way: "import" | "require",
): Promise<string> {
  if (path.isAbsolute(name)) return inProject(name, job);
  for (const from of [job.config ?? job.file, job.file]) {
    const found = await resolveModule(name, path.join(job.root, from), way);
    if (found) return found;
  }
  return name;
}

function pluginsOf(
  prettier: typeof Prettier,
  options: Prettier.Options,
  job: PrettierJob,
): Promise<NonNullable<Prettier.Options["plugins"]>> {
  const way = prettier.version.startsWith("2.") ? "require" : "import";
  return Promise.all(
    [options.plugins ?? []]
      .flat()
      .map(async (plugin) =>
        typeof plugin === "string" ? locatePlugin(plugin, job, way) : plugin,
      ),
  );
}

function resolveOnDisk(
  prettier: typeof Prettier,
  { root, file }: PrettierJob,
  config: string,
): Promise<Prettier.Options | null> {
  return prettier.resolveConfig(path.join(root, file), { config: path.join(root, config) });
}

async function optionsFor(prettier: typeof Prettier, job: PrettierJob): Promise<Prettier.Options> {
  if (lastSettingsRoot && lastSettingsRoot !== job.settingsRoot) await prettier.clearConfigCache();
  lastSettingsRoot = job.settingsRoot;
  const inCopy = path.join(job.settingsRoot, job.file);
  const options = {
    ...(await prettier.resolveConfig(inCopy, { editorconfig: true })),
    ...(job.config?.startsWith("../") && (await resolveOnDisk(prettier, job, job.config))),
  };
  const plugins = await pluginsOf(prettier, options, job);
  // From the copy, because prettier reads the file's first line for a script with no extension.
  const parser =
    options.parser ??
    (
      await prettier.getFileInfo(inCopy, {
        plugins,
        ...searchDirectories(options, job),
        resolveConfig: false,
      })
    ).inferredParser;
  return {
    ...options,
    ...searchDirectories(options, job),
    // A project's plugins may stand in for prettier's own, or build on them.
    plugins: plugins.length > 0 ? plugins : compiledPlugins(job.copy, parser),
    parser: parser ?? undefined,
    filepath: path.join(job.root, job.file),
  };
}

/** Prettier 2 has resolved `pluginSearchDirs` against the copy of the settings, which has no packages. */
function searchDirectories({ pluginSearchDirs }: Prettier.Options, job: PrettierJob): object {
  if (!Array.isArray(pluginSearchDirs)) return {};
  return {
    pluginSearchDirs: pluginSearchDirs.map((directory) => inProject(String(directory), job)),
  };
}

async function inspect(prettier: typeof Prettier, job: PrettierJob): ReplyTo<"inspect"> {
  if (job.file.split("/").includes("node_modules")) return ["ok", "prettier ignores node_modules"];
  for (const name of job.ignoreFiles) {
    if (name === ".gitignore" && prettier.version.startsWith("2.")) continue;
    const info = await prettier.getFileInfo(path.join(job.settingsRoot, job.file), {
      ignorePath: path.join(job.settingsRoot, name),
      resolveConfig: false,
    });
    if (info.ignored) return ["ok", `${name} lists it`];
  }
  return [
    "ok",
    (await optionsFor(prettier, job)).parser ? "" : "prettier does not know this kind of file",
  ];
}

async function format(
  prettier: typeof Prettier,
  job: PrettierJob,
  source: string,
): ReplyTo<"format"> {
  const options = await optionsFor(prettier, job);
  try {
    const tidy = await prettier.format(source, options);
    keepCompiledPlugins();
    return tidy === source ? ["same"] : ["ok", tidy];
  } catch (error) {
    const text = stripVTControlCharacters(messageOf(error));
    const isSetUp =
      /^(Invalid \S+ value|Couldn't (resolve|find) (parser|plugin)|Cannot find (package|module))/;
    if (isSetUp.test(text)) throw error;
    const { loc } = error as { loc?: { start?: object } };
    const { line = "", column = "" } = (loc?.start ?? loc ?? {}) as {
      line?: number;
      column?: number;
    };
    const [first = ""] = text.split("\n");
    return ["fault", first.replace(/ \(\d+:\d+\)$/, ""), String(line), String(column)];
  }
}

async function languages(prettier: typeof Prettier): ReplyTo<"languages"> {
  const endings = (await prettier.getSupportInfo()).languages.flatMap((language) =>
    language.isSupported ? "" : [...(language.extensions ?? []), ...(language.filenames ?? [])],
  );
  return ["ok", ...endings.map((ending) => ending.toLowerCase())];
}

/** Imports the config and its plugins. The settings themselves are read again for each run. */
async function loadProjectCode(prettier: typeof Prettier, job: PrettierJob): Promise<number> {
  if (job.config === undefined) return 0;
  const options = await resolveOnDisk(prettier, job, job.config);
  const plugins = await pluginsOf(prettier, options ?? {}, { ...job, settingsRoot: job.root });
  await prettier.getSupportInfo({ plugins });
  await prettier.clearConfigCache();
  return plugins.length;
}

/** For a worker with time to spare: makes V8 optimise prettier's own parsers and printer. */
async function warmUp(prettier: typeof Prettier, job: PrettierJob): Promise<void> {
  const hasPlugins = (await loadProjectCode(prettier, job)) > 0;
  if (prettier.version.startsWith("2.")) return;
  const sample = fs.readFileSync(`${job.copy}/doc.mjs`, "utf8");
  for (const parser of ["typescript", "babel", "typescript", "babel"])
    await prettier.format(sample, {
      parser,
      plugins: hasPlugins ? [] : compiledPlugins(job.copy, parser),
    });
}

async function answer([action, header, source]: string[]): ReplyTo<keyof PrettierReplies> {
  const job = JSON.parse(header ?? "") as PrettierJob;
  try {
    if (process.versions.pnp)
      job.copy = path.dirname(createRequire(`${job.copy}/`).resolve("prettier/package.json"));
    const prettier = await load(job.copy);
    if (action === "version") return ["ok", prettier.version];
    if (action === "languages") return await languages(prettier);
    if (action === "load" && source) await warmUp(prettier, job);
    if (action === "load") return ["ok"];
    return await (action === "format"
      ? format(prettier, job, source ?? "")
      : inspect(prettier, job));
  } catch (error) {
    return [
      "setup",
      stripVTControlCharacters(messageOf(error)).replaceAll(`${job.settingsRoot}/`, ""),
    ];
  }
}

serve(answer);
