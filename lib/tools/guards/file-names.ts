import { flag, option } from "../../config/values.ts";
import { baseName, foldCase, stepsTo } from "../../system/paths.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { ownOptions } from "./guard.ts";

const options = { ascii: option(flag, "Also refuse new names that are not ASCII.") };

export const fileNames: Tool = {
  name: "file-names",
  aliases: ["check-case-conflict", "CaseConflicts"],
  summary: "refuses new names that differ from another only by case",
  options,
  open: (context) => ({
    check(changes, { tree }) {
      const { ascii } = ownOptions(options, context);
      const added = new Set(
        changes.filter(({ status }) => status === "added").map(({ path }) => path),
      );
      if (added.size === 0) return [];
      const old = new Set(
        tree
          .paths()
          .filter((path) => !added.has(path))
          .flatMap(stepsTo),
      );
      const spellings = new Map([...old].map((name) => [foldCase(name), name]));

      return [...new Set([...added].flatMap(stepsTo))].flatMap((path): Finding[] => {
        if (old.has(path)) return [];
        const other = spellings.get(foldCase(path));
        spellings.set(foldCase(path), other ?? path);
        const message = other
          ? `collides with ${other} where case does not count`
          : ascii && /[^ -~]/.test(baseName(path)) && "the name is not plain ASCII";
        return message
          ? [{ severity: "error", path, message, next: "Rename it with `git mv`." }]
          : [];
      });
    },
  }),
};
