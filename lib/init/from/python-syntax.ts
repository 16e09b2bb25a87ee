/** What the pre-commit framework leaves to Python: regular expressions, and the words of a command. */
import * as v from "valibot";
import { pattern } from "../../config/values.ts";

const GLOBAL_FLAGS = /^([\s^]*)\(\?([aisux]+)\)/;
/** An escape, a class, a comment, the start of a special group, a count, or one character. */
const TOKEN =
  /\\(?:x\w\w|u\w{4}|.)|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?#[^)]*\)|\(\?P=\w+\)|\(\?(?:P<\w+>|<?[=!]|:)?|\{\d*,?\d*\}\+?|[*+?]\+|./sy;
/** Atomic groups, conditions, local flags, possessive repeats, and escapes that mean something else. */
const UNSUPPORTED = /^(\(\?|[*+?]\+|\{.*\}\+|\\[aNUpP])$/;
/** Python's `\w` takes the letters of all scripts. */
const WORD = String.raw`\w\u00c0-\uffff`;
const SPELLINGS: Readonly<Record<string, string>> = {
  "\\A": "^",
  "\\Z": "$",
  "\\z": "$",
  "\\w": `[${WORD}]`,
  "\\W": `[^${WORD}]`,
};

/** The same for JavaScript, with no flags. Undefined if there is none, or if it is not valid. */
export function fromPythonRegex(python: string): string | undefined {
  const flags = GLOBAL_FLAGS.exec(python)?.[2] ?? "";
  const source = python.replace(GLOBAL_FLAGS, "$1");
  let result = "";
  for (let at = 0; at < source.length;) {
    TOKEN.lastIndex = at;
    const [token = ""] = TOKEN.exec(source) ?? [];
    at += token.length;
    if (UNSUPPORTED.test(token)) return undefined;
    if (flags.includes("x") && token === "#") at = `${source}\n`.indexOf("\n", at);
    else if (!flags.includes("x") || !/^\s$/.test(token)) result += translated(token, flags);
  }
  return v.is(pattern, result) || result === "" ? result : undefined;
}

function translated(token: string, flags: string): string {
  const ignoresCase = flags.includes("i");
  if (token.startsWith("(?#")) return "";
  if (token.startsWith("(?P")) return token.replace(/^\(\?P=(\w+)\)/, "\\k<$1>").replace("?P", "?");
  if (token.startsWith("{,")) return `{0${token.slice(1)}`;
  if (/^\[./s.test(token)) return translatedClass(token, ignoresCase);
  if (token === "." && flags.includes("s")) return "[^]";
  if (ignoresCase && token.length === 1 && otherCase(token) !== token)
    return `[${token}${otherCase(token)}]`;
  return flags.includes("a") && /^\\w$/i.test(token) ? token : (SPELLINGS[token] ?? token);
}

function translatedClass(token: string, ignoresCase: boolean): string {
  // A `]` that comes first is a member in Python.
  return token.replace(/^(\[\^?)\]/, "$1\\]").replace(/\\.|\p{L}(-\p{L})?/gsu, (member) => {
    if (member === "\\w") return WORD;
    return ignoresCase && !member.startsWith("\\") ? member + otherCase(member) : member;
  });
}

const otherCase = (text: string): string =>
  text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase();

/** As Python's `shlex.split`. */
export function splitEntry(entry: string): string[] {
  const piece = /\\(.)|'([^']*)'|"((?:\\.|[^"\\])*)"/gs;
  const words = entry.match(new RegExp(`(?:${piece.source}|\\S)+`, "gs")) ?? [];
  return words.map((word) =>
    word.replace(
      piece,
      (_, escaped?: string, single?: string, double?: string) =>
        escaped ?? single ?? double?.replace(/\\(["\\])/g, "$1") ?? "",
    ),
  );
}
