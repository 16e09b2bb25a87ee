/** Starts, finds and stops the warm server. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import { worktreeGitDirs } from "../../git/refs.ts";
import type { Repository } from "../../git/repository.ts";
import { shippedFile } from "../../system/build.ts";
import { attempt } from "../../system/errors.ts";
import { readJson } from "../../system/json.ts";
import { makeRecordsDirectory, privatePath } from "../../system/records.ts";
import { removeAll } from "../../system/scratch.ts";
import { makeTempDirectory } from "../../system/temp-directory.ts";
import { askWithin } from "../pool.ts";
import { type Channel, Exchange, WorkerEnded } from "../protocol.ts";
import {
  asMessage,
  type Order,
  type ServerStart,
  type ServerStatus,
  statusSchema,
} from "./messages.ts";
import { recordedSocket, recordFile, removeSocket, SOCKET_PREFIX, writeRecord } from "./record.ts";

export const WARM_SETTING = "tidyhook.warm";
/** How long the server may take over a short request before it counts as stuck. */
export const REPLY_TIMEOUT_MS = 2000;
/** The path of a socket must fit into 104 bytes. */
const MAX_TEMP_PATH = 70;

export const isInCi = ({ env }: Repository): boolean => !/^(|0|false)$/i.test(env.CI ?? "");

/** Does not wait for it. An older server sees that the record no longer names it, and exits. */
export function startServer(repo: Repository, start: ServerStart): void {
  const older = recordedSocket(repo.commonDir);
  if (older) removeSocket(older);
  const temp =
    Buffer.byteLength(fs.realpathSync(os.tmpdir())) <= MAX_TEMP_PATH ? os.tmpdir() : "/tmp";
  const socket = `${makeTempDirectory(temp, SOCKET_PREFIX)}/socket`;
  writeRecord(repo.commonDir, socket);
  // Not as arguments, which other users can see.
  const env = { PATH: repo.env.PATH, TIDYHOOK_START: JSON.stringify(start) };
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

/** Undefined if no server answers. */
export async function askServer(
  repo: Repository,
  order: Order = { order: "status", gitDir: repo.gitDir },
): Promise<ServerStatus | undefined> {
  const socket = recordedSocket(repo.commonDir);
  if (!socket) return undefined;
  const reply = await askWithin(connect(socket), asMessage(order), REPLY_TIMEOUT_MS).catch(
    () => undefined,
  );
  return readJson(reply?.[0]?.toString(), statusSchema);
}

/** A file and not a git setting, so that asking costs a commit no process. */
const aheadFile = ({ commonDir }: Repository): string => privatePath(commonDir, "works-ahead");

export const worksAhead = (repo: Repository): boolean =>
  fs.existsSync(aheadFile(repo)) && !isInCi(repo);

export function setAhead(repo: Repository, isOn: boolean): void {
  const { commonDir } = repo;
  if (isOn) {
    makeRecordsDirectory(commonDir);
    fs.writeFileSync(aheadFile(repo), "");
    return;
  }
  removeAll(aheadFile(repo));
  for (const gitDir of worktreeGitDirs(repo)) removeAll(privatePath(gitDir, "ahead"));
}

export async function turnOff(repo: Repository): Promise<void> {
  if (await repo.flag(WARM_SETTING)) await repo.setFlag(WARM_SETTING, false);
  const socket = recordedSocket(repo.commonDir);
  await askServer(repo, { order: "stop", gitDir: repo.gitDir });
  setAhead(repo, false);
  fs.rmSync(recordFile(repo.commonDir), { force: true });
  if (socket) removeSocket(socket);
}

/** True at most once for a repository, and never if the user has turned warm workers on or off. */
export async function isTimeToMentionWarm(repo: Repository): Promise<boolean> {
  if (isInCi(repo) || (await repo.flag(WARM_SETTING)) !== undefined) return false;
  const mark = privatePath(repo.commonDir, "warm-mentioned");
  return !!attempt(() => {
    makeRecordsDirectory(repo.commonDir);
    fs.writeFileSync(mark, "", { flag: "wx" });
    return true;
  });
}
