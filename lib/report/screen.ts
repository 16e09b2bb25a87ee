/** The only code that writes to stdout and stderr. */
import { randomUUID } from "node:crypto";
import path from "node:path";
import { isatty } from "node:tty";
import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

const CLEAR_LINE = "\r\x1b[K";
const LINE_UP = "\x1b[A";

/** Set once, from the command line. */
const output = { isQuiet: false, isVerbose: false, relative: (file: string): string => file };
let statusLines = 0;

export class Screen {
  private isUsed = false;
  /** The reader of the pipe has gone. */
  isClosed = false;

  constructor(
    private readonly host: Pick<NodeJS.Process, "stdout" | "stderr" | "env">,
    private readonly name: "stdout" | "stderr",
  ) {}

  get isOnGitHub(): boolean {
    return this.host.env.GITHUB_ACTIONS === "true";
  }

  private get stream(): NodeJS.WriteStream {
    const stream = this.host[this.name];
    if (!this.isUsed) stream.on("error", () => (this.isClosed = true));
    this.isUsed = true;
    return stream;
  }

  get isTerminal(): boolean {
    return isatty(this.name === "stdout" ? 1 : 2) && this.host.env.TERM !== "dumb";
  }

  /** Elsewhere than on a terminal, lines are never broken. */
  get width(): number {
    return (this.isTerminal && this.stream.columns) || Infinity;
  }

  get height(): number {
    return (this.isTerminal && this.stream.rows) || Infinity;
  }

  get colors(): Colors {
    const { NO_COLOR, FORCE_COLOR } = this.host.env;
    return picocolors.createColors(
      FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : !NO_COLOR && this.isTerminal,
    );
  }

  /** On GitHub Actions, text that the runner would take for a workflow command is marked as plain. */
  write(output: string | Buffer): void {
    const mayBeCommand = this.isOnGitHub && /^[^\S\n]*::|##\[/m.test(output.toString());
    const token = mayBeCommand ? randomUUID() : undefined;
    if (token) this.writeAsIs(`::stop-commands::${token}\n`);
    this.writeAsIs(output);
    if (token) this.writeAsIs(`::${token}::\n`);
  }

  writeAsIs(output: string | Buffer): void {
    if (statusLines > 0) this.host.stderr.write(Array(statusLines).fill(CLEAR_LINE).join(LINE_UP));
    statusLines = 0;
    this.stream.write(output);
  }

  /**
   * Shows lines that the next output replaces. Each line must fit the width. With no lines, what is on the
   * screen stays.
   */
  showStatus(lines: readonly string[]): void {
    if (lines.length > 0) this.writeAsIs(lines.join("\n"));
    statusLines = lines.length;
  }

  print(lines: readonly string[]): void {
    if (lines.length > 0) this.write(`${lines.join("\n")}\n`);
  }

  /** For good news, which --quiet leaves out. */
  inform(lines: readonly string[]): void {
    if (!output.isQuiet) this.print(lines);
  }

  async flush(): Promise<void> {
    if (statusLines > 0) this.write("");
    if (this.isUsed) await new Promise((resolve) => this.stream.write("", resolve));
  }
}

export const isQuiet = (): boolean => output.isQuiet;

export const isVerbose = (): boolean => output.isVerbose;

export function setLoudness(quiet: boolean, verbose: boolean): void {
  output.isQuiet = quiet;
  output.isVerbose = verbose;
}

/** Shows paths as seen from where the user is, so that the terminal can link them. */
export function showPathsFrom(directory: string, root: string): void {
  output.relative = (file) => path.relative(directory, path.resolve(root, file)) || ".";
}

export function shownPath(file: string): string {
  return printable(output.relative(file));
}

/**
 * Spells out control characters, and bytes that are not UTF-8: a name must not send commands to the terminal.
 */
export function printable(text: string): string {
  // The classes below take a millisecond to compile.
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, (char) => {
    const code = char.charCodeAt(0);
    const byte = code >= 0xdc80 && code <= 0xdcff ? code - 0xdc00 : code;
    const named = { "\n": "\\n", "\r": "\\r", "\t": "\\t" }[char];
    return (
      named ??
      (byte < 0x100 ? `\\x${byte.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`)
    );
  });
}
