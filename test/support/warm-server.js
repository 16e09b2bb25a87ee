import net from "node:net";
import { encode, messageOfFields, onMessage } from "../../lib/workers/protocol.ts";

/** The server's reply, or undefined if it hangs up. */
export function tellServer(repo, text) {
  return new Promise((resolve) => {
    const socket = net.connect(repo.disk(".git/tidyhook/warm").split("\n").at(-1));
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
  const order = JSON.stringify({ order: "status", gitDir: repo.path(".git") });
  return JSON.parse((await tellServer(repo, order)) ?? "{}");
}
