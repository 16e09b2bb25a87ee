import { changesSince } from "../../git/changes.ts";
import { type Entry, Tree } from "../../git/tree.ts";
import type { Finding } from "../../tools/finding.ts";
import type { Draft } from "../draft.ts";
import { type Reader, readFiles } from "../read.ts";
import type { Scope } from "../select/scope.ts";

/** Keeps the findings on lines that are in none of the base commits, and those with no line. */
export async function onChangedLines(
  reader: Reader,
  scope: Scope,
  drafts: ReadonlyMap<string, Draft>,
  findings: Finding[],
): Promise<Finding[]> {
  const hasLine = ({ path, line, isFatal }: Finding): boolean =>
    path !== undefined && line !== undefined && !isFatal;
  const paths = new Set(findings.filter(hasLine).map(({ path = "" }) => path));
  if (paths.size === 0) return findings;
  const { matchLines } = await import("./line-map.ts");

  let kept = findings;
  for (const base of scope.bases) {
    const before = await textsAt(reader, scope, base, paths);
    const matches = new Map(
      [...before].map(([path, text]) => [
        path,
        matchLines(drafts.get(path)?.content.read().toString() ?? text, text),
      ]),
    );
    kept = kept.filter(
      (finding) =>
        !hasLine(finding) || !matches.get(finding.path ?? "")?.[(finding.line ?? 0) - 1]?.isKept,
    );
  }
  // A linter with the whole tree can report on files that the commit does not touch.
  return kept.filter(
    (finding) =>
      !hasLine(finding) || drafts.has(finding.path ?? "") || !scope.tree.has(finding.path ?? ""),
  );
}

/** What each path held in a commit, under its old name if it has been renamed since. */
async function textsAt(
  reader: Reader,
  scope: Pick<Scope, "side" | "tree">,
  commit: string,
  paths: Set<string>,
): Promise<Map<string, string>> {
  const { repo } = reader;
  const changes = new Map(
    (await changesSince(repo, commit, scope.side, ["-M"])).map((change) => [change.path, change]),
  );
  const entries = [...paths].flatMap((path): Entry[] => {
    const entry = changes.has(path) ? changes.get(path)?.before : scope.tree.entries.get(path);
    return entry ? [{ ...entry, path }] : [];
  });
  const tree = new Tree(repo, new Map(entries.map((entry) => [entry.path, entry])));
  const { files } = await readFiles(reader, { side: { commit }, tree }, entries);
  return new Map(files.map(({ path, content }) => [path, content.read().toString()]));
}
