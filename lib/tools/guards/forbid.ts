import fs from "node:fs";
import { CONFIG_NAMES } from "../../config/settings.ts";
import { oneOrMany, option, pattern, text } from "../../config/values.ts";
import { matchPatterns } from "../../system/patterns.ts";
import type { Finding } from "../../tool/finding.ts";
import { skipping, type Tool } from "../../tool/tool.ts";
import { byLines, ownOptions } from "./guard.ts";

const options = {
  patterns: option(oneOrMany(pattern), "Regular expressions that no added line may match."),
  files: option(oneOrMany(text), "Paths whose existence stops a commit."),
};

export const forbid: Tool = {
  name: "forbid",
  aliases: ["FixMe"],
  summary: "refuses added lines that match a pattern, and commits while a certain file exists",
  options,
  defaults: { lines: "changed" },
  open(context) {
    const { patterns = ["NOCOMMIT"], files = [] } = ownOptions(options, context);
    return {
      skips: skipping((path) => CONFIG_NAMES.includes(path), "it has the patterns themselves"),
      linter: byLines(context, async (lines) =>
        (await matchPatterns(patterns, lines, context.options.timeout)).flatMap(
          (match, i): Finding[] => {
            if (!match) return [];
            const message = `"${match.text.slice(0, 60)}" must not be committed`;
            return [{ severity: "error", line: i + 1, column: match.index + 1, message }];
          },
        ),
      ),
      check: (_, { tree }) =>
        files
          .filter((path) => tree.has(path) || fs.existsSync(`${context.repo.root}/${path}`))
          .map((path) => ({
            severity: "error",
            path,
            message: "nothing may be committed while this file exists",
            next: "See to what it says, and remove it.",
          })),
    };
  },
};
