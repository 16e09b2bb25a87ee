import fs from "node:fs";
import { CONFIG_NAMES } from "../../config/settings.ts";
import { oneOrMany, option, pattern, text } from "../../config/values.ts";
import type { Finding } from "../finding.ts";
import { skipping, type Tool } from "../tool.ts";
import { byLines, ownOptions } from "./guard.ts";

const options = {
  patterns: option(oneOrMany(pattern), "Regular expressions that no added line may match."),
  files: option(oneOrMany(text), "Paths whose existence stops a commit."),
};

export const forbid: Tool = {
  name: "forbid",
  summary: "refuses added lines that match a pattern, and commits while a certain file exists",
  options,
  defaults: { lines: "changed" },
  open(context) {
    const { patterns = ["NOCOMMIT"], files = [] } = ownOptions(options, context);
    const expressions = patterns.map((source) => new RegExp(source));
    return {
      skips: skipping((path) => CONFIG_NAMES.includes(path), "it has the patterns themselves"),
      lint: byLines(context, (lines) =>
        lines.flatMap((line, i): Finding[] => {
          const match = expressions.map((expression) => expression.exec(line)).find(Boolean);
          if (!match) return [];
          const message = `"${match[0].slice(0, 60)}" must not be committed`;
          return [{ severity: "error", line: i + 1, column: match.index + 1, message }];
        }),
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
