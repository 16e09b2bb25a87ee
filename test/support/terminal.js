import { stripVTControlCharacters } from "node:util";
import { shell } from "./repository.js";

/** Runs a line of shell in a pseudo-terminal. All that it has got so far is in $HOME/log. */
export function inTerminal(repo, command, columns = 80) {
  const line = `stty cols ${columns} rows 24; ${command}`;
  const { status, bytes } = repo
    .with({ TERM: "xterm" })
    .run(["script", "-qefc", line, `${repo.env.HOME}/log`]);
  const raw = bytes.toString();
  return { status, raw, screen: whatStays(raw) };
}

/** The text that is left once the lines that were cleared are gone. */
function whatStays(raw) {
  const lines = [""];
  // eslint-disable-next-line no-control-regex
  for (const piece of raw.split(/(\r\n|\r\x1b\[K|\x1b\[A)/)) {
    if (piece === "\r\n") lines.push("");
    else if (piece === "\x1b[A") lines.pop();
    else if (piece === "\r\x1b[K") lines[lines.length - 1] = "";
    else lines[lines.length - 1] += stripVTControlCharacters(piece);
  }
  return lines.join("\n");
}

/** A command that goes on once the log of the run matches the pattern. */
export const waitingFor = (pattern, before = "", after = "") =>
  shell(`${before}\nuntil grep -aEq '${pattern}' "$HOME/log"; do sleep 0.1; done\n${after}`);
