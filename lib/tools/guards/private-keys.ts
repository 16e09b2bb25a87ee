import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { byLines } from "./guard.ts";

/** PEM, OpenSSH and PGP; the format of ssh.com; PuTTY. */
const START =
  /-{4,5} ?BEGIN (?:[A-Z\d]+ ){0,3}PRIVATE KEY(?: BLOCK)? ?-{4,5}|PuTTY-User-Key-File-\d+:/;
const END = /-{4,5} ?END |Private-MAC:/;
const KEY_DATA = /[A-Za-z\d+/]{40}/;
/** Between the first line and the data there may be a few headers, such as `Proc-Type`. */
const MAX_HEADERS = 6;
const MAX_LINES = 300;

export const privateKeys: Tool = {
  name: "private-keys",
  aliases: ["detect-private-key"],
  summary: "refuses private keys on added lines",
  defaults: { lines: "changed" },
  open: (context) => ({
    linter: {
      takesOriginals: true,
      ...byLines(context, (lines) =>
        lines.flatMap((text, i): Finding[] => {
          const start = START.exec(text);
          if (!start) return [];
          // In JSON or in code, the whole key can be on this one line.
          const rest = [text.slice(start.index), ...lines.slice(i + 1, i + MAX_LINES)];
          const end = rest.findIndex((line) => END.test(line));
          const block = rest.slice(0, end < 0 ? MAX_HEADERS + 1 : end + 1);
          // Code that only mentions the first line has no data after it.
          if (!block.slice(0, MAX_HEADERS + 1).some((line) => KEY_DATA.test(line))) return [];
          const next =
            "Unstage the key. If it is only for tests, add the file to `exclude` of private-keys.";
          return [
            {
              severity: "error",
              line: i + 1,
              endLine: i + block.length,
              message: "a private key must not be committed",
              next,
            },
          ];
        }),
      ),
    },
  }),
};
