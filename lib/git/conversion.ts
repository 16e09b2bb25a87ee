/**
 * Git can store a file in another form than it has on disk. Tools see "the text": the working file with git's
 * line-end, `ident` and encoding conversions undone. Without a filter, the text is the blob.
 *
 * Git's own commands would give the form of a fresh checkout. A file has to keep the form that it has (LF
 * under autocrlf=true, say), so these conversions are done here.
 */
import { createRequire } from "node:module";
import type iconvLite from "iconv-lite";
import { editBytes } from "../system/text.ts";
import type { Attributes } from "./attributes.ts";

export interface Conversion {
  /** Whether `git add` turns CRLF into LF. With "auto", not in a file that looks binary. */
  eol: "never" | "always" | "auto";
  /** Whether a checkout turns LF into CRLF. */
  checksOutCrlf?: boolean;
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
  const autocrlf = config.get("core.autocrlf") ?? "";
  return {
    eol: eolRule(attributes, autocrlf),
    checksOutCrlf: checkoutEol(attributes, autocrlf, config.get("core.eol")) === "crlf",
    ident: attributes.ident === "set",
    encoding: /^(utf-?8|set|unset|)$/i.test(encoding) ? undefined : encoding,
    filter: ["clean", "smudge", "process"].some(hasCommand) ? filter : undefined,
  };
}

function eolRule({ crlf, text = crlf, eol }: Attributes, autocrlf: string): Conversion["eol"] {
  if (text === "unset") return "never";
  if (text === "auto") return "auto";
  if (text === "set" || text === "input" || eol === "lf" || eol === "crlf") return "always";
  return isOff(autocrlf) ? "never" : "auto";
}

const isOff = (setting: string): boolean => /^(false|no|off|0|)$/i.test(setting);

function checkoutEol(
  { crlf, text = crlf, eol }: Attributes,
  autocrlf: string,
  coreEol = "lf",
): string {
  if (eol === "lf" || eol === "crlf") return eol;
  if (text === "input" || autocrlf === "input") return "lf";
  return isOff(autocrlf) ? coreEol.toLowerCase() : "crlf";
}

/** Git's test before an "auto" conversion: a NUL, a lone CR, or more than one control character in 128. */
function looksBinary(bytes: Buffer): boolean {
  let [printable, control] = [0, bytes.at(-1) === 0x1a ? -1 : 0];
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes.readUInt8(i);
    if (byte === 0 || (byte === 0x0d && bytes[i + 1] !== 0x0a)) return true;
    if (byte === 0x7f || (byte < 0x20 && !HARMLESS_CONTROLS.includes(byte))) control++;
    else if (byte !== 0x0a && byte !== 0x0d) printable++;
  }
  return printable >> 7 < control;
}

/** Backspace, tab, LF, form feed, CR and escape. */
const HARMLESS_CONTROLS = [0x08, 0x09, 0x0a, 0x0c, 0x0d, 0x1b];

/** With "auto", git keeps CRLF in a file whose staged blob has CRLF already. */
export function givenBlob(conversion: Conversion, blob: Buffer): Conversion {
  const keepsCrlf = conversion.eol === "auto" && blob.includes("\r\n") && !looksBinary(blob);
  return keepsCrlf ? { ...conversion, eol: "never" } : conversion;
}

/** Gives text the line ends that `git add` would store. */
export function normalizeEol(text: Buffer, { eol }: Conversion): Buffer {
  if (eol === "never" || !text.includes("\r\n")) return text;
  if (eol === "auto" && looksBinary(text)) return text;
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

/**
 * Text in the form of the working file `model`, or for a new file in the form of a checkout. Undefined if the
 * encoding cannot hold the text.
 */
export function toWorking(
  plain: Buffer,
  model: Buffer | undefined,
  conversion: Conversion,
): Buffer | undefined {
  model ??= Buffer.alloc(0);
  const old = decode(model, conversion);
  if (!old) return undefined;
  const id = conversion.ident && old.toString("latin1").match(EXPANDED_ID)?.[0];
  const text = id ? editBytes(plain, (chars) => chars.replaceAll("$Id$", () => id)) : plain;
  const lines = wantsCrlf(text, old, conversion)
    ? editBytes(text, (chars) => chars.replace(/\r?\n/g, "\r\n"))
    : text;
  if (!conversion.encoding) return lines;
  const { name, hasBom } = codecFor(conversion.encoding, model);
  const encoded = iconv().encode(lines.toString(), name, { addBOM: hasBom });
  return decode(encoded, conversion)?.equals(lines) ? encoded : undefined;
}

function wantsCrlf(text: Buffer, model: Buffer, conversion: Conversion): boolean {
  const { eol, checksOutCrlf = false } = conversion;
  if (eol === "never") return false;
  const lineEnds = model.toString("latin1").split("\n").length - 1;
  const crs = model.length - normalizeEol(model, conversion).length;
  const isCrlf = lineEnds === 0 ? checksOutCrlf : crs * 2 >= lineEnds;
  return isCrlf && !(eol === "auto" && looksBinary(text));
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
