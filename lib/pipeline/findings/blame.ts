/**
 * Names the formatter that has caused a finding. Fixing the line would not help, as the formatter would
 * change the line again.
 */
import type { Finding } from "../../tool/finding.ts";
import type { SourceFile } from "../../tool/tool.ts";
import { type Draft, fileOf } from "../draft.ts";

const keyOf = ({ path, rule, message }: Finding): string =>
  `${path ?? ""} ${rule ?? ""} ${message.replace(/\d+/g, "")}`;

function countsOf(findings: readonly Finding[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const finding of findings) counts.set(keyOf(finding), (counts.get(keyOf(finding)) ?? 0) + 1);
  return counts;
}

/**
 * Goes back through `formatters`, last first, and lints the text that each formatter was given. If that text
 * lacks a finding, the formatter has caused the finding.
 */
export async function blameFormatters(
  findings: readonly Finding[],
  drafts: ReadonlyMap<string, Draft>,
  formatters: readonly string[],
  lint: (files: SourceFile[]) => Promise<Finding[]>,
): Promise<Finding[]> {
  const causes = new Map<Finding, string>();
  const now = countsOf(findings);
  for (const formatter of formatters.toReversed()) {
    const open = findings.filter((finding) => finding.severity === "error" && !causes.has(finding));
    const files = [...new Set(open.map(({ path = "" }) => drafts.get(path)))].flatMap((draft) => {
      const step = draft?.history.find(({ tool }) => tool === formatter);
      const file = draft && step && draft.state !== "absent" ? fileOf(draft) : undefined;
      return file && step ? [{ draft: file, earlier: { ...file, content: step.before } }] : [];
    });
    if (files.length === 0) continue;
    const before = countsOf(await lint(files.map(({ earlier }) => earlier)));
    const linesOf = ({ content }: SourceFile): string[] => content.read().toString().split("\n");
    const texts = new Map(
      files.map(({ draft, earlier }) => [
        draft.path,
        { lines: linesOf(draft), old: new Set(linesOf(earlier)) },
      ]),
    );
    for (const finding of open) {
      const text = texts.get(finding.path ?? "");
      const count = before.get(keyOf(finding)) ?? 0;
      // Among equal findings, the new findings are on the lines that the formatter wrote.
      const isOnNewLine = !text?.old.has(text.lines[(finding.line ?? 0) - 1] ?? "");
      if (text && (count === 0 || (count < (now.get(keyOf(finding)) ?? 0) && isOnNewLine)))
        causes.set(finding, formatter);
    }
  }
  return findings.map((finding) => {
    const formatter = causes.get(finding);
    if (!formatter) return finding;
    const detail = [finding.detail, `caused by ${formatter}, which changed the file`]
      .filter(Boolean)
      .join("\n");
    return {
      ...finding,
      causedBy: formatter,
      detail,
      next: `Make the settings of ${formatter} and the linter agree, or turn that rule off.`,
    };
  });
}
