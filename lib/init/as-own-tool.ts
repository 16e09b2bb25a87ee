/** Turns a command into a tool of one's own, which runs as it did: in the working tree, and once. */
import type { WrittenOptions } from "../config/options.ts";
import { baseName } from "../system/paths.ts";
import { shellQuote } from "../system/text.ts";
import { KNOWN_PROGRAMS } from "../tools/registry.ts";
import { asData, type Data } from "./project-files.ts";
import type { Task } from "./task.ts";

const OTHER_CHECKERS =
  "(vue-)?tsc(-files)?|tsgo|svelte-check|jest|vitest|mocha|pytest|mypy|pyright|pylint|cspell|secretlint|markdownlint(-cli2)?|commitlint|phpstan|rubocop|node .*--(test|check)";
/** Programs that change no file unless a flag says so. */
const CHECKERS = new RegExp(
  `(^|[\\s/])(${KNOWN_PROGRAMS.flatMap(({ checker }) => checker ?? []).join("|")}|${OTHER_CHECKERS})( |$)`,
);
const WRITES = /\s(--(fix|write|apply|auto-?correct|update)[\w-]*|-[wuaA])(\s|$)/;
const ONLY_CHECKS = /\s--(check|dry-run|list-different)(\s|$)/;
/** For a command that is given no files. */
const LOOKS_LIKE_FIXER = /\b(format|fmt|fix|prettify)\b(?![:-]check)/;

/** The line that a command stands for: that of the package's script, if it runs one. */
export function expandScript(words: readonly string[], manifest: Data): string {
  const line = words.join(" ");
  const [, name = "", rest = ""] =
    /^(?:npm|pnpm|yarn|bun)(?: run(?:-script)?)?(?: -s| --silent)? (\S+)(.*)/s.exec(line) ?? [];
  const script = asData(manifest.scripts)?.[name];
  return typeof script === "string" ? script + rest : line;
}

export function mayRewrite({ words }: Task, manifest: Data): boolean {
  const line = expandScript(words, manifest);
  if (WRITES.test(line)) return true;
  if (ONLY_CHECKS.test(line) || line.split("&&").every((part) => CHECKERS.test(part.trim())))
    return false;
  return words.includes("{files}") || LOOKS_LIKE_FIXER.test(`${words.join(" ")} ${line}`);
}

export function asOwnTool(task: Task, manifest: Data): { name: string; options: WrittenOptions } {
  const { words, hook, keepsChanges } = task;
  const takesFiles = words.includes("{files}");
  // Only a fixer's changes are staged. Through a shell, a command can be one without being given files.
  const command =
    keepsChanges && hook === "pre-commit" && mayRewrite(task, manifest)
      ? {
          fix: takesFiles
            ? words
            : words[0] === "sh" && words[1] === "-c"
              ? words
              : ["sh", "-c", words.map(shellQuote).join(" ")],
        }
      : takesFiles
        ? { lint: words }
        : // The old manager had no time limit, and these are often whole test suites.
          { run: words, timeout: "30m" };
  return { name: task.name ?? nameOf(words), options: { ...command, "in-place": true } };
}

function nameOf(words: readonly string[]): string {
  const pieces = words.flatMap((word) => word.split(/\s+/));
  const stem = pieces.find(
    (word) =>
      /^[\w./@][\w./@:-]*$/.test(word) &&
      !/^(npx|bunx|pnpx|npm|pnpm|yarn|bun|uv|poetry|run|exec|node|(ba)?sh|cross-env|if|cd|set)$/.test(
        word,
      ),
  );
  return baseName(stem ?? "") || "command";
}
