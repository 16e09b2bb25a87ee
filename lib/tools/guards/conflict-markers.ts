import { readRecord } from "../../git/operation.ts";
import type { Repository } from "../../git/repository.ts";
import { shellQuote } from "../../system/text.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { byLines } from "./guard.ts";

/** While git is stopped on a conflict, git can make a staged file unmerged again. */
function howToResolve(repo: Repository, path: string): string | undefined {
  if (!/^\S+ Conflicts:$/m.test(readRecord(repo, "MERGE_MSG"))) return undefined;
  const file = shellQuote(`${repo.root}/${path}`);
  // Older gits can run `update-index --unresolve` only in a merge.
  const restore =
    repo.mergeHeads().length > 0
      ? `\`git update-index --unresolve ${file}\``
      : `\`git checkout --merge ${file}\`, which discards your edits to the file`;
  return `If the conflict is only formatting, run ${restore}, and then \`tidyhook resolve\`.`;
}

export const conflictMarkers: Tool = {
  name: "conflict-markers",
  aliases: ["check-merge-conflict", "MergeConflicts"],
  summary: "refuses leftover conflict markers",
  open: (context) => ({
    // Prettier would turn the markers in a Markdown file into a heading and a quotation.
    linter: {
      takesOriginals: true,
      ...byLines(context, (lines, { attributes, path }) => {
        const size = Number(attributes["conflict-marker-size"]) || 7;
        // The line of "=" is no sign by itself: it also underlines a heading.
        const marker = new RegExp(`^\\ufeff?(?:(<){${size}}|(>){${size}}|\\|{${size}})(?: |$)`);
        const findings: Finding[] = [];
        let isInside = false;
        for (const [i, text] of lines.entries()) {
          const [found, opens, closes] = marker.exec(text) ?? [];
          if (!found) continue;
          if (opens || !isInside)
            findings.push({ severity: "error", line: i + 1, message: "leftover conflict marker" });
          isInside = !closes;
        }
        return findings.map((finding) => ({ ...finding, next: howToResolve(context.repo, path) }));
      }),
    },
  }),
};
