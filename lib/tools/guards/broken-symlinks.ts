import { posix } from "node:path";
import { matcher } from "../../config/globs.ts";
import { type Entry, SUBMODULE, SYMLINK, type Tree } from "../../git/tree.ts";
import { stepsTo } from "../../system/paths.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";

const MAX_HOPS = 40;

export const brokenSymlinks: Tool = {
  name: "broken-symlinks",
  aliases: ["check-symlinks", "BrokenSymlinks"],
  summary: "refuses symlinks whose target is not committed",
  open: ({ options }) => ({
    async check(changes, { tree }) {
      const changed = new Set(changes.map(({ path }) => path));
      // Removing a target breaks a link that the commit does not touch.
      const removed = new Set(
        changes.filter(({ status }) => status === "deleted").flatMap(({ path }) => stepsTo(path)),
      );
      const isExcluded = matcher(options.exclude);
      const links = [...tree.entries.values()].filter(
        ({ mode, path }) =>
          mode === SYMLINK && !isExcluded(path) && (changed.has(path) || removed.size > 0),
      );
      const present = new Set(links.length > 0 ? tree.paths().flatMap(stepsTo) : []);
      const findings = links.map(async (link): Promise<Finding[]> => {
        const target = await destinationOf(link, tree);
        if (present.has(target) || !(changed.has(link.path) || removed.has(target))) return [];
        return [
          {
            severity: "error",
            path: link.path,
            message: `leads to ${target}, which is not committed`,
          },
        ];
      });
      return (await Promise.all(findings)).flat();
    },
  }),
};

/** Follows links, including links among the directories of the path. Stops at a submodule. */
async function destinationOf(link: Entry, tree: Tree): Promise<string> {
  let path = link.path;
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const [entry] = stepsTo(path).flatMap((step) => tree.entries.get(step) ?? []);
    if (entry?.mode === SUBMODULE) return entry.path;
    if (entry?.mode !== SYMLINK) return path;
    const next = posix.join(await tree.linkTarget(entry), path.slice(entry.path.length));
    path = next.replace(/^\.\/?$|(?<=.)\/$/, "");
    if (path.startsWith("/")) return path;
  }
  return "a loop of links";
}
