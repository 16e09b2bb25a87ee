/** One call of a program: start it, and turn its exit status and output into findings. */
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../../system/errors.ts";
import { portablePath } from "../../system/paths.ts";
import { runProcess } from "../../system/process.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Directory, SourceFile, ToolContext } from "../../tool/tool.ts";
import { environmentFor, findOnPath, MAX_OUTPUT } from "../environment.ts";
import { isWholeLine, toolFailure } from "../failures.ts";
import { miseTrust } from "../mise-trust.ts";
import { declaredDependency, pnpProject } from "../node-packages.ts";
import { type Locate, readFindings } from "./output.ts";
import type { CommandSpec } from "./spec.ts";

export interface CommandCall {
  words: readonly string[];
  directory: Directory;
  /** Where it starts, as a prefix below the directory's top. */
  cwd: string;
  files: readonly SourceFile[];
  stdin?: number;
  /** Stdout is the tidied file, and no report. */
  isFilter?: boolean;
}

export interface CallResult {
  hasPassed: boolean;
  stdout: Buffer;
  /** All that it reported, with no temp path in it. */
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
  const common = environmentFor(context, request);
  const env = { ...common, ...(await miseTrust(context, request, common)), PWD: cwd };
  const command = [...(await locateProgram(context, spec, program, request, env)), ...args];
  const outputBytes = MAX_OUTPUT + (isFilter ? 4 * (files[0]?.content.size ?? 0) : 0);
  const limits = { milliseconds: context.options.timeout, outputBytes };
  const { ending, stdout, stderr } = await runProcess({ command, cwd, env }, limits, {
    stdin,
    awaitsStdout: isFilter,
  });

  const hasPassed =
    ending.kind === "exited" && (context.options["ok-exit-codes"] ?? [0]).includes(ending.code);
  // A filter that fails without a word on stderr has put its complaint on stdout.
  const isComplaint = ending.kind === "exited" && !hasPassed && stderr.length === 0;
  const streams = isFilter && !isComplaint ? [stderr] : [stdout, stderr];
  const printed = streams
    .map((bytes) => stripVTControlCharacters(bytes.toString()).trimEnd())
    .filter(Boolean);
  const output = withoutTempPaths(
    Object.entries(spec.aliases ?? {}).reduce(
      (text, [file, alias]) => text.replaceAll(file, alias),
      printed.join("\n"),
    ),
    context.repo.root,
    directory.top,
    cwd,
  );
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

  const found = readFindings(spec, stdout.toString(), output, locator(context, request)) ?? [];
  const result = { hasPassed, stdout, output };
  if (hasPassed) return { ...result, findings: withSeverity(found, "warning") };
  if (found.length > 0) {
    const hasError = found.some(({ severity }) => severity === "error");
    const next = adviceOn(output, true);
    const findings = hasError ? found : withSeverity(found, "error");
    return { ...result, findings: findings.map((finding) => ({ ...finding, next })) };
  }
  const only = files.length === 1 ? files[0]?.path : undefined;
  const message = `${subject} failed, with exit code ${ending.code}`;
  const next = adviceOn(output);
  return {
    ...result,
    findings: [{ severity: "error", path: only, message, detail: output, next }],
  };
}

/** A copy of the project lies at the project's own path, below a temp directory. */
export function withoutTempPaths(text: string, root: string, top: string, cwd: string): string {
  const relative = text.replaceAll(`${cwd}/`, "");
  return top === root ? relative : relative.replaceAll(top.slice(0, -root.length), "");
}

function withSeverity(findings: Finding[], severity: Finding["severity"]): Finding[] {
  return findings.map((finding) => ({ ...finding, severity }));
}

/**
 * The words that start a program. A script of the repository runs as it is staged, and an ignored one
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
    const name = path.relative(base, path.resolve(top, portablePath(cwd), printed));
    return given.get(name) ?? (staged.has(name) ? name : undefined);
  };
}
