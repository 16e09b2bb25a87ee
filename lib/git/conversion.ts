/**
 * Git can store a file in another form than it has on disk. Tools see "the text": the working file
 * with git's line-end, `ident` and encoding conversions undone. Without a filter, that is the blob.
 *
 * Git's own commands would give the form of a fresh checkout. A file has to keep the form that it
 * has (LF under autocrlf=true, say), so these conversions are done here.
 */
import { createRequire } from "node:module";
import type iconvLite from "iconv-lite";
import { editBytes } from "../system/text.ts";
import type { Attributes } from "./attributes.ts";

export interface Conversion {
  /** Whether `git add` turns CRLF into LF. With "auto", not in a file that has a lone CR. */
  eol: "never" | "always" | "auto";
  encoding?: string;
  /** Whether git expands `$Id$` on disk. */
  ident?: boolean;
  /** The name of a filter that has a command. */
  filter?: string;
}

const EXPANDED_ID = /\$Id:[^$\n]*\$/g;

export function conversionFor(
  attributes: Attributes,
  config: ReadonlyMap<string, string>,
): Conversion {
  const { filter, "working-tree-encoding": encoding = "" } = attributes;
  const hasCommand = (key: string): boolean => !!config.get(`filter.${filter ?? ""}.${key}`);
  return {
    eol: eolRule(attributes, config.get("core.autocrlf") ?? ""),
    ident: attributes.ident === "set",
    encoding: /^(utf-?8|set|unset|)$/i.test(encoding) ? undefined : encoding,
    filter: ["clean", "smudge", "process"].some(hasCommand) ? filter : undefined,
  };
}

function eolRule({ crlf, text = crlf, eol }: Attributes, autocrlf: string): Conversion["eol"] {
  if (text === "unset") return "never";
  if (text === "auto") return "auto";
  if (text === "set" || text === "input" || eol === "lf" || eol === "crlf") return "always";
  return /^(false|no|off|0|)$/i.test(autocrlf) ? "never" : "auto";
}

/** With "auto", git keeps CRLF in a file whose staged blob has it already. */
export function givenBlob(conversion: Conversion, blob: Buffer): Conversion {
  const keepsCrlf = conversion.eol === "auto" && blob.includes("\r\n");
  return keepsCrlf ? { ...conversion, eol: "never" } : conversion;
}

/** Gives text the line ends that `git add` would store. */
export function normalizeEol(text: Buffer, { eol }: Conversion): Buffer {
  if (eol === "never" || !text.includes("\r\n")) return text;
  if (eol === "auto" && /\r(?!\n)/.test(text.toString("latin1"))) return text;
  return editBytes(text, (chars) => chars.replaceAll("\r\n", "\n"));
}

/** The text of a working file; undefined if its encoding cannot be undone without loss. */
export function toText(working: Buffer, conversion: Conversion): Buffer | undefined {
  const decoded = decode(working, conversion);
  const text = decoded && normalizeEol(decoded, conversion);
  return text && conversion.ident
    ? editBytes(text, (chars) => chars.replace(EXPANDED_ID, "$$Id$$"))
    : text;
}

/** Text in the form of the working file `model`; undefined if its encoding cannot hold the text. */
export function toWorking(
  plain: Buffer,
  model: Buffer,
  conversion: Conversion,
): Buffer | undefined {
  const old = decode(model, conversion);
  if (!old) return undefined;
  const id = conversion.ident && old.toString("latin1").match(EXPANDED_ID)?.[0];
  const text = id ? editBytes(plain, (chars) => chars.replaceAll("$Id$", () => id)) : plain;
  const crs = old.length - normalizeEol(old, conversion).length;
  const isCrlf = crs > 0 && crs * 2 >= old.toString("latin1").split("\n").length - 1;
  const lines = isCrlf ? editBytes(text, (chars) => chars.replace(/\r?\n/g, "\r\n")) : text;
  if (!conversion.encoding) return lines;
  const { name, hasBom } = codecFor(conversion.encoding, model);
  const encoded = iconv().encode(lines.toString(), name, { addBOM: hasBom });
  return decode(encoded, conversion)?.equals(lines) ? encoded : undefined;
}

function decode(working: Buffer, { encoding }: Conversion): Buffer | undefined {
  if (!encoding) return working;
  const { name, hasBom } = codecFor(encoding, working);
  if (!iconv().encodingExists(name)) return undefined;
  const text = iconv().decode(working, name, { stripBOM: hasBom });
  const isLossless =
    working.length === 0 || iconv().encode(text, name, { addBOM: hasBom }).equals(working);
  return isLossless ? Buffer.from(text) : undefined;
}

/** Plain UTF-16 and UTF-32 have a byte-order mark, and keep the order that the file has. */
function codecFor(encoding: string, sample: Buffer): { name: string; hasBom: boolean } {
  if (/^utf-?(16|32)$/i.test(encoding)) {
    return { name: encoding + (sample[0] === 0xff ? "le" : "be"), hasBom: true };
  }
  const name = encoding.replace(/-bom$/i, "");
  return { name, hasBom: name !== encoding };
}

const iconv = (): typeof iconvLite =>
  createRequire(import.meta.url)("iconv-lite") as typeof iconvLite;
