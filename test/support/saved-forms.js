/** The same text, as different people and editors save it. */
export const SAVED_FORMS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "UTF-16": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "blank lines and trailing spaces": (text) => `\n${text.replaceAll("\n", "  \n\n")}`,
  "no final newline": (text) => text.trimEnd(),
};
