/**
 * Prettier looks for its settings on disk. `SettingsCopy` is a temp directory with the staged settings files
 * at their paths, so that prettier's own search finds the staged settings and nothing else. A config above
 * the repository is read where it lies.
 */
import fs from "node:fs";
import path from "node:path";
import { pnpProject } from "../../exec/node-packages.ts";
import { attempt, UserError } from "../../system/errors.ts";
import { digest } from "../../system/hash.ts";
import { installDependencies } from "../../system/package-manager.ts";
import { directoryOf, onDisk, portablePath } from "../../system/paths.ts";
import type { ToolContext } from "../../tool/tool.ts";
import {
  bringsCode,
  brokenManifest,
  findOuterConfig,
  isManifest,
  isScript,
  PRETTIER_CONFIG_NAMES,
  readConfig,
  sharedConfigName,
} from "./config-files.ts";
import { findPrettier, type FoundPrettier } from "./find.ts";
import { resolveModule } from "./resolve.ts";

/** The settings for the files of one directory. */
export interface DirectorySettings {
  prettier: FoundPrettier;
  /** The nearest config. The path starts with `../` if the config is above the repository. */
  config?: string;
  /** Set if the nearest config cannot be read. */
  fault?: UserError;
  ignoreFiles: string[];
  /** A hash of the settings. Undefined if they bring in code, whose imports are unknown. */
  hash: string | undefined;
  /** Whether a setting may give a parser to files that prettier does not know by name. */
  assignsParsers: boolean;
}

export class SettingsCopy {
  private readonly known = new Map<string, Promise<DirectorySettings>>();
  /** Files that are yet to be written: many runs never need the copy. */
  private readonly pending = new Map<string, string>();
  private root: string | undefined;

  constructor(private readonly context: ToolContext) {}

  /** Brings the directory up to date, and returns its path. */
  flush(): string {
    if (!this.root) {
      const outer = this.context.scratch.newDirectory();
      this.root = `${outer}/view`;
      // The empty config and the `.git` directory end the searches for a config and for .editorconfig.
      fs.writeFileSync(`${outer}/.prettierrc.json`, "{}");
      fs.mkdirSync(`${this.root}/.git`, { recursive: true });
    }
    for (const [file, text] of this.pending) {
      const copy = `${this.root}/${portablePath(file)}`;
      fs.mkdirSync(path.dirname(copy), { recursive: true });
      if (!fs.existsSync(copy)) fs.writeFileSync(copy, text);
      this.pending.delete(file);
    }
    return this.root;
  }

  private pathOf(file: string): string {
    return `${this.flush()}/${portablePath(file)}`;
  }

  /** Adds a directory's settings, and the settings above the directory, to the copy. */
  enter(directory: string): Promise<DirectorySettings> {
    let settings = this.known.get(directory);
    if (!settings) this.known.set(directory, (settings = this.add(directory)));
    return settings;
  }

  /** Adds a file, unless the copy has it. */
  write(file: string, text: string): void {
    if (!this.pending.has(file)) this.pending.set(file, text);
  }

  private async add(directory: string): Promise<DirectorySettings> {
    const { staged, repo } = this.context;
    const isTop = directory === "";
    // .prettierignore counts where people run prettier from: at the top, and in a package.
    const isPackage = isTop || staged.has(`${directory}package.json`);
    const ignoreNames = [
      ...(isTop ? [".gitignore"] : []),
      ...(isPackage ? [".prettierignore"] : []),
    ];
    const [above, configs, others] = await Promise.all([
      isTop ? undefined : this.enter(directoryOf(directory.slice(0, -1))),
      this.readAll(directory, PRETTIER_CONFIG_NAMES, (file) => readConfig(staged, file)),
      this.readAll(directory, [".editorconfig", ...ignoreNames], (file) =>
        staged.readSettings(file),
      ),
    ]);
    for (const [file, text] of others) this.write(file, text);
    for (const [file, text] of configs) await this.addConfig(file, text);

    if (isTop && configs.length === 0) configs.push(...(await findOuterConfig(repo.root)));

    const isKnown = !configs.some(bringsCode) && (!above || above.hash !== undefined);
    const ownIgnoreFiles = others
      .filter(([file]) => file.endsWith("ignore"))
      .map(([file]) => portablePath(file));
    const prettier =
      !above || isPackage || fs.existsSync(`${repo.root}/${directory}node_modules`)
        ? await findPrettier(this.context, directory)
        : above.prettier;
    return {
      prettier,
      config: configs[0]?.[0] ?? above?.config,
      fault:
        (await brokenManifest(staged, directory)) ??
        (configs.length > 0 ? undefined : above?.fault),
      ignoreFiles: [...(above?.ignoreFiles ?? []), ...ownIgnoreFiles],
      hash:
        isKnown && prettier.pnp === undefined
          ? digest(above?.hash ?? "", ...configs.flat(), ...others.flat())
          : undefined,
      assignsParsers:
        !!above?.assignsParsers || configs.some(([, text]) => text.includes("parser")),
    };
  }

  private async readAll(
    directory: string,
    names: readonly string[],
    read: (file: string) => Promise<string | undefined>,
  ): Promise<[string, string][]> {
    const found = names.map(async (name): Promise<[string, string][]> => {
      const file = directory + name;
      if (!this.context.staged.has(file)) {
        if (name.includes("prettier") && fs.existsSync(onDisk(this.context.repo.root, file))) {
          this.context.warn({
            path: file,
            message: "is untracked, so it is not used",
            next: "Stage it with `git add`.",
          });
        }
        return [];
      }
      const text = await read(file);
      return text === undefined ? [] : [[file, text]];
    });
    return (await Promise.all(found)).flat();
  }

  private async addConfig(file: string, text: string): Promise<void> {
    if (isScript(file)) {
      // Node follows the link, so the script's own imports resolve in the real tree.
      fs.mkdirSync(path.dirname(this.pathOf(file)), { recursive: true });
      fs.symlinkSync(await this.fromDisk(file), this.pathOf(file));
      return;
    }
    const shared = sharedConfigName(text);
    const config =
      shared === undefined ? text : JSON.stringify(await this.locateShared(shared, file));
    this.write(file, isManifest(file) ? `{"prettier": ${config}}` : config);
  }

  private async locateShared(name: string, config: string): Promise<string> {
    const { staged, repo } = this.context;
    const beside = path.join(config, "..", name);
    const isStaged = name.startsWith(".") && staged.has(beside);
    const found = isStaged
      ? `${repo.root}/${beside}`
      : await resolveModule(name, `${repo.root}/${config}`, "require");
    if (!found && pnpProject(repo.root, config) !== undefined)
      return this.locateThroughYarn(name, config);
    if (!found) {
      const next = `${installDependencies(repo.root)}. Or correct the name.`;
      throw new UserError(`the shared config "${name}" was not found`, next, { path: config });
    }
    const file = path.relative(repo.root, found);
    if (/^\.\.\/|(^|\/)node_modules\//.test(file)) return found;
    const text = isScript(file) ? undefined : await staged.readSettings(file);
    if (text === undefined) return this.fromDisk(file);
    this.write(file, text);
    return this.pathOf(file);
  }

  /** Only the worker can see Plug'n'Play's packages, so it gets a script that loads the config. */
  private locateThroughYarn(name: string, config: string): string {
    const loader = `${this.context.scratch.newPath()}.mjs`;
    const [from, wanted] = [`${this.context.repo.root}/${config}`, name].map((text) =>
      JSON.stringify(text),
    );
    const lines = [
      'import { createRequire } from "node:module"; import { pathToFileURL } from "node:url";',
      `export default (await import(pathToFileURL(createRequire(${from ?? ""}).resolve(${wanted ?? ""})))).default;`,
    ];
    fs.writeFileSync(loader, lines.join("\n"));
    return loader;
  }

  /** For a script, which can run only where its imports are. */
  private async fromDisk(file: string): Promise<string> {
    const { staged, repo } = this.context;
    const real = attempt(() => fs.realpathSync(`${repo.root}/${file}`));
    if (!real) {
      const next = `Put it back with \`git restore ${file}\`.`;
      throw new UserError("is staged, but prettier can run it only from disk", next, {
        path: file,
      });
    }
    await staged.readSettings(file);
    if (staged.editedSettings.delete(file) || !staged.has(file)) {
      const state = staged.has(file) ? "has unstaged edits" : "is untracked";
      this.context.warn({
        path: file,
        message: `${state}, and prettier reads it from disk`,
        next: "Stage it with `git add`.",
      });
    }
    return real;
  }
}
