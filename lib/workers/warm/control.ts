/** Starts, finds and stops the warm server. */
import fs from "node:fs";
import net from "node:net";
import type { Repository } from "../../git/repository.ts";
import { worktreeGitDirs } from "../../git/worktrees.ts";
import { attempt } from "../../system/errors.ts";
import { readJson } from "../../system/json.ts";
import { makeRecordsDirectory, privatePath } from "../../system/records.ts";
import { removeAll } from "../../system/scratch.ts";
import { askWithin } from "../pool.ts";
import { type Channel, Exchange, WorkerEnded } from "../protocol.ts";
import { asMessage, type Order, type ServerStatus, statusSchema } from "./messages.ts";
import { recordedSocket, recordFile, removeSocket } from "./record.ts";

export const WARM_SETTING = "tidyhook.warm";
/** How long the server may take over a short request before it counts as stuck. */
export const REPLY_TIMEOUT_MS = 2000;

export const isInCi = ({ env }: Repository): boolean => !/^(|0|false)$/i.test(env.CI ?? "");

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
  if (await repo.flag(WARM_SETTING)) await repo.set(WARM_SETTING, false);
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
