import net from "node:net";
import { encode, messageOfFields, onMessage } from "../../lib/workers/protocol.ts";

/** Asks the server as `warm status` does. A test that waits would start that command many times. */
export function serverStatus(repo) {
  const record = ".git/tidyhook/warm";
  return new Promise((resolve) => {
    const socket = net.connect(repo.disk(record).split("\n").at(-1));
    socket.on("error", () => resolve({}));
    socket.write(encode(messageOfFields(["status", repo.path(".git")])));
    onMessage(socket, ([, , spares, ahead]) => {
      socket.destroy();
      resolve({ spares: Number(spares), ahead: String(ahead) });
    });
  });
}
