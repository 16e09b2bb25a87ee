import { option, pattern } from "../../config/values.ts";
import { identity } from "../../git/history.ts";
import { isMatch } from "../../system/patterns.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { ownOptions } from "./guard.ts";

const options = {
  name: option(pattern, "A regular expression for the author's name."),
  email: option(pattern, "A regular expression for the author's address."),
};

export const author: Tool = {
  name: "author",
  aliases: ["AuthorName", "AuthorEmail"],
  summary: "requires a name and an email address that are set, and match",
  options,
  open: (context) => ({
    async check() {
      if (!context.event) return []; // `check`, in CI say, makes no commit
      // Git hands a hook the author even if it had to guess; the committer shows whether git guessed.
      const [who, committer] = await Promise.all([
        identity(context.repo, "AUTHOR"),
        identity(context.repo, "COMMITTER"),
      ]);
      if (!who || !committer) {
        const next = "Run `git config user.name NAME` and `git config user.email ADDRESS`.";
        return [
          { severity: "error", message: "your name and email address are not both set", next },
        ];
      }
      const patterns = ownOptions(options, context);
      const keys = ["name", "email"] as const;
      const matches = await Promise.all(
        keys.map((key) => isMatch(patterns[key] ?? "", who[key], context.options.timeout)),
      );
      return keys
        .filter((_, i) => !matches[i])
        .map((key): Finding => ({
          severity: "error",
          message: `the ${key} "${who[key]}" does not match ${patterns[key] ?? ""}`,
          next: `Set it with \`git config user.${key}\`.`,
        }));
    },
  }),
};
