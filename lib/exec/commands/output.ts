/** Turns what a program printed into findings. */
import type { Finding } from "../../tool/finding.ts";
import type { CommandSpec } from "./spec.ts";

/** Gives the real path for one that the program printed; undefined if it is no file of the project. */
export type Locate = (printed: string) => string | undefined;

export function readFindings(
  spec: CommandSpec,
  stdout: string,
  output: string,
  locate: Locate,
): Finding[] | undefined {
  const parsed = spec.parse?.(stdout, output) ?? (spec.pattern && byPattern(spec.pattern, output));
  if (parsed && (parsed.length > 0 || !spec.pattern)) {
    return parsed.map((finding) => ({
      ...finding,
      path: locate(finding.path ?? "-") ?? finding.path,
    }));
  }
  const findings = byLines(output, locate);
  return findings.length > 0 ? findings : undefined;
}

function byPattern(pattern: RegExp, output: string): Finding[] {
  return Array.from(output.matchAll(pattern), ({ groups = {} }) => ({
    severity: /^(warning|notice)$/.test(groups.severity ?? "") ? "warning" : "error",
    path: groups.path,
    line: Number(groups.line) || undefined,
    column: Number(groups.column) || undefined,
    message: groups.message ?? "",
    rule: groups.rule,
    isSyntaxError: groups.syntax !== undefined,
  }));
}

/** Lines that are not findings stay with the finding before them, whose context they mostly are. */
function byLines(output: string, locate: Locate): Finding[] {
  const findings: Finding[] = [];
  const details: string[][] = [[]];
  for (const line of output.split(/\r?\n/)) {
    const finding = findingIn(line, locate);
    if (!finding) details.at(-1)?.push(line);
    else if (findings.push(finding) > 1) details.push([]);
  }
  return findings.map((finding, i) => ({
    ...finding,
    detail: details[i]?.join("\n").trimEnd() || undefined,
  }));
}

/** A path may have colons in it too, so each place where it might end is tried. */
function findingIn(text: string, locate: Locate): Finding | undefined {
  for (const match of text.slice(0, 4096).matchAll(/:(\d+)(?::(\d+))?(?::\s*|\s+)/g)) {
    const path = locate(text.slice(0, match.index));
    if (path === undefined) continue;
    const message = text.slice(match.index + match[0].length);
    return {
      severity: "error",
      path,
      line: Number(match[1]) || undefined,
      column: Number(match[2]) || undefined,
      message,
    };
  }
  return undefined;
}
