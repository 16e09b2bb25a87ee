/** Decides which findings a base has too. This module runs no tool. */
import type { Finding } from "../../tool/finding.ts";

/** The fields by which two findings are compared. */
export type Comparable = Required<Pick<Finding, "severity" | "path" | "line" | "message">> &
  Pick<Finding, "rule">;

export interface BaseFindings {
  /** Each finding has the path that its file has now. */
  findings: readonly Comparable[];
  /** The base's line for a line of today's file, if the diff has kept that line. */
  lineThere(path: string, line: number): number | undefined;
}

/** How the programs in the user's own commands report a syntax error. */
const SYNTAX_ERROR = /\b(syntax ?error|invalid syntax|pars(e|ing) error|E999)\b|\[syntax\]/i;

/** After a syntax error, or a failure with no file and line, the tool may have checked nothing. */
export const mayBeOld = <T extends Finding>(finding: T): finding is T & Comparable =>
  (finding.severity === "error" || finding.severity === "warning") &&
  !!finding.path &&
  !!finding.line &&
  !finding.isSyntaxError &&
  !SYNTAX_ERROR.test(finding.message);

/** A message may count lines or characters. The digits in a name, such as `x2`, stay. */
const withoutNumbers = (text: string): string => text.replace(/\b\d+(\.\d+)?\b/g, "0");

const kindOf = ({ severity, path, rule, message }: Comparable): string =>
  JSON.stringify([severity, path, rule, withoutNumbers(message)]);

function byKind<T extends Comparable>(findings: readonly T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const finding of findings) {
    const kind = kindOf(finding);
    if (!groups.get(kind)?.push(finding)) groups.set(kind, [finding]);
  }
  return groups;
}

/**
 * If a base has a finding N times, N copies of the finding are old. If there are more copies now, the diff
 * tells which are old.
 */
export function oldAmong<T extends Comparable>(
  findings: readonly T[],
  bases: readonly BaseFindings[],
): Set<T> {
  const ofBases = bases.map((base) => ({ base, groups: byKind(base.findings) }));
  const old = new Set<T>();
  for (const [kind, copies] of byKind(findings)) {
    const count = Math.max(0, ...ofBases.map(({ groups }) => groups.get(kind)?.length ?? 0));
    const inPlace = new Set<T>();
    const messages = new Set<string>();
    for (const { base, groups } of count < copies.length ? ofBases : []) {
      const free = new Map<number | undefined, number>();
      for (const { line, message } of groups.get(kind) ?? []) {
        free.set(line, (free.get(line) ?? 0) + 1);
        messages.add(message);
      }
      for (const copy of free.size > 0 ? copies : []) {
        const line = base.lineThere(copy.path, copy.line);
        if (free.get(line)) inPlace.add(copy);
        free.set(line, Math.max(0, (free.get(line) ?? 0) - 1));
      }
    }
    // Each parent of a merge may have brought copies of its own.
    const rank = (copy: T): number => (inPlace.has(copy) ? 0 : messages.has(copy.message) ? 1 : 2);
    for (const copy of copies
      .toSorted((a, b) => rank(a) - rank(b))
      .slice(0, Math.max(count, inPlace.size)))
      old.add(copy);
  }
  return old;
}

/** Does not match the lines of a code frame, which are indented or numbered. */
const SIGN_OF_FAILURE =
  /^ {0,2}(?![\s|>]|\d+ *[|\u2502:]|\d+ {2})(.*\s)?(FAIL(ED)?|[Ff]ailed|[Ff]atal|panic|Traceback|\w+(Error|Exception):|not ok|Killed|Segmentation)(\W|$)/;

/**
 * Lines of output that report a failure but are not findings. In `tsc; npm test`, only these lines show a
 * failing test.
 */
export const signsOfFailure = (findings: readonly Finding[]): Map<string, string> =>
  new Map(
    findings
      .flatMap(({ detail = "" }) => detail.split("\n"))
      .filter((line) => SIGN_OF_FAILURE.test(line))
      .map((line) => [withoutNumbers(line), line]),
  );
