import { isUtf8 } from "node:buffer";

/** Git looks this far for a NUL when it decides that a file is binary. */
export const BINARY_PROBE = 8000;

function utf16Order(bytes: Buffer): "le" | "be" | undefined {
  if (bytes.length % 2) return undefined;
  const start = bytes.toString("latin1", 0, 32);
  if (start.startsWith("\xff\xfe") || /^(?:[\t-~]\0){3}/.test(start)) return "le";
  if (start.startsWith("\xfe\xff") || /^(?:\0[\t-~]){3}/.test(start)) return "be";
  return undefined;
}

/** "text" is any encoding that extends ASCII. */
export function kindOf(bytes: Buffer): "text" | "utf-16" | "binary" {
  if (utf16Order(bytes)) return "utf-16";
  return bytes.subarray(0, BINARY_PROBE).includes(0) ? "binary" : "text";
}

/** The text of a file that a person typed, however their editor saved it, with LF line ends. */
export function decodeSettings(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const text = order
    ? (order === "be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le")
    : bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  return text.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n");
}

/** Edits bytes as a string of one character per byte, so that every encoding survives. */
export function editBytes(bytes: Buffer, edit: (text: string) => string): Buffer {
  return Buffer.from(edit(bytes.toString("latin1")), "latin1");
}

export function isBlank(bytes: Buffer): boolean {
  return bytes.every((byte) => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d));
}

/** The first line, if it starts with `#!`. */
export function shebangOf(bytes: Buffer): string | undefined {
  return /^#![^\r\n]*/.exec(bytes.toString("latin1", 0, 256))?.[0];
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

const MAX_NAMED = 5;

/** The start of a list that may be long. */
export function firstFew(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  return names.slice(0, MAX_NAMED).join(", ") + more;
}

/** Spells a word so that a POSIX shell reads it as it is. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./{}-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Splits a line at white space that is not in quotes, and removes the quotes. */
export function splitWords(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Each line keeps its line end. */
export const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

export const escapeRegex = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");

export const isOlder = (version: string, other: string): boolean =>
  version.localeCompare(other, "en", { numeric: true }) < 0;
