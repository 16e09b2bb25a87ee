/** One call of a program: start it, and turn its exit status and output into findings. */
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../../system/errors.ts";
import { portablePath } from "../../system/paths.ts";
import { runProcess } from "../../system/process.ts";
import type { Finding } from "../../tools/finding.ts";
import type { Context, SourceFile } from "../../tools/tool.ts";
import { environmentFor, MAX_OUTPUT } from "../environment.ts";
import { toolFailure } from "../failures.ts";
import { type Locate, readFindings } from "./output.ts";
import type { CommandSpec } from "./spec.ts";

export interface Call {
  words: readonly string[];
  /** The top of the snapshot, or of the working tree. */
  top: string;
  /** Where it runs, as a prefix below `top`. */
  directory: string;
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

export async function call(
  context: Context,
  spec: CommandSpec,
  request: Call,
): Promise<CallResult> {
  const { words, top, directory, files, isFilter } = request;
  const [program = "", ...args] = words;
  const cwd = path.join(top, portablePath(directory), ".");
  const launch = {
    command: [locateProgram(context, program, top), ...args],
    cwd,
    env: { ...spec.env, ...environmentFor(context, directory), PWD: cwd },
  };
  const outputBytes = MAX_OUTPUT + (isFilter ? 4 * (files[0]?.content.size ?? 0) : 0);
  const limits = { milliseconds: context.options.timeout, outputBytes };
  const { ending, stdout, stderr } = await runProcess(launch, limits, request.stdin);

  // A filter that fails without a word on stderr has put its complaint on stdout.
  const isComplaint = ending.kind === "exited" && ending.code !== 0 && stderr.length === 0;
  const streams = isFilter && !isComplaint ? [stderr] : [stdout, stderr];
  const output = streams
    .map((bytes) => stripVTControlCharacters(bytes.toString()).trimEnd())
    .filter(Boolean)
    .join("\n")
    .replaceAll(`${cwd}/`, "")
    .replaceAll(top, context.repo.root);
  if (
    ending.kind !== "exited" ||
    [...SHELL_FAILURES, ...(spec.brokenCodes ?? [])].includes(ending.code)
  ) {
    throw toolFailure(context, path.basename(program), ending, output);
  }

  const hasPassed = ending.code === 0;
  const found = readFindings(spec, stdout.toString(), output, locator(context, request));
  if (hasPassed)
    return { hasPassed, stdout, output, findings: withSeverity(found ?? [], "warning") };
  if (found?.length) {
    const hasError = found.some(({ severity }) => severity === "error");
    return { hasPassed, stdout, output, findings: hasError ? found : withSeverity(found, "error") };
  }
  const only = files.length === 1 ? files[0]?.path : undefined;
  const message = `${path.basename(program)} failed, with exit code ${ending.code}`;
  return {
    hasPassed,
    stdout,
    output,
    findings: [{ severity: "error", path: only, message, detail: output }],
  };
}

function withSeverity(findings: Finding[], severity: Finding["severity"]): Finding[] {
  return findings.map((finding) => ({ ...finding, severity }));
}

/** A script of the repository runs as it is staged. An ignored one, such as .venv/bin/x, from disk. */
function locateProgram({ repo, staged }: Context, program: string, top: string): string {
  if (!program.includes("/") || path.isAbsolute(program)) return program;
  if (staged.has(path.normalize(program))) return path.join(top, program);
  const onDisk = path.join(repo.root, program);
  if (fs.existsSync(onDisk)) return onDisk;
  throw new UserError(
    `${program} is neither staged nor on disk`,
    "Add it with `git add`, or correct the command.",
  );
}

function locator({ repo, staged }: Context, { top, directory, files, isFilter }: Call): Locate {
  const given = new Map(files.map((file) => [portablePath(file.path), file.path]));
  return (printed) => {
    if (isFilter && /^(-|<?stdin>?|<standard input>|\/dev\/stdin)$/.test(printed))
      return files[0]?.path;
    const base = printed.startsWith(`${repo.root}/`) ? repo.root : top;
    const name = path.relative(base, path.resolve(top, portablePath(directory), printed));
    return given.get(name) ?? (staged.has(name) ? name : undefined);
  };
}
