/** Which lines of a hook's script ran, and whether each can be a tool of its own. */
import type { Translation } from "../task.ts";
import { exportedBy, splitVariables } from "./shell-line.ts";

const COMMENT = /^\s*(#.*)?$/;
const COMMENTED_CALL =
  /^\s*#+\s*((npx|pnpx|bunx|npm|pnpm|yarn|bun) +[\w@-]|\S*(lint|nano)-staged( -|\s*$))/;
const NOT_SEPARABLE =
  /^\s*(if|then|for|while|until|case|function|export|unset|exit(?! 0\s*$(?![^]))|trap|set|eval|source|\.|\{|\})(\s|$)|^\s*\w+(=\S*\s*$|=["'$(]|\(\))|[\\|&{(]\s*$|<<|\$\?|(\|\||&&|;) *(exit(?! [1-9]\d*\s*$)|export|source|\.)(\s|$)|\bcd +\S*[$~`-]/m;

/** The lines of code. A call that is commented out, or that comes after the hook's `exit`, is named. */
export function linesThatRan(translation: Translation, all: readonly string[]): string[] {
  for (const line of all.filter((each) => COMMENTED_CALL.test(each)))
    translation.leaveOff(`\`${line.replace(/^[\s#]+/, "").trim()}\``, "it is commented out");
  const code = all.filter((line) => !COMMENT.test(line));
  const end = code.findIndex((line) => /^exit( 0)?\s*(#.*)?$/.test(line));
  const before = code.slice(0, end);
  // Otherwise the `exit` may be within an `if`.
  if (end < 0 || !areSeparable(before.filter((line) => !line.startsWith("set ")))) return code;
  if (end + 1 < code.length) translation.leaveOff("the lines after `exit`", "the hook ends there");
  return before;
}

export function areSeparable(lines: readonly string[]): boolean {
  const bare = lines.map((line, i) =>
    withoutVariables(i === lines.length - 1 ? line.replace(/\|\| *exit 0\s*$/, "") : line),
  );
  return (
    !NOT_SEPARABLE.test(bare.join("\n")) &&
    lines.every((line) => !/["']/.test(line.replace(/\\.|'[^']*'|"(\\.|[^"\\])*"/g, "")))
  );
}

/** A line without the variables that it exports first, or sets for its first command. */
function withoutVariables(line: string): string {
  const [first = "", ...others] = line.split("&&");
  if (exportedBy(first)) return withoutVariables(others.join("&&"));
  const { rest } = splitVariables(line);
  return /^[^\s#;&|]/.test(rest) ? rest : line;
}
