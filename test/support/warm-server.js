import fs from "node:fs";
import net from "node:net";
import { encode, messageOfFields, onMessage } from "../../lib/workers/protocol.ts";

function gitDirsOf(repo) {
  const isLinked = fs.statSync(repo.path(".git")).isFile();
  const gitDir = isLinked ? repo.disk(".git").trim().replace("gitdir: ", "") : repo.path(".git");
  return { gitDir, commonDir: gitDir.replace(/\/worktrees\/[^/]+$/, "") };
}

/** The server's reply, or undefined if it hangs up. */
export function tellServer(repo, text) {
  const { commonDir } = gitDirsOf(repo);
  return new Promise((resolve) => {
    const socket = net.connect(
      fs.readFileSync(`${commonDir}/tidyhook/warm`, "utf8").split("\n").at(-1),
    );
    socket.on("error", () => undefined).on("close", () => resolve(undefined));
    socket.write(encode(messageOfFields([text])));
    onMessage(socket, ([reply]) => {
      resolve(String(reply));
      socket.destroy();
    });
  });
}

/** Asks the server as `warm status` does. A test that waits would start that command many times. */
export async function serverStatus(repo) {
  const order = JSON.stringify({ order: "status", gitDir: gitDirsOf(repo).gitDir });
  return JSON.parse((await tellServer(repo, order)) ?? "{}");
}
