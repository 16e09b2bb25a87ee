/**
 * ESLint starts once, in a worker: it fixes each file, and later lints the final text. Where its API
 * would differ from its command, the command is run.
 */
import { isUtf8 } from "node:buffer";
import { packagesRootFor } from "../../config/borrowed-packages.ts";
import { askWorker } from "../../exec/ask-worker.ts";
import { commandTool } from "../../exec/commands/command-tool.ts";
import { ConfiguredCommand } from "../../exec/commands/configured-command.ts";
import { withoutTempPaths } from "../../exec/commands/printed.ts";
import type { CommandSpec } from "../../exec/commands/spec.ts";
import { type FileResult, eachFile } from "../../exec/each-file.ts";
import type { StartDirectory } from "../../exec/environment.ts";
import { NOT_UTF8 } from "../../exec/failures.ts";
import { LintResults } from "../../exec/lint-results.ts";
import { declaredDependency, packageVersion, pnpProject } from "../../exec/node-packages.ts";
import { nodeWorker } from "../../exec/node-worker.ts";
import { UserError } from "../../system/errors.ts";
import { installedPackage } from "../../system/installed-package.ts";
import { baseName, directoryOf, portablePath } from "../../system/paths.ts";
import { isFailure } from "../../tool/finding.ts";
import type {
  Batch,
  Candidate,
  Directory,
  EarlyBatch,
  FormatResult,
  SourceFile,
  ToolContext,
  ToolInstance,
  Work,
} from "../../tool/tool.ts";
import type { WorkerKind } from "../../workers/start.ts";
import { parseEslintJson } from "./results.ts";
import type { EslintReply } from "./worker.ts";

/** A second process loads the config again, and builds the types again. */
const BYTES_PER_WORKER = 1_000_000;
/** In CI, typescript-eslint would otherwise take each file from disk, and lint it only once with types. */
const ENVIRONMENT = { TSESTREE_SINGLE_RUN: "false" };
const SUPPRESSIONS = "eslint-suppressions.json";

/** ESLint would apply the types that `args` name beside `layout`. */
function withoutFixTypes(context: ToolContext): ToolContext {
  const { options } = context;
  const args = options.args.filter(
    (arg, i) => !/^--fix-type(=|$)/.test(arg) && options.args[i - 1] !== "--fix-type",
  );
  return { ...context, options: { ...options, args } };
}

export function openEslint(given: ToolContext, spec: CommandSpec): ToolInstance {
  const context = given.isLayoutOnly ? withoutFixTypes(given) : given;
  const { options, staged } = context;
  const hasSuppressions = staged.has(options.cwd + SUPPRESSIONS);
  const byCommand = commandTool(context, {
    ...spec,
    argsFor: (_, __, cwd) => Promise.resolve(suppressionArguments(context, cwd)),
  });
  const command = new ConfiguredCommand(context, spec);
  if (options.command ?? (options.args.length > 0 || hasSuppressions)) return byCommand;

  const linted = new LintResults();

  const workerFor = (
    { path }: Candidate,
    directory: StartDirectory["directory"],
    cwd: string,
  ): WorkerKind => ({
    spec: nodeWorker(context, "eslint-worker.cjs", { directory, cwd }, ENVIRONMENT),
    // A file of the same kind that does not exist: ESLint looks at the file, and the real file will change.
    load: ["load", portablePath(`${directoryOf(path)}~${baseName(path)}`.slice(cwd.length))],
  });

  const inItsDirectory = async <T>(
    batch: Pick<Batch, "inDirectory">,
    files: readonly SourceFile[],
    work: Work<T>,
  ): Promise<T> =>
    (await batch.inDirectory({ copy: "snapshot", files, access: "none" }, work)).result;

  /** Holds the snapshot meanwhile, so that no other tool rewrites a config that is being read. */
  async function preload(file: Candidate, batch: EarlyBatch): Promise<void> {
    const cwd = await command.cwdFor(file);
    if ((await command.skips([file])).size > 0 || !(await hasLibrary(context, cwd))) return;
    const { repo, workers } = context;
    const top = pnpProject(repo.root, cwd) === undefined ? await batch.lastSnapshot() : undefined;
    if (top) {
      const worker = workerFor(file, { top, kind: "snapshot" }, cwd);
      workers.startEarly(
        worker,
        ["import", file.path, `${packagesRootFor(repo, staged, cwd)}/${cwd}`],
        options.timeout,
      );
    }
    await inItsDirectory(batch, [], (directory) =>
      workers.prepare(workerFor(file, directory, cwd), options.timeout),
    );
  }

  async function ask(
    action: "fix" | "lint",
    file: SourceFile,
    directory: Directory,
    cwd: string,
  ): Promise<FileResult> {
    const { path, content } = file;
    const source = content.read();
    if (!isUtf8(source)) return { findings: action === "fix" ? [NOT_UTF8] : [] };
    const worker = workerFor(file, directory, cwd);
    const asked = action === "fix" && context.isLayoutOnly ? "layout" : action;
    const request = [asked, portablePath(path.slice(cwd.length)), source] as const;
    const question = { program: "eslint", path, worker, request };
    const [status, report, fixed] = await askWorker<EslintReply>(context, question);
    const text = withoutTempPaths(
      String(report),
      context.repo.root,
      directory.top,
      `${directory.top}/${cwd}`.slice(0, -1),
    );
    if (status !== "ok")
      throw new UserError(
        text,
        [
          "Correct ESLint's settings, or install what they name.",
          directory.advice({ output: text, cwd }),
        ]
          .filter(Boolean)
          .join("\n"),
      );
    const found = parseEslintJson(text) ?? [];
    const errors = found.filter(isFailure).map(({ message }) => message);
    const next =
      errors.length > 0
        ? directory.advice({
            output: [path.slice(cwd.length), ...errors].join("\n"),
            cwd,
            hasLines: true,
          })
        : undefined;
    const findings = found.map((finding) => ({ ...finding, path, next }));
    linted.remember(path, fixed ? context.scratch.store(fixed) : content, findings);
    return action === "fix" ? { bytes: fixed } : { findings };
  }

  async function askAll(action: "fix" | "lint", batch: Batch): Promise<FormatResult> {
    const results: FormatResult[] = [];
    for (const [cwd, files] of await command.groups(batch.files)) {
      const inWorker = (directory: Directory): Promise<FormatResult> =>
        eachFile(context, files, (file) => ask(action, file, directory, cwd), BYTES_PER_WORKER);
      if (!(await hasLibrary(context, cwd))) {
        const part = { ...batch, files };
        const findings = action === "lint" ? await byCommand.linter?.lint(part) : undefined;
        results.push(
          (action === "fix" ? await byCommand.formatter?.format(part) : undefined) ?? {
            tidied: new Map(),
            findings: findings ?? [],
          },
        );
      } else results.push(await inItsDirectory(batch, files, inWorker));
    }
    return {
      tidied: new Map(results.flatMap(({ tidied }) => [...tidied])),
      findings: results.flatMap(({ findings }) => findings),
    };
  }

  return {
    ...byCommand,
    opensFiles: false,
    preload,
    formatter: { format: (batch) => askAll("fix", batch) },
    linter: {
      // The worker keeps the types of today's files, so the base needs a process of its own.
      lint: (batch) =>
        (batch.isOfBase ? byCommand.linter?.lint(batch) : undefined) ??
        linted.lint(
          batch.files,
          async (files) => (await askAll("lint", { ...batch, files })).findings,
        ),
    },
  };
}

/** As a number that compares: 9.28 is 9028. Undefined if it is not in node_modules. */
function installedVersion({ repo, staged }: ToolContext, cwd: string): number | undefined {
  const installed = installedPackage("eslint", `${packagesRootFor(repo, staged, cwd)}/${cwd}`);
  const [major = 0, minor = 0] = installed ? packageVersion(installed).split(".").map(Number) : [];
  return installed ? major * 1000 + minor : undefined;
}

/** Whether the project has an ESLint whose API does in `cwd` what its command does. */
async function hasLibrary(context: ToolContext, cwd: string): Promise<boolean> {
  const { repo, staged } = context;
  if (staged.has(cwd + SUPPRESSIONS)) return false;
  if (pnpProject(repo.root, cwd) !== undefined)
    return !!(await declaredDependency(staged, "eslint", cwd));
  const version = installedVersion(context, cwd) ?? 0;
  // Before 8.57, only the command picks a flat config by itself.
  return version >= 8057 || (version >= 8000 && !staged.has(`${cwd}eslint.config.js`));
}

/**
 * A fix can remove a suppressed problem. ESLint would fail then, before the user could prune the suppression.
 */
function suppressionArguments(context: ToolContext, cwd: string): string[] {
  const hasFlag = (installedVersion(context, cwd) ?? Infinity) >= 9028;
  return hasFlag && context.staged.has(cwd + SUPPRESSIONS)
    ? ["--pass-on-unpruned-suppressions"]
    : [];
}
