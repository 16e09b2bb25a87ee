import { type ChildProcess, spawn } from "node:child_process";
import { activity } from "./activity.ts";
import { attempt, errorCode } from "./errors.ts";

export interface Launch {
  command: readonly string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Limits {
  milliseconds: number;
  outputBytes: number;
}

/** "exited" is the program's own verdict, whatever the code. The others mean that it broke. */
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

const running = new Set<ChildProcess>();
process.once("exit", () => running.forEach(stopProcess));

/** Starts a program in a process group of its own, so that it can be stopped with its children. */
export function startProcess(launch: Launch, stdin: number | "pipe" | "ignore"): ChildProcess {
  const [program = "", ...args] = launch.command;
  activity.emit("call", launch.command);
  const { cwd, env } = launch;
  const child = spawn(program, args, { cwd, env, detached: true, stdio: [stdin, "pipe", "pipe"] });
  running.add(child);
  child.once("close", () => running.delete(child));
  return child;
}

export function stopProcess(child: ChildProcess): void {
  const { pid } = child;
  if (pid && running.delete(child)) attempt(() => process.kill(-pid, "SIGKILL"));
  // A grandchild that has left the group could hold the pipes open for ever.
  for (const pipe of child.stdio) pipe?.destroy();
}

export function onExit(child: ChildProcess, listener: (ending: ExitStatus) => void): void {
  child.once("error", (error) => listener({ kind: "not-started", code: errorCode(error) ?? "" }));
  child.once("close", (code, signal) => {
    listener(code === null ? { kind: "killed", signal: signal ?? "" } : { kind: "exited", code });
  });
}

/** Runs a program to its end, or to a limit. `stdin` is a file descriptor. */
export function runProcess(launch: Launch, limits: Limits, stdin?: number): Promise<Finished> {
  return new Promise((resolve) => {
    const child = startProcess(launch, stdin ?? "ignore");
    const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
    let size = 0;
    const finish = (ending: ExitStatus): void => {
      clearTimeout(timer);
      if (ending.kind !== "exited") stopProcess(child);
      resolve({
        ending,
        stdout: Buffer.concat(output.stdout),
        stderr: Buffer.concat(output.stderr),
      });
    };
    const timer = setTimeout(finish, limits.milliseconds, { kind: "timed-out" });
    for (const name of ["stdout", "stderr"] as const) {
      child[name]?.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size > limits.outputBytes) finish({ kind: "flooded" });
        else output[name].push(chunk);
      });
    }
    onExit(child, finish);
  });
}
