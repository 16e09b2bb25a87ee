/** Says what is going on while the user waits. */
import { cutToWidth } from "../report/layout.ts";
import { printable, setLoudness } from "../report/screen.ts";
import { activity } from "../system/activity.ts";
import { hasProcFiles } from "../system/descendants.ts";
import { isPrompting } from "../system/process.ts";
import { shellQuote } from "../system/text.ts";
import { stderr } from "./screens.ts";

const REDRAW = { afterMs: 500, everyMs: 250 };
/** With no terminal, as in a GUI client or in CI, each line stays. */
const PLAIN = { afterMs: 5000, everyMs: 30_000 };
const OUTPUT_LINES = 4;
/** For a terminal that does not tell its width. */
const USUAL_WIDTH = 80;

interface RunningTool {
  since: number;
  /** A tool can be at work on two batches at once. */
  calls: number;
  count?: string;
  lastLines?: () => string[];
}

const running = new Map<string, RunningTool>();

export function setVerbosity({
  quiet = false,
  verbose = false,
}: {
  quiet?: boolean;
  verbose?: boolean;
}): void {
  setLoudness(quiet, verbose);
  trackTools();
  if (verbose) {
    activity.on("call", (words) =>
      stderr.print([stderr.colors.dim(printable(`+ ${words.map(shellQuote).join(" ")}`))]),
    );
  } else if (!quiet) {
    if (stderr.isTerminal) setTimeout(redraw, REDRAW.afterMs).unref();
    else setTimeout(printPlain, PLAIN.afterMs).unref();
  }
}

function trackTools(): void {
  activity.on("start", (name) => {
    const tool = running.get(name) ?? { since: Date.now(), calls: 0 };
    running.set(name, { ...tool, calls: tool.calls + 1 });
  });
  activity.on("progress", (name, done, total) => {
    const tool = running.get(name);
    if (tool) tool.count = `${done}/${total}`;
  });
  activity.on("output", (name, lastLines) => {
    const tool = running.get(name);
    if (tool) tool.lastLines = lastLines;
  });
  activity.on("end", (name) => {
    const tool = running.get(name);
    if (tool && --tool.calls === 0) running.delete(name);
  });
}

/** The tool that has run longest comes first. */
function runningTools(): string {
  const described = Array.from(running, ([name, { since, count }]) => {
    const seconds = Math.round((Date.now() - since) / 1000);
    return [printable(name), count, `(${seconds} s)`].filter(Boolean).join(" ");
  });
  return described.join(", ");
}

/**
 * The last lines of the commands that have run longest. If several tools are running, each line names its
 * tool.
 */
function latestOutput(): string[] {
  const slow = [...running]
    .filter(([, { since }]) => Date.now() - since >= REDRAW.afterMs)
    .map(([name, { lastLines }]) => ({ name, lines: lastLines?.() ?? [] }))
    .filter(({ lines }) => lines.length > 0)
    .slice(0, 2);
  return slow.flatMap(({ name, lines }) =>
    lines
      .slice(-Math.floor(OUTPUT_LINES / slow.length))
      .map((line) => `  ${running.size > 1 ? `${name} ` : ""}| ${line.replaceAll("\t", "  ")}`)
      .map(printable),
  );
}

export const namesOfRunningTools = (): string[] => [...running.keys()];

function redraw(): void {
  // Redrawing the line would wipe out a tool's question.
  if (isPrompting()) {
    stderr.showStatus([]);
    // With no /proc any command may be asking, so progress goes on in lines that wipe out nothing.
    if (!hasProcFiles())
      setTimeout(printPlain, Math.max(0, PLAIN.afterMs - performance.now())).unref();
    return;
  }
  const width = stderr.width === Infinity ? USUAL_WIDTH : stderr.width;
  const lines = [`tidyhook: ${runningTools() || "reading files"}`, ...latestOutput()];
  stderr.showStatus(
    lines
      .slice(0, Math.max(1, stderr.height - 1))
      .map((line) => stderr.colors.dim(cutToWidth(line, width - 1))),
  );
  setTimeout(redraw, REDRAW.everyMs).unref();
}

function printPlain(): void {
  if (running.size > 0) stderr.print([`tidyhook: waiting for ${runningTools()}`]);
  setTimeout(printPlain, running.size > 0 ? PLAIN.everyMs : 1000).unref();
}
