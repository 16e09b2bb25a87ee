import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { shippedFile } from "../../system/build.ts";
import { makeTempDirectory } from "../../system/temp-directory.ts";
import type { ServerStart } from "./messages.ts";
import { recordedSocket, removeSocket, SOCKET_PREFIX, writeRecord } from "./record.ts";

/** The path of a socket must fit into 104 bytes. */
const MAX_TEMP_PATH = 70;

/** Does not wait for the server. An older server sees that the record no longer names it, and exits. */
export function startServer(
  { commonDir, env: { PATH } }: { commonDir: string; env: NodeJS.ProcessEnv },
  start: ServerStart,
): void {
  const older = recordedSocket(commonDir);
  if (older) removeSocket(older);
  const temp =
    Buffer.byteLength(fs.realpathSync(os.tmpdir())) <= MAX_TEMP_PATH ? os.tmpdir() : "/tmp";
  writeRecord(commonDir, `${makeTempDirectory(temp, SOCKET_PREFIX)}/socket`);
  // Passed in the environment, because other users can see arguments.
  const env = { PATH, TMPDIR: temp, TIDYHOOK_START: JSON.stringify(start) };
  const args = [shippedFile("warm-server.cjs"), commonDir];
  spawn(process.execPath, args, { cwd: "/", env, detached: true, stdio: "ignore" })
    .on("error", () => undefined)
    .unref();
}
