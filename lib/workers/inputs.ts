/**
 * Records what a spare worker reads while it loads a project's code: modules, other files, directory listings
 * and variables. The spare may serve a commit only if all these inputs are still the same.
 */
import fs from "node:fs";
import module from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseEnv } from "node:util";
import { attempt } from "../system/errors.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { ancestorsOf } from "../system/paths.ts";

const READERS =
  /^(readFile|open|openAsBlob|createReadStream|copyFile|l?stat|access|exists|realpath|readlink)(Sync)?$/;
/** `import(` or `import.meta.resolve(`, with the name if it is written out. */
const DYNAMIC_IMPORT = /\bimport(?:\.meta\.resolve)?\s*\(\s*(?:["']([^"'\\#]+)["']\s*[,)])?/g;
const LISTERS = /^(readdir|opendir)(Sync)?$/;
const STARTERS = /^(spawn|exec|execFile|fork)(Sync)?$/;
/** Node and the C library read these variables before any script runs. */
const READ_AT_START = /^(NODE_|LC_|LD_|DYLD_|(LANG|TZ|HOME)$)/;
/** Git and the shell set these variables for some commands only. */
const COMES_AND_GOES = /^(GIT_|(TIDYHOOK_HOOK|OLDPWD|SHLVL|_)$)/;

/** Virtual files of the kernel. /dev/shm has ordinary files, and can hold a project. */
const NOT_FILES = /^\/(proc|sys|dev(?!\/shm\/))\//;

type Environment = NodeJS.ProcessEnv;

export class Inputs {
  private readonly started = Date.now();
  private readonly firstEnv: Environment = { ...process.env };
  private readonly variables = new Set<string>();
  private hasListedVariables = false;
  /** For each input, by name: whether it is still as it was. */
  private readonly checks = new Map<string, () => boolean>();
  private readonly moduleDirectories = new Set<string>();
  private isRecording = true;
  private readonly inspector = new (process.getBuiltinModule("node:inspector").Session)();

  constructor() {
    this.add("its directory", () => String(attempt(() => fs.statSync(process.cwd()).ino)));
    this.addModule(`${process.cwd()}/package.json`);
    this.watchCalls();
    this.watchOtherReaders();
    this.watchModules();
    this.watchVariables();
  }

  /**
   * Ends the recording, and names an input that has changed. If no input has changed, the process adopts
   * `env`, as if it had been started with that environment.
   */
  firstChanged(env: Environment): string | undefined {
    this.addRequired();
    this.isRecording = false;
    this.inspector.disconnect();
    for (const [name, isSame] of this.checks) if (!isSame()) return name;

    const names = Object.keys({ ...this.firstEnv, ...env });
    const differing = names.filter((name) => env[name] !== this.firstEnv[name]);
    const changed = differing.find(
      (name) =>
        this.variables.has(name) ||
        READ_AT_START.test(name) ||
        (this.hasListedVariables &&
          name in env !== name in this.firstEnv &&
          !COMES_AND_GOES.test(name)),
    );
    if (changed) return `$${changed}`;
    for (const name of differing) Reflect.deleteProperty(process.env, name);
    for (const name of differing) if (name in env) process.env[name] = env[name];
    return undefined;
  }

  /** The `require` cache includes JSON files and native addons, which the inspector does not report. */
  addRequired(): void {
    for (const file of Object.keys(module.createRequire(import.meta.url).cache))
      this.addModule(file);
  }

  private watchCalls(): void {
    for (const target of [fs, fs.promises]) {
      this.onCall(target, READERS, (file) => this.addFile(pathOf(file)));
      this.onCall(target, LISTERS, (directory, options) => {
        if (options instanceof Object && "recursive" in options && options.recursive)
          this.addUnknown("a recursive listing");
        this.addListing(pathOf(directory));
      });
      this.onCall(target, /^(glob|cp)(Sync)?$/, () => this.addUnknown("a recursive listing"));
    }
    for (const target of [fs.realpath, fs.realpathSync])
      this.onCall(target, /^native$/, (file) => this.addFile(pathOf(file)));
    this.onCall(process.getBuiltinModule("node:child_process"), STARTERS, (program) =>
      this.addUnknown(`what ${String(program)} has read`),
    );
    // Many plugins start a thread at once, which then waits for work.
    const threads = process.getBuiltinModule("node:worker_threads");
    this.onCall(threads.Worker.prototype, /^postMessage$/, () =>
      this.addUnknown("a thread's work"),
    );
    this.onCall(threads, /^Worker$/, (script) => {
      const file = pathOf(script);
      if (file?.includes("/node_modules/") && fs.existsSync(file)) this.addModule(file);
      else this.addUnknown("a thread's work");
    });
  }

  /** The ways in which Node reads a file, or fails to find one, without `fs`. */
  private watchOtherReaders(): void {
    this.onCall(process, /^loadEnvFile$/, (file = ".env") => {
      this.addFile(pathOf(file));
      // `loadEnvFile` sets only the variables that are not set yet.
      const text = readText(pathOf(file) ?? "") ?? "";
      for (const name of Object.keys(parseEnv(text))) this.variables.add(name);
    });
    this.onCall(module, /^_findPath$/, (request, directories) => {
      if (typeof request !== "string" || !request.includes("/") || !Array.isArray(directories))
        return;
      for (const directory of path.isAbsolute(request) ? [""] : directories.map(String)) {
        const file = path.resolve(directory, request);
        // Installed packages change as a whole.
        if (!file.includes("/node_modules/"))
          for (const each of [path.dirname(file), file]) this.addListing(each);
      }
    });
    this.onCall(process, /^dlopen$/, (_, file) => this.addUnknown(`what ${String(file)} has read`));
    this.onCall(module, /^(findPackageJSON|register|registerHooks)$/, () =>
      this.addUnknown("how modules are found"),
    );
    this.onCall(
      process,
      /^binding$/,
      (name) => name === "fs" && this.addUnknown("process.binding"),
    );
    this.onCall(process.getBuiltinModule("node:net").Socket.prototype, /^connect$/, () =>
      this.addUnknown("a connection"),
    );
    this.checks.set("a database or WASI", () => {
      const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
      return !moduleLoadList.some((name) => /^NativeModule (sqlite|wasi)$/.test(name));
    });
    module.syncBuiltinESMExports();
  }

  /**
   * Node does not report a failed `import()`, so the project's own modules are searched for `import()` calls.
   */
  private addImports(file: string): void {
    if (this.checks.has(`${file} imports`)) return;
    this.checks.set(`${file} imports`, () => true);
    const source = readText(file) ?? "";
    for (const [, name] of source.matchAll(DYNAMIC_IMPORT)) {
      if (name === undefined || name.startsWith("file:")) this.addUnknown(`what ${file} imports`);
      else if (/^\.{0,2}\//.test(name))
        this.addListing(path.dirname(path.resolve(file, "..", name)));
    }
  }

  private onCall(target: object, names: RegExp, listener: (...args: unknown[]) => void): void {
    for (const name of Object.getOwnPropertyNames(target).filter((key) => names.test(key))) {
      const original = Reflect.get(target, name) as new () => object;
      const tell = (args: unknown[]): unknown[] => (this.isRecording && listener(...args), args);
      const watched = new Proxy(original, {
        apply: (_, self, args): unknown => Reflect.apply(original, self, tell(args)),
        construct: (_, args, made): object =>
          Reflect.construct(original, tell(args), made) as object,
      });
      Reflect.set(target, name, watched);
    }
  }

  /** The inspector is the one way to see both kinds of modules in every version of Node. */
  private watchModules(): void {
    this.inspector.connect();
    this.inspector.on("Debugger.scriptParsed", ({ params: { url } }) => {
      if (url.startsWith("file:")) this.addModule(fileURLToPath(url));
      else if (path.isAbsolute(url)) this.addModule(url);
    });
    this.inspector.post("Debugger.enable");
    this.inspector.post("Debugger.setSkipAllPauses", { skip: true });
  }

  private watchVariables(): void {
    const note = (name: string | symbol): string => (
      this.variables.add(String(name)),
      String(name)
    );
    process.env = new Proxy(process.env, {
      get: (env, name): unknown => (note(name), Reflect.get(env, name)),
      has: (env, name) => note(name) in env,
      set: (env, name, value) => Reflect.set(env, note(name), value),
      ownKeys: (env) => ((this.hasListedVariables = true), Reflect.ownKeys(env)),
    });
  }

  /**
   * Adds a module, and the files that made a name resolve to the module. Node reads those files without `fs`.
   */
  private addModule(file: string): void {
    const directory = path.dirname(file);
    this.addFile(file);
    const isOfProject = !file.includes("/node_modules/") && directory !== import.meta.dirname;
    if (isOfProject) this.addImports(file);
    if (this.moduleDirectories.has(directory)) return;
    this.moduleDirectories.add(directory);
    if (isOfProject) this.addListing(directory);
    for (const above of ancestorsOf(directory)) {
      this.addFile(`${above}/package.json`);
      this.add(`${above}/node_modules/*`, () => packagesIn(`${above}/node_modules`));
    }
  }

  private addFile(file: string | undefined): void {
    if (!file || NOT_FILES.test(file)) return;
    this.add(file, () => {
      const stat = attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
      if (!stat?.isFile()) return stat ? "directory" : "";
      // A module is reported after it was read, so a young file may have been read with another text.
      const clockStep = stat.ctimeMs % 1000 === 0 ? 2000 : 20;
      const isYoung = stat.ctimeMs >= this.started - clockStep;
      return isYoung ? undefined : `${stat.ino} ${stat.size} ${stat.mtimeMs} ${stat.ctimeMs}`;
    });
  }

  private addListing(directory: string | undefined): void {
    if (directory) this.add(`${directory}/*`, () => namesIn(directory).join("/"));
  }

  private addUnknown(name: string): void {
    this.add(name, () => undefined);
  }

  /** `stateOf` gives undefined for a state that cannot be relied on. */
  private add(name: string, stateOf: () => string | undefined): void {
    if (!this.isRecording || this.checks.has(name)) return;
    this.isRecording = false; // Our own reads are no inputs.
    const state = stateOf();
    this.isRecording = true;
    this.checks.set(name, () => state !== undefined && stateOf() === state);
  }
}

function pathOf(file: unknown): string | undefined {
  if (file instanceof URL) return attempt(() => fileURLToPath(file));
  return typeof file === "string" || Buffer.isBuffer(file) ? path.resolve(String(file)) : undefined;
}

const namesIn = (directory: string): string[] => namesInDirectory(directory).sort();

/** Changes when a package is added or removed, or when its link is pointed at another version. */
function packagesIn(directory: string): string {
  return namesIn(directory)
    .filter((name) => !name.startsWith("."))
    .map((name) => `${directory}/${name}`)
    .map((file) =>
      path.basename(file).startsWith("@")
        ? packagesIn(file)
        : `${file} ${attempt(() => fs.statSync(file).ino) ?? ""}`,
    )
    .join("\n");
}
