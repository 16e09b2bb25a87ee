import type { Writable } from "node:stream";
import { simpleGit } from "simple-git";
import { activity } from "../system/activity.ts";
import { UserError } from "../system/errors.ts";
import { decodePath, encodePath } from "../system/paths.ts";

export interface GitOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: Buffer;
  /** Takes stdout as it comes, in place of the result. */
  sink?: Writable;
  /** Whether a non-zero exit code is an answer and not a failure. */
  accept?: (code: number) => boolean;
}

export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

export class GitError extends UserError {}
export class NoRepositoryError extends UserError {}

export async function runGit(
  args: string[],
  options: GitOptions & Required<Pick<GitOptions, "cwd" | "env">>,
): Promise<GitResult> {
  const { cwd, env, input, sink, accept } = options;
  const result = { code: 0, stdout: Buffer.alloc(0), stderr: "" };
  const git = simpleGit({
    baseDir: cwd,
    // Git gives a hook its index, and the settings of `git -c`, in variables that simple-git drops unless
    // they are named. The variables come from the user's own command line.
    allowEnvironment: Object.keys(env),
    allowConfig: ["*"],
    unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
    completion: { onClose: true, onExit: false },
    // simple-git leaves stdin open for an empty string, but not for an empty Buffer.
    input: () => input ?? Buffer.alloc(0),
    // The one place where simple-git shows the exit code and undecoded output.
    errors: (error, { exitCode, stdOut, stdErr }) => {
      if (error instanceof Error && exitCode === 0) return error;
      result.code = exitCode;
      result.stdout = Buffer.concat(stdOut.splice(0));
      result.stderr = Buffer.concat(stdErr).toString().trim();
      return undefined;
    },
  });
  git.outputHandler((_, stdout, stderr) => {
    if (sink) stdout.removeAllListeners("data").pipe(sink);
    skipWaitForOutput(stderr);
  });

  activity.emit("call", ["git", ...args]);
  await git.env(env).raw(args);
  if (result.code === 0 || (result.code > 0 && accept?.(result.code))) return result;
  if (result.code < 0 && result.stderr.includes("ENOENT")) {
    throw new NoRepositoryError(
      "git was not found",
      "Install git 2.31 or later, and put it on PATH.",
    );
  }
  const name = args.find((arg) => /^[a-z-]+$/.test(arg) && !arg.startsWith("-")) ?? "";
  const cause = result.stderr || "it was stopped";
  throw new GitError(`git ${name} failed: ${cause}`, "Correct what git reports, and try again.");
}

/**
 * simple-git waits 50 ms longer for a command that has printed nothing, and most of ours print
 * nothing. An empty chunk counts as output. If simple-git changes, the chunk adds no bytes, and the
 * wait comes back.
 */
function skipWaitForOutput(stderr: NodeJS.ReadableStream): void {
  queueMicrotask(() => stderr.emit("data", Buffer.alloc(0)));
}

/** Input for a command that is given `-z`. */
export function joinRecords(records: readonly string[]): Buffer {
  return encodePath(records.map((record) => `${record}\0`).join(""));
}

/** The output of a command that is given `-z`. */
export function splitRecords(output: Buffer): string[] {
  const text = output.toString();
  if (!text.includes("\ufffd")) return text.split("\0").slice(0, -1);
  const records = output.toString("latin1").split("\0").slice(0, -1);
  return records.map((record) => decodePath(Buffer.from(record, "latin1")));
}

export function splitLines(output: Buffer): string[] {
  return output.toString().split("\n").slice(0, -1);
}
