/** Builds the argument lists of a command. They are never passed through a shell. */
import { UserError } from "../../system/errors.ts";
import { baseName, portablePath } from "../../system/paths.ts";
import { shellQuote } from "../../system/text.ts";

/** Far below the limits of Linux and macOS, which count the environment too. */
const MAX_ARGUMENT_BYTES = 96 * 1024;
/** With fewer files, starting one more process costs more than it gains. */
const MIN_BATCH = 4;

/** A path as a program in `directory` sees it, spelled so that it cannot pass for an option. */
export function asArgument(path: string, directory: string): string {
  const name = portablePath(path.slice(directory.length));
  return /^[-+@!#:]/.test(name) ? `./${name}` : name;
}

export const takesOneFile = (words: readonly string[]): boolean =>
  words.some((word) => word.includes("{file}"));

/** Puts the `args` option before the list of files, or else at the end. */
export function withArgs(words: readonly string[], args: readonly string[]): string[] {
  const files = words.indexOf("{files}");
  const at = files < 0 ? words.length : words[files - 1] === "--" ? files - 1 : files;
  return words.toSpliced(at, 0, ...args);
}

/** The place of the line in `sh -c LINE`, also behind a program such as `env`; or -1. */
function shellLineIn(words: readonly string[]): number {
  const shell = words.findIndex((word) => /^(ba|da|k|z)?sh$/.test(baseName(word)));
  const flag = words.findIndex((word, i) => i > shell && /^-[a-z]*c[a-z]*$/.test(word));
  const isOfShell =
    shell >= 0 &&
    flag >= 0 &&
    words.slice(shell + 1, flag).every((word) => /^([-+]|pipefail$)/.test(word));
  return isOfShell && flag + 1 < words.length ? flag + 1 : -1;
}

/** A command that takes files, with `{files}` or `{file}` where their names go. */
export function withPlaceForFiles(given: readonly string[], name: string): string[] {
  const words = [...given];
  const at = shellLineIn(words);
  // The names become the line's arguments, so that the shell does not read them as code.
  if (at >= 0) words[at] = inShellLine(words[at] ?? "", "{files}", '"$@"');
  const inside = words.find((word) => word !== "{files}" && word.includes("{files}"));
  if (inside)
    throw new UserError(
      `{files} must be a word of its own, and is part of ${JSON.stringify(inside)}`,
      "Put a comma before and after it, or use {file} for one call for each file.",
    );
  const needsFiles = words[at] !== given[at] || !takesOneFile(words);
  if (needsFiles && !words.includes("{files}")) words.push("{files}");
  // The first word after the line is $0, so the first file would be missing from "$@".
  const readsZero =
    words[at] === given[at] && /\$\{?0/.test(words[at]?.replace(/'[^']*'/g, "") ?? "");
  if (at >= 0 && words[at + 1] === "{files}" && !readsZero) words.splice(at + 1, 0, name);
  return words;
}

/** Replaces a placeholder in a line of shell with `code`, outside any quotes around the placeholder. */
function inShellLine(line: string, placeholder: string, code: string): string {
  // Quoting starts afresh in `$(…)` and in backticks.
  const open: string[] = [];
  return line.replace(/\{files?\}|\\[^{]|\$\(|["'`()]/gs, (piece) => {
    const inner = open.at(-1);
    const quote = inner === "'" || inner === '"' ? inner : "";
    if (piece === placeholder) return quote + code + quote;
    if (quote === "'") {
      if (piece.endsWith("'")) open.pop();
    } else if (piece === inner) open.pop();
    else if (piece === "$(" || (piece === "(" && !quote)) open.push(")");
    else if (piece === "`" || (!quote && /^["']$/.test(piece))) open.push(piece);
    return piece;
  });
}

export function withFiles(words: readonly string[], names: readonly string[]): string[] {
  const [name = ""] = names;
  const at = shellLineIn(words);
  return words.flatMap((word, i) => {
    if (i === at) return inShellLine(word, "{file}", shellQuote(name));
    return word === "{files}" ? names : word.replaceAll("{file}", () => name);
  });
}

/** Splits files into batches that fit a command line, and into `wanted` batches if there are enough files. */
export function batchesOf<T extends { path: string }>(files: readonly T[], wanted: number): T[][] {
  const length = Math.max(MIN_BATCH, Math.ceil(files.length / wanted));
  const batches: T[][] = [];
  let bytes = 0;
  for (const file of files) {
    const cost = Buffer.byteLength(file.path) + 16;
    const last = batches.at(-1);
    if (last && last.length < length && bytes + cost <= MAX_ARGUMENT_BYTES) {
      last.push(file);
      bytes += cost;
    } else {
      batches.push([file]);
      bytes = cost;
    }
  }
  return batches;
}

/**
 * A script gets git's arguments as a hook would. Any other program gets them only where the command
 * says `{args}`: `npm install` after a merge must not become `npm install 0`.
 */
export function withHookArgs(
  words: readonly string[],
  args: readonly string[],
  name: string,
): string[] {
  if (words.includes("{args}")) return words.flatMap((word) => (word === "{args}" ? args : word));
  const [program = "", first = ""] = words;
  const interpreter = /^((?:ba|da|k|z)?sh)$|^(?:node|perl|python|ruby|php)[\d.]*$/.exec(
    baseName(program),
  );
  const isInstalled = /(^|\/)(node_modules|\.?venv)\/|^\/(usr|opt|bin)\//.test(program);
  const isScript = interpreter
    ? !/^(-m|--test|--run)$/.test(first)
    : program.includes("/") && !isInstalled;
  if (!isScript) return [...words];
  // After `sh -c CODE`, the next word is $0.
  const needsName = interpreter?.[1] !== undefined && /^-\w*c$/.test(words.at(-2) ?? "");
  return [...words, ...(needsName ? [name] : []), ...args];
}
