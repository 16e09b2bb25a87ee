import { shellQuote } from "../../system/text.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";

export const noExecutables: Tool = {
  name: "no-executables",
  aliases: ["ExecutePermissions"],
  summary: "refuses files that are marked as executable",
  open: () => ({
    check: (changes, { tree }) =>
      changes
        .filter(({ path }) => tree.entries.get(path)?.mode === "100755")
        .map(({ path }): Finding => ({
          severity: "error",
          path,
          message: "is marked as executable",
          next: `Run \`chmod -x ${shellQuote(path)}\` and stage the file, or add the file to the \`exclude\` of no-executables.`,
        })),
  }),
};
