/** Turns what a program printed into findings. */
import type { Finding } from "../../tool/finding.ts";
import type { CommandSpec } from "./spec.ts";

/**
 * Maps a path that the program printed to the real path. Undefined if the path is not a file of the project.
 */
export type Locate = (printed: string) => string | undefined;

/** Without `readsCompilers`, the forms of tsc, rustc and ESLint are not read: a build that passes repeats all its warnings. */
export function readFindings(
  spec: CommandSpec,
  stdout: string,
  output: string,
  locate: Locate,
  readsCompilers: boolean,
): Finding[] | undefined {
  const parsed = spec.parse?.(stdout, output) ?? (spec.pattern && byPattern(spec.pattern, output));
  if (parsed) {
    return parsed.map((finding) => ({
      ...finding,
      path: locate(finding.path ?? "-") ?? finding.path,
    }));
  }
  const findings = byLines(output, locate, readsCompilers);
  return findings.length > 0 ? findings : undefined;
}

const MAX_PLACE = 4096;

/** `  4:9  error  'a' is not defined  no-undef`, as ESLint prints it below the name of a file. */
const TABLE_ROW =
  /^ +(?<line>\d+):(?<column>\d+) +(?<severity>error|warning) +(?<message>(?<syntax>Parsing error: )?\S+(?: \S+)*)(?: {2,}(?<rule>\S+))? *$/;

/** Undefined if nothing matches. */
function byPattern(pattern: RegExp, output: string): Finding[] | undefined {
  const matches = Array.from(output.matchAll(pattern), ({ groups = {} }) => groups);
  return matches.length > 0
    ? matches.filter(({ fixed }) => !fixed).map((groups) => findingOf(groups, groups.path))
    : undefined;
}

function findingOf(groups: Record<string, string | undefined>, path: string | undefined): Finding {
  return {
    severity: /^(warning|notice)$/.test(groups.severity ?? "") ? "warning" : "error",
    path,
    line: Number(groups.line) || undefined,
    column: Number(groups.column) || undefined,
    message: groups.message ?? "",
    rule: groups.rule,
    isSyntaxError: groups.syntax !== undefined,
  };
}

/** A line that is not a finding is attached to the finding before it, as such a line is usually context. */
function byLines(output: string, locate: Locate, readsCompilers: boolean): Finding[] {
  const findings: Finding[] = [];
  const details: string[][] = [[]];
  const lines = output.split(/\r?\n/);
  /** The file whose name stands above a table of findings. */
  let heading: string | undefined;
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i] ?? "";
    if (readsCompilers && /^\S/.test(line)) {
      heading = TABLE_ROW.test(lines[i + 1] ?? "") ? locate(line) : undefined;
      if (heading) continue;
    }
    const row = heading && TABLE_ROW.exec(line)?.groups;
    const aboveArrow = readsCompilers && findingAboveArrow(line, lines[i + 1] ?? "", locate);
    if (aboveArrow) i++;
    const ofCompiler = readsCompilers && (aboveArrow || typeScriptFinding(line, locate));
    const finding = ofCompiler
      ? { ...ofCompiler, isOfCompiler: ofCompiler.severity === "error" }
      : row
        ? findingOf(row, heading)
        : findingIn(line, locate);
    if (!finding) details.at(-1)?.push(line);
    else if (findings.push(finding) > 1) details.push([]);
  }
  return findings.map((finding, i) => ({
    ...finding,
    detail: details[i]?.join("\n").trimEnd() || undefined,
  }));
}

/** A path may have colons in it too, so each place where the path might end is tried. */
function findingIn(text: string, locate: Locate): Finding | undefined {
  for (const match of text.slice(0, MAX_PLACE).matchAll(/:(\d+)(?::(\d+))?(?::\s*|\s+)/g)) {
    const path = locate(text.slice(0, match.index));
    if (path === undefined) continue;
    const message = text.slice(match.index + match[0].length);
    return findingOf({ line: match[1], column: match[2], message }, path);
  }
  return undefined;
}

const TS_PARSER_CODE =
  /^TS(100[2-7]|101[0-2]|1034|106[89]|1084|1109|1110|112[1-9]|113\d|114[0-6]|116[01]|117[7-9]|118[015]|119[89]|1209|1260|135[1-379]|138[125-9]|1390|143[3-9]|144[0-3]|147[278]|148[7-9]|1490|2657|2754|28[01]9|618[89]|1700[26-8]|1701[45]|17021|1802[69]|18030)$/;

/** `a.ts(2,14): error TS2322: Type...`, as tsc and MSBuild print it. */
function typeScriptFinding(text: string, locate: Locate): Finding | undefined {
  const form =
    /^(?<path>.{1,4096}?)\((?<line>\d+),(?<column>\d+)\): (?<severity>error|warning)(?: (?<rule>\w+))?: (?<message>.*)/;
  const groups = form.exec(text)?.groups;
  const path = groups?.path && locate(groups.path);
  if (!groups || !path) return undefined;
  // After an error of its parser or in its settings, tsc checks no types.
  const isSyntaxError =
    TS_PARSER_CODE.test(groups.rule ?? "") || /[jt]sconfig[^/]*\.json$/.test(path);
  return { ...findingOf(groups, path), isSyntaxError, explanation: "" };
}

/** `error[E0308]: mismatched types`, and below it `--> src/main.rs:2:18`, as rustc and ruff print it. */
function findingAboveArrow(text: string, below: string, locate: Locate): Finding | undefined {
  const place = /^ *--> (?<path>.+):(?<line>\d+):(?<column>\d+)$/.exec(below)?.groups;
  const path = place?.path && locate(place.path);
  if (!path || /^(note|help):|^\s|^$/.test(text)) return undefined;
  const form = /^(?:(?<severity>error|warning)(?:\[(?<rule>[^\]]+)\])?: )?(?<message>.*)/;
  return findingOf({ ...form.exec(text)?.groups, ...place }, path);
}
