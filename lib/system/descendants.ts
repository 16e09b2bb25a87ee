/** Finds what a program has started, where it has no process group of its own. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { attempt } from "./errors.ts";
import { namesInDirectory } from "./optional-files.ts";

/** Each program gets its own value. The variable still marks a child whose parent has exited. */
export const CALL_VARIABLE = "TIDYHOOK_CALL";

export const hasProcFiles = (): boolean => fs.existsSync("/proc/self/stat");

const readProc = (pid: number, name: string): string =>
  attempt(() => fs.readFileSync(`/proc/${pid}/${name}`, "latin1")) ?? "";

interface Listed {
  pid: number;
  parent: number;
  /** The process's environment, with a space or a NUL after each variable. */
  variables: string;
}

function allProcesses(): Listed[] {
  if (hasProcFiles()) {
    return fs
      .readdirSync("/proc")
      .map(Number)
      .filter(Boolean)
      .map((pid) => ({
        pid,
        parent: Number(/.*\) \S (\d+)/s.exec(readProc(pid, "stat"))?.[1]),
        variables: readProc(pid, "environ"),
      }));
  }
  // Only without a dash does `e` add the environment, on both macOS and Linux.
  const args = ["axeww", "-o", "pid=", "-o", "ppid=", "-o", "command="];
  const { stdout } = spawnSync("ps", args, { maxBuffer: Infinity });
  return Array.from(String(stdout).matchAll(/^ *(\d+) +(\d+) (.*)/gm), ([, pid, parent, rest]) => ({
    pid: Number(pid),
    parent: Number(parent),
    variables: `${rest} `,
  }));
}

/** A process and all that it has started, parents first. */
export function processTree(root: number, call?: string): number[] {
  const all = allProcesses();
  const mark = call && new RegExp(`${CALL_VARIABLE}=${call}[\0 ]`);
  const marked = all.filter(({ variables }) => mark && mark.test(variables));
  const found = new Set([root, ...marked.map(({ pid }) => pid)]);
  for (const known of found)
    for (const { pid, parent } of all) if (parent === known) found.add(pid);
  return [...found];
}

export function hasTerminalOpen(pid: number): boolean {
  const directory = `/proc/${pid}/fd`;
  return namesInDirectory(directory).some(
    (fd) => attempt(() => fs.readlinkSync(`${directory}/${fd}`)) === "/dev/tty",
  );
}

/** Only a privileged user can raise a priority. On Linux each thread has its own. */
export function setTreePriority(root: number, priority: number): void {
  if (!attempt(() => (os.setPriority(root, priority), true))) return;
  for (const pid of processTree(root))
    for (const id of [pid, ...namesInDirectory(`/proc/${pid}/task`).map(Number)])
      attempt(() => os.setPriority(id, priority));
}
