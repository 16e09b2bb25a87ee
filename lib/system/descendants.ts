/** Finds what a program has started, where it has no process group of its own. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { attempt } from "./errors.ts";

/** Each program gets its own value. It still marks a child whose parent has exited. */
export const CALL_VARIABLE = "TIDYHOOK_CALL";

export const hasProcFiles = (): boolean => fs.existsSync("/proc/self/stat");

const readProc = (pid: number, name: string): string =>
  attempt(() => fs.readFileSync(`/proc/${pid}/${name}`, "latin1")) ?? "";

/** The parent of every process. */
function parents(): Map<number, number> {
  if (hasProcFiles()) {
    const pids = fs.readdirSync("/proc").map(Number).filter(Boolean);
    return new Map(
      pids.map((pid) => [pid, Number(/.*\) \S (\d+)/s.exec(readProc(pid, "stat"))?.[1])]),
    );
  }
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid="]);
  return new Map(
    Array.from(String(stdout).matchAll(/(\d+) +(\d+)/g), ([, pid, parent]) => [
      Number(pid),
      Number(parent),
    ]),
  );
}

/** A process and all that it has started, parents first. */
export function processTree(root: number, call: string): number[] {
  const all = parents();
  const mark = `${CALL_VARIABLE}=${call}\0`;
  const found = new Set([
    root,
    ...[...all.keys()].filter((pid) => readProc(pid, "environ").includes(mark)),
  ]);
  for (const known of found) for (const [pid, parent] of all) if (parent === known) found.add(pid);
  return [...found];
}

export function hasTerminalOpen(pid: number): boolean {
  const directory = `/proc/${pid}/fd`;
  return (attempt(() => fs.readdirSync(directory)) ?? []).some(
    (fd) => attempt(() => fs.readlinkSync(`${directory}/${fd}`)) === "/dev/tty",
  );
}
