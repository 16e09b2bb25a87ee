import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";

const MEMORY = "/dev/shm";

/** In a container it is often small, or does not let programs run. */
function isMemoryUsable() {
  try {
    const { bavail, bsize } = fs.statfsSync(MEMORY);
    const script = `${MEMORY}/hooktest-${process.pid}`;
    fs.writeFileSync(script, "#!/bin/sh\n", { mode: 0o755, flag: "wx" });
    const { status } = spawnSync(script);
    fs.rmSync(script);
    return status === 0 && bavail * bsize > 4 * 2 ** 30;
  } catch {
    return false;
  }
}

/** Where tests make repositories. Unless TMPDIR is set, that is in memory, where a flush is free. */
export const tempDirectory = () => (!process.env.TMPDIR && isMemoryUsable() ? MEMORY : os.tmpdir());
