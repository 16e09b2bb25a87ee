/** What the user should do about findings. */
import { firstFew, shellQuote } from "../system/text.ts";
import type { ReportedFinding, UnseenFile } from "./report.ts";
import { shownPath } from "./screen.ts";

/**
 * Each next step once: first the findings' own steps, then the steps for the files that the tools did not
 * see.
 */
export function nextSteps(findings: readonly ReportedFinding[]): string[] {
  const unseen = findings.flatMap((finding) => finding.unseen ?? []);
  const forUnseen = (["new", "edited", "not-named"] as const).flatMap((kind) => {
    const paths = unseen.filter((file) => file.kind === kind).map(({ path }) => shownPath(path));
    return paths.length > 0 ? stepForUnseen(kind, [...new Set(paths)]) : [];
  });
  return [...new Set(findings.flatMap(({ next }) => next || [])), ...forUnseen];
}

function stepForUnseen(kind: UnseenFile["kind"], paths: readonly string[]): string {
  const names = firstFew(paths);
  const [is, has, it] = paths.length === 1 ? ["is", "has", "it"] : ["are", "have", "them"];
  const isPattern = paths.some((path) => /[*?\\]|^:/.test(path));
  const words = paths.map((path) => shellQuote(path.replace(/^-/, "./-"))).join(" ");
  const add = `\`git ${isPattern ? "--literal-pathspecs " : ""}add ${words}\``;
  switch (kind) {
    case "new":
      return `${names} ${is} not staged, so the tools did not see ${it}. Run ${add}.`;
    case "edited":
      return `${names} ${has} unstaged edits, which the tools did not see. If the commit needs them, run ${add}.`;
    case "not-named":
      return `The tools did not see the changes to ${names}, as \`git commit\` was given other paths. If the commit needs them, run ${add}, and name ${it} too.`;
  }
}

/** Whether the content has to be corrected by hand, as far as can be told. */
export function needsCorrection({
  severity,
  next,
  line,
  detail,
  unseen = [],
}: ReportedFinding): boolean {
  if (severity !== "error" || unseen.some(({ kind }) => kind === "new")) return false;
  return !next || !!line || detail !== undefined;
}
