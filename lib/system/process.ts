import { type ChildProcess, spawn, type StdioOptions } from "node:child_process";
import fs from "node:fs";
import { activity } from "./activity.ts";
import { CALL_VARIABLE, hasProcFiles, hasTerminalOpen, processTree } from "./descendants.ts";
import { attempt, errorCode } from "./errors.ts";
import { withTimeLimit } from "./time-limit.ts";

export interface ProcessSpec {
  command: readonly string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Limits {
  milliseconds: number;
  outputBytes: number;
}

/** "exited" is the program's own verdict, whatever the code. The other kinds mean that the program broke. */
export type ExitStatus =
  | { kind: "exited"; code: number }
  | { kind: "killed"; signal: string }
  | { kind: "not-started"; code: string }
  | { kind: "timed-out" }
  | { kind: "flooded" };

export interface Finished {
  ending: ExitStatus;
  stdout: Buffer;
  stderr: Buffer;
}

/** After a program has exited, how long its output must be quiet if a child still holds it open. */
const QUIET_MS = 200;

/** `call` is set for a program that shares our process group. */
const running = new Map<ChildProcess, { call?: string }>();
let calls = 0;

export function stopAllProcesses(): void {
  for (const child of running.keys()) stopProcess(child);
}

/**
 * A program gets a process group of its own, so that it can be stopped with its children. But Node can make a
 * group only with a new session, which loses the terminal. So a program that `mayPrompt` stays in our group
 * if there is a terminal, and its children are looked up when it is stopped.
 */
export function startProcess(
  spec: ProcessSpec,
  stdio: StdioOptions,
  mayPrompt = false,
): ChildProcess {
  const [program = "", ...args] = spec.command;
  activity.emit("call", spec.command);
  const call = mayPrompt && hasTerminal() ? `${process.pid}-${++calls}` : undefined;
  const env = call ? { ...spec.env, [CALL_VARIABLE]: call } : spec.env;
  const child = spawn(program, args, { cwd: spec.cwd, env, detached: !call, stdio });
  running.set(child, { call });
  child.once("close", () => running.delete(child));
  return child;
}

function hasTerminal(): boolean {
  const fd = attempt(() => fs.openSync("/dev/tty", "r"));
  if (fd !== undefined) fs.closeSync(fd);
  return fd !== undefined;
}

/** Whether a running program may be asking the user something. */
export function isPrompting(): boolean {
  return [...running].some(
    ([{ pid }, { call }]) =>
      pid && call && (!hasProcFiles() || processTree(pid, call).some(hasTerminalOpen)),
  );
}

export function stopProcess(child: ChildProcess): void {
  const { pid } = child;
  const started = running.get(child);
  const targets = !pid || !started ? [] : started.call ? processTree(pid, started.call) : [-pid];
  for (const target of targets) attempt(() => process.kill(target, "SIGKILL"));
  release(child);
}

/** Stops listening to a program. Whatever the program has left running, such as a daemon, is left alone. */
export function release(child: ChildProcess): void {
  running.delete(child);
  for (const pipe of child.stdio) pipe?.destroy();
}

const statusOf = (code: number | null, signal: string | null): ExitStatus =>
  code === null ? { kind: "killed", signal: signal ?? "" } : { kind: "exited", code };

/** Calls back once the program has exited and its output has been read. */
export function onExit(
  child: ChildProcess,
  listener: (status: ExitStatus) => void,
  awaitsStdout = false,
): void {
  child.once("error", (error) => listener({ kind: "not-started", code: errorCode(error) ?? "" }));
  child.once("close", (code, signal) => listener(statusOf(code, signal)));
  child.once("exit", (code, signal) => {
    let isQuiet = false;
    if (awaitsStdout) child.stdout?.on("data", () => (isQuiet = false));
    const wait = (): void => {
      if (!running.has(child)) return;
      if (isQuiet) listener(statusOf(code, signal));
      // Timers run before pipes are read, so the answer is taken one turn of the loop later.
      else setTimeout(() => setImmediate(wait), QUIET_MS);
      isQuiet = true;
    };
    wait();
  });
}

export interface Streams {
  /** A file descriptor. */
  stdin?: number;
  /** Stdout is a file's new text, so it must not be cut off while a child still writes it. */
  awaitsStdout?: boolean;
  /** Gets both streams as they come. */
  onOutput?: (chunk: Buffer) => void;
}

/** Runs a program to its end, or to a limit. */
export async function runProcess(
  spec: ProcessSpec,
  limits: Limits,
  streams: Streams = {},
): Promise<Finished> {
  const child = startProcess(spec, [streams.stdin ?? "ignore", "pipe", "pipe"], true);
  const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const ended = new Promise<ExitStatus>((finish) => {
    let size = 0;
    for (const name of ["stdout", "stderr"] as const) {
      child[name]?.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > limits.outputBytes) finish({ kind: "flooded" });
        else output[name].push(chunk);
        streams.onOutput?.(chunk);
      });
    }
    onExit(child, finish, streams.awaitsStdout);
  });
  const ending = (await withTimeLimit(limits.milliseconds, ended)) ?? { kind: "timed-out" };
  if (ending.kind === "exited") release(child);
  else stopProcess(child);
  return { ending, stdout: Buffer.concat(output.stdout), stderr: Buffer.concat(output.stderr) };
}
