/** One call of a program: start it, and turn its exit status and output into findings. */
import fs from "node:fs";
import path from "node:path";
import { findOnPath } from "../../ecosystems/search-paths.ts";
import { activity } from "../../system/activity.ts";
import { shippedFile } from "../../system/build.ts";
import { UserError } from "../../system/errors.ts";
import { directoriesAbove, portablePath } from "../../system/paths.ts";
import { runProcess } from "../../system/process.ts";
import { type Finding, isFailure } from "../../tool/finding.ts";
import type { Directory, SourceFile, ToolContext } from "../../tool/tool.ts";
import { environmentOfCommand, MAX_OUTPUT } from "../environment.ts";
import { isWholeLine, toolFailure } from "../failures.ts";
import { declaredDependency, pnpProject } from "../node-packages.ts";
import { colorRequestFor } from "./ask-for-color.ts";
import { assertTestsNotHidden } from "./hidden-tests.ts";
import { type Locate, readFindings } from "./output.ts";
import { OutputTail, plainText, type Rename, withColors, withoutTempPaths } from "./printed.ts";
import type { CommandSpec } from "./spec.ts";

export interface CommandCall {
  words: readonly string[];
  directory: Directory;
  /** Where the program starts, as a prefix below the directory's top. */
  cwd: string;
  files: readonly SourceFile[];
  stdin?: number;
  /** Stdout is the tidied file, and no report. */
  isFilter?: boolean;
}

export interface CallResult {
  hasPassed: boolean;
  stdout: Buffer;
  /** All that the program reported, without temp paths. */
  output: string;
  findings: Finding[];
}

/** A shell's codes for "cannot run that" and "no such command". */
const SHELL_FAILURES = [126, 127];
const SHELL = /^(ba|da|k|z)?sh$/;

export async function call(
  context: ToolContext,
  spec: CommandSpec,
  request: CommandCall,
): Promise<CallResult> {
  const { words, directory, files, stdin, isFilter } = request;
  const [program = "", ...args] = words;
  const cwd = path.resolve(directory.top, portablePath(request.cwd));
  const common = await environmentOfCommand(context, request);
  const color =
    spec.isForPeople && context.wantsColor
      ? await colorRequestFor(words, context.staged, request.cwd)
      : {};
  const env = { ...spec.env, ...common, ...color.env, PWD: cwd };
  const start = await locateProgram(context, spec, program, request, env);
  const command = [...start, ...args, ...(color.args ?? [])];
  const outputBytes = MAX_OUTPUT + (isFilter ? 4 * (files[0]?.content.size ?? 0) : 0);
  const limits = { milliseconds: context.options.timeout, outputBytes };
  const rename = renamer(context, spec, directory, cwd);
  const { ending, stdout, stderr } = await runProcess({ command, cwd, env }, limits, {
    stdin,
    awaitsStdout: isFilter,
    onOutput: spec.isForPeople ? tailFor(context.name, rename) : undefined,
  });

  const hasPassed =
    ending.kind === "exited" && (context.options["ok-exit-codes"] ?? [0]).includes(ending.code);
  // A filter that fails with an empty stderr has printed its error on stdout.
  const isComplaint = ending.kind === "exited" && !hasPassed && stderr.length === 0;
  const streams = isFilter && !isComplaint ? [stderr] : [stdout, stderr];
  const printed = plainText(streams, rename);
  const output = spec.shorten?.(printed) ?? printed;
  const name = isWholeLine(program) ? program : path.basename(program);
  // "sh failed" would not say which tool that was.
  const subject = ending.kind !== "not-started" && SHELL.test(name) ? context.name : name;
  const adviceOn = (text: string, hasLines?: boolean): string | undefined =>
    directory.advice({ output: text, cwd: request.cwd, hasLines });
  if (
    ending.kind !== "exited" ||
    (!hasPassed && [...SHELL_FAILURES, ...(spec.brokenCodes ?? [])].includes(ending.code))
  )
    throw toolFailure(context, subject, ending, output, adviceOn);

  await assertTestsNotHidden(context, directory, { command, cwd, env }, output);
  const found =
    readFindings(
      spec,
      stdout.toString(),
      output,
      locator(context, request),
      !hasPassed || !!spec.projects,
    ) ?? [];
  const result = { hasPassed, stdout, output };
  if (hasPassed) return { ...result, findings: withSeverity(found, "warning") };
  const next = adviceOn(output, found.length > 0);
  const only = files.length === 1 ? files[0]?.path : undefined;
  const message = `${subject} failed, with exit code ${ending.code}`;
  const hasError = found.some(isFailure);
  const failures: Finding[] =
    found.length === 0
      ? [{ severity: "error", path: only, message, detail: output }]
      : hasError
        ? found
        : withSeverity(found, "error");
  const findings = failures.map((finding) => ({ ...finding, next }));
  return { ...result, findings: withColors(findings, streams, rename) };
}

function renamer(
  { repo }: ToolContext,
  { aliases = {} }: CommandSpec,
  { top }: Directory,
  cwd: string,
): Rename {
  return (printed) => {
    const named = Object.entries(aliases).reduce(
      (text, [file, alias]) => text.replaceAll(file, alias),
      printed,
    );
    return withoutTempPaths(named, repo.root, top, cwd);
  };
}

function tailFor(tool: string, rename: Rename): (chunk: Buffer) => void {
  const tail = new OutputTail(rename);
  return (chunk) => {
    tail.add(chunk);
    activity.emit("output", tool, tail.lines);
  };
}

function withSeverity(findings: Finding[], severity: Finding["severity"]): Finding[] {
  return findings.map((finding) => ({ ...finding, severity }));
}

/**
 * The words that start a program. A script of the repository runs as it is staged, and an ignored script runs
 * from disk. Under Yarn Plug'n'Play, only yarn knows the programs of the project's packages.
 */
async function locateProgram(
  { repo, staged }: ToolContext,
  spec: CommandSpec,
  program: string,
  { directory, cwd }: CommandCall,
  env: NodeJS.ProcessEnv,
): Promise<string[]> {
  if (path.isAbsolute(program)) return [program];
  // `init` writes these two programs. They are shipped with tidyhook, which may not be on PATH.
  const old = /^((?:lint|nano)-staged)-function$/.exec(program)?.[1];
  if (old) return [process.execPath, shippedFile("call-function.cjs"), old];
  if (
    isWholeLine(program) &&
    !staged.has(path.join(cwd, program)) &&
    !fs.existsSync(path.join(repo.root, cwd, program))
  )
    return [program];
  if (!program.includes("/")) {
    if (pnpProject(repo.root, cwd) === undefined)
      return [(program === spec.program[0] ? spec.native?.(env) : undefined) ?? program];
    const isPackage = spec.npmPackage
      ? await declaredDependency(staged, spec.npmPackage, cwd)
      : !findOnPath(program, env);
    return isPackage ? ["yarn", "exec", program] : [program];
  }
  for (const name of [path.join(cwd, program), path.normalize(program)]) {
    const inCopy = path.join(directory.top, name);
    if (staged.has(name) || fs.existsSync(inCopy)) return [inCopy];
    if (fs.existsSync(path.join(repo.root, name))) return [path.join(repo.root, name)];
  }
  throw new UserError(
    `${program} is neither staged nor on disk`,
    "Add it with `git add`, or correct the command.",
  );
}

function locator(
  { repo, staged }: ToolContext,
  { directory: { top }, cwd, files, isFilter }: CommandCall,
): Locate {
  const given = new Map(files.map((file) => [portablePath(file.path), file.path]));
  return (printed) => {
    if (isFilter && /^(-|<?stdin>?|<standard input>|\/dev\/stdin)$/.test(printed))
      return files[0]?.path;
    const base =
      printed.startsWith(`${repo.root}/`) && !printed.startsWith(`${top}/`) ? repo.root : top;
    // Cargo prints paths from the top of its workspace, wherever it has started.
    return directoriesAbove(cwd)
      .map((start) => path.relative(base, path.resolve(top, portablePath(start), printed)))
      .map((name) => given.get(name) ?? (staged.has(name) ? name : undefined))
      .find((name) => name !== undefined);
  };
}
