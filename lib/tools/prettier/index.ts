import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import os from "node:os";
import { loansFor } from "../../config/borrowed-packages.ts";
import { askWorker } from "../../exec/ask-worker.ts";
import { asKnown, commandTool } from "../../exec/commands/command-tool.ts";
import { type FileResult, eachFile } from "../../exec/each-file.ts";
import { NOT_UTF8 } from "../../exec/failures.ts";
import { packageVersion } from "../../exec/node-packages.ts";
import { nodeWorker } from "../../exec/node-worker.ts";
import { UserError } from "../../system/errors.ts";
import { pause } from "../../system/interruptible.ts";
import { directoryOf, portablePath } from "../../system/paths.ts";
import type {
  Candidate,
  Formatter,
  SourceFile,
  Tool,
  ToolContext,
  ToolInstance,
} from "../../tool/tool.ts";
import type { WorkerKind } from "../../workers/start.ts";
import { allConfigs, bringsCode, findAnyConfig } from "./config-files.ts";
import { findPrettier, reportMissing } from "./find.ts";
import { Installation } from "./installation.ts";
import { type DirectorySettings, SettingsCopy } from "./settings-copy.ts";
import type { PrettierJob, LoadJob, PrettierReplies } from "./worker.ts";

/** A second thread loads and compiles prettier again, so it pays only for this much source. */
const BYTES_PER_THREAD = os.availableParallelism() > 2 ? 400_000 : 1_000_000;

export const prettier: Tool = {
  name: "prettier",
  summary: "formats JavaScript, CSS, Markdown and all else that prettier knows",
  kind: "formatter",
  detect: findAnyConfig,
  installCommand: (version, { add }) => `${add} prettier@${version}`,
  async open(context) {
    const { command, args, env } = context.options;
    const inWorker = inProcess(context);
    // Only in the snapshot does a config find the plugins that are borrowed from another worktree.
    if (
      loansFor(context.repo, context.staged).length > 0 &&
      (await allConfigs(context.staged)).some(bringsCode)
    )
      return asKnown({ ...(await byCommandLine(context)), skips: withoutConfig(context) }, context);
    const needsCommandLine = command ?? (args.length > 0 || Object.keys(env).length > 0);
    if (!needsCommandLine) return inWorker;
    // With these flags, only the command itself knows which files it takes.
    const choosesFiles = args.some((arg) => /^--(plugin|parser|config|ignore-path)/.test(arg));
    const { mayTake, skips }: Partial<ToolInstance> = choosesFiles ? {} : inWorker;
    return asKnown({ ...(await byCommandLine(context)), mayTake, skips }, context);
  },
};

const NO_CONFIG = "there is no prettier config above it";

function withoutConfig({ staged, isListed }: ToolContext): ToolInstance["skips"] {
  return async (files) => {
    const directories = isListed
      ? [""]
      : (await allConfigs(staged)).map(([path]) => directoryOf(path));
    const others = files.filter(({ path }) => !directories.some((each) => path.startsWith(each)));
    return new Map(others.map(({ path }) => [path, NO_CONFIG]));
  };
}

function inProcess(context: ToolContext): ToolInstance {
  const { repo, isListed } = context;
  const settingsCopy = new SettingsCopy(context);
  const copies = new Map<string, Installation>();

  /** Undefined where the settings bring in code. */
  function cacheableInstallation({
    prettier: { copy },
    hash,
  }: DirectorySettings): Installation | undefined {
    if (hash && !copies.has(copy)) copies.set(copy, new Installation(context, copy));
    return hash ? copies.get(copy) : undefined;
  }

  /** If the settings bring in code, the worker is a process, which that code may use as its own. */
  function workerFor(settings: DirectorySettings, path: string): WorkerKind {
    const {
      config,
      prettier: { copy, pnp = "" },
    } = settings;
    const job: LoadJob = { copy, root: repo.root, config, file: portablePath(path) };
    const known = cacheableInstallation(settings)?.worker;
    if (known?.identity) return { ...known, load: ["load", JSON.stringify({ copy })] };
    const directory = { top: repo.root, kind: "working" } as const;
    const spec = nodeWorker(context, "prettier-worker.cjs", { directory, cwd: pnp });
    return { spec, load: ["load", JSON.stringify(job)] };
  }

  async function ask<Action extends keyof PrettierReplies>(
    action: Action,
    { path, shebang }: Candidate,
    source?: Buffer,
  ): Promise<PrettierReplies[Action]> {
    const settings = await settingsCopy.enter(directoryOf(path));
    const {
      prettier: { copy },
      config,
      ignoreFiles,
      hash = "",
    } = settings;
    if (action === "format" && settings.fault) throw settings.fault;
    if (action === "format") reportMissing(settings.prettier, context.warn);
    if (shebang) settingsCopy.write(path, `${shebang}\n`);
    const job: PrettierJob = {
      copy,
      config,
      ignoreFiles,
      file: portablePath(path),
      root: repo.root,
      settingsRoot: settingsCopy.flush(),
    };
    const reply = await askWorker<PrettierReplies[Action]>(context, {
      program: "prettier",
      path,
      worker: workerFor(settings, path),
      request: [action, JSON.stringify(job), source ?? ""],
      dependsOn: [hash, repo.root, job.file, shebang ?? "", source ?? ""],
    });
    if (reply[0] !== "setup") return reply;
    const next = "Correct prettier's settings, or install the plugin that they name.";
    throw new UserError(String(reply[1]), next, { path: config });
  }

  /** What can be told without asking prettier about the file. */
  async function plainReasonAgainst(file: Candidate): Promise<string | undefined> {
    const settings = await settingsCopy.enter(directoryOf(file.path));
    const hasOwnConfig = settings.config?.startsWith("../") === false;
    if (!hasOwnConfig && !settings.fault && !isListed) return NO_CONFIG;
    const copy = settings.assignsParsers ? undefined : cacheableInstallation(settings);
    return !copy || (await copy.mayKnow(file))
      ? undefined
      : "prettier does not know this kind of file";
  }

  async function preload({ path }: Candidate): Promise<void> {
    const settings = await settingsCopy.enter(directoryOf(path));
    await context.workers.prepare(workerFor(settings, path), context.options.timeout);
  }

  async function format(file: SourceFile): Promise<FileResult> {
    const source = file.content.read();
    if (!isUtf8(source)) return { findings: [NOT_UTF8] };
    const [status, text, line, column] = await ask("format", file, source);
    if (status !== "fault") return { bytes: text };
    return {
      findings: [
        {
          severity: "error",
          message: String(text),
          line: Number(line) || undefined,
          column: Number(column) || undefined,
        },
      ],
    };
  }

  return {
    mayTake: async (file) => !(await plainReasonAgainst(file)),
    preload,
    async skips(files) {
      await Promise.all(
        [...new Set(files.map(({ path }) => directoryOf(path)))].map((directory) =>
          settingsCopy.enter(directory),
        ),
      );
      const reasons = new Map<string, string>();
      for (const file of files) {
        const reason = (await plainReasonAgainst(file)) ?? String((await ask("inspect", file))[1]);
        if (reason) reasons.set(file.path, reason);
        await pause();
      }
      return reasons;
    },
    formatter: {
      format: ({ files }) => eachFile(context, files, format, BYTES_PER_THREAD),
      mayEmpty: true,
    },
    async version() {
      const { cwd } = context.options;
      const { prettier: found } = await settingsCopy.enter(cwd);
      reportMissing(found, context.warn);
      return found.pnp === undefined
        ? packageVersion(found.copy)
        : String((await ask("version", { path: cwd }))[1]);
    },
  };
}

/** Flags, variables and the `command` option work only with prettier's own command line. */
async function byCommandLine(context: ToolContext): Promise<ToolInstance> {
  const found = await findPrettier(context, context.options.cwd);
  const { copy, pnp } = found;
  const script = [`${copy}/bin/prettier.cjs`, `${copy}/bin-prettier.js`].filter((file) =>
    fs.existsSync(file),
  );
  const tool = commandTool(context, {
    program: pnp === undefined ? [process.execPath, ...script] : ["prettier"],
    npmPackage: "prettier",
    fix: ["--write", "--list-different", "--ignore-unknown", "{files}"],
    tree: true,
    needsUtf8: true,
    brokenCodes: [1],
    pattern: /^\[error\] (?<path>.+?): \w*Error: (?<message>.+) \((?<line>\d+):(?<column>\d+)\)$/gm,
  });
  const format: Formatter["format"] = async (batch) => {
    if (!context.options.command) reportMissing(found, context.warn);
    return (await tool.formatter?.format(batch)) ?? { tidied: new Map(), findings: [] };
  };
  return { ...tool, formatter: { format } };
}
