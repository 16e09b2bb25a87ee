/** `git rebase --continue` runs no pre-commit hook, so nothing else would keep markers out of the commit. */
import { readAttributes } from "../../git/attributes.ts";
import { readBlobs } from "../../git/blobs.ts";
import type { Stop } from "../../git/stop.ts";
import { isFile, Tree } from "../../git/tree.ts";
import type { Project } from "../../project/project.ts";
import { baseName } from "../../system/paths.ts";
import { kindOf } from "../../system/text.ts";
import type { Finding } from "../../tool/finding.ts";
const MARKER_LINES = /^(<+|>+)( .*?)?(?=\r?$)/gm;
const MAX_SIZE = 64 * 2 ** 20;

/** Marker lines are allowed if one of the two sides has them in the same file, as in a test's fixture. */
export async function stagedMarkers(
  { repo, index }: Project,
  { commit, operation }: Stop,
): Promise<Finding[]> {
  const markersIn = (oids: readonly string[]): Promise<Map<string, RegExpExecArray[]>> =>
    readBlobs(repo, oids, MAX_SIZE, (bytes) =>
      kindOf(bytes) === "text" ? [...bytes.toString("latin1").matchAll(MARKER_LINES)] : [],
    );
  const changes = index.changes.filter(isFile);
  const staged = await markersIn(changes.map(({ oid }) => oid));
  const attributes = await readAttributes(
    repo,
    changes.map(({ path }) => path),
  );
  const suspects = changes.flatMap(({ path, oid }) => {
    const size = Math.min(Number(attributes.get(path)?.["conflict-marker-size"]) || 7, 7);
    const markers = staged.get(oid)?.filter(([, signs = ""]) => signs.length >= size) ?? [];
    return markers.length > 0 ? { path, markers } : [];
  });
  if (suspects.length === 0) return [];

  const sides = [repo.head, commit && (operation === "revert" ? `${commit}^` : commit)];
  const trees = await Promise.all(sides.flatMap((side) => (side ? Tree.ofCommit(repo, side) : [])));
  const findings: Finding[] = [];
  for (const { path, markers } of suspects) {
    // The other side may have the file in another directory.
    const namesakes = trees.flatMap((tree) => tree.endingIn(baseName(path))).filter(isFile);
    const known = [...(await markersIn(namesakes.map((entry) => entry.oid))).values()].flat();
    const marker = markers.find(([text]) => !known.some(([other]) => other === text));
    if (!marker) continue;
    const line = marker.input.slice(0, marker.index).split("\n").length;
    findings.push({ severity: "error", path, line, message: "conflict markers are staged" });
  }
  return findings;
}
