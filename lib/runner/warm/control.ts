/** Starts, finds and stops the warm server. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import type { Repository } from "../../git/repository.ts";
import { shippedFile } from "../../system/build.ts";
import { askWithin } from "../workers/pool.ts";
import { type Channel, Exchange, messageOfFields, WorkerEnded } from "../workers/protocol.ts";
import type { WorkerKind } from "../workers/start.ts";
import { recordedSocket, recordFile, removeSocket, SOCKET_PREFIX, writeRecord } from "./record.ts";

export const WARM_SETTING = "tidyhook.warm";
/** How long the server may take over a short request before it counts as stuck. */
export const REPLY_TIMEOUT_MS = 2000;
/** The path of a socket must fit into 104 bytes. */
const MAX_TEMP_PATH = 70;

/** A worker to start with, and the request that makes it load its formatter. */
export interface WarmUpRequest extends Required<WorkerKind> {
  request: string[];
}

export const isInCi = (): boolean => !/^(|0|false)$/i.test(process.env.CI ?? "");

/** Does not wait for it. An older server sees that the record no longer names it, and exits. */
export function startServer(repo: Repository, warmUps: readonly WarmUpRequest[]): void {
  const older = recordedSocket(repo.commonDir);
  if (older) removeSocket(older);
  const temp = Buffer.byteLength(os.tmpdir()) <= MAX_TEMP_PATH ? os.tmpdir() : "/tmp";
  const socket = `${fs.mkdtempSync(`${temp}/${SOCKET_PREFIX}`)}/socket`;
  writeRecord(repo.commonDir, socket);
  // Not as arguments, which other users can see.
  const env = { PATH: process.env.PATH, TIDYHOOK_WARM_UP: JSON.stringify(warmUps) };
  const args = [shippedFile("warm-server.cjs"), repo.commonDir];
  spawn(process.execPath, args, { cwd: "/", env, detached: true, stdio: "ignore" })
    .on("error", () => undefined)
    .unref();
}

export function connect(path: string): Channel {
  const socket = net.connect(path);
  const exchange = Exchange.over(socket, socket, () => socket.destroy());
  socket.on("close", () => exchange.end(new WorkerEnded({ kind: "exited", code: 1 })));
  return exchange;
}

/** The server's process id; undefined if none answers. */
export async function askServer(
  repo: Repository,
  order: "status" | "stop",
): Promise<string | undefined> {
  const socket = recordedSocket(repo.commonDir);
  const reply = socket && askWithin(connect(socket), messageOfFields([order]), REPLY_TIMEOUT_MS);
  return reply ? reply.then(String, () => undefined) : undefined;
}

export async function turnOff(repo: Repository): Promise<void> {
  if (await repo.flag(WARM_SETTING)) await repo.setFlag(WARM_SETTING, false);
  const socket = recordedSocket(repo.commonDir);
  await askServer(repo, "stop");
  fs.rmSync(recordFile(repo.commonDir), { force: true });
  if (socket) removeSocket(socket);
}
