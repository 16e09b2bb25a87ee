import fs from "node:fs";
import { filesAbove } from "../../system/files-above.ts";
import { directoriesAbove, directoryOf, portablePath } from "../../system/paths.ts";
import type { ToolContext } from "../../tool/tool.ts";

/**
 * What the staged .editorconfig files, and those above the repository, say of a path. The library reads the
 * files from a copy on disk, each at its own path below `root`.
 */
export function editorConfigOf({
  repo,
  staged,
  scratch,
}: ToolContext): (path: string) => Promise<Record<string, unknown>> {
  const root = scratch.newDirectory();
  const cache = new Map();
  const copyOf = (file: string): string => `${root}${repo.root}/${portablePath(file)}`;
  const write = (copy: string, text: string): void => {
    fs.mkdirSync(directoryOf(copy), { recursive: true });
    if (!fs.existsSync(copy)) fs.writeFileSync(copy, text);
  };
  const outer = filesAbove(repo.root, [".editorconfig"]);
  for (const [file, text] of outer) write(root + file, text);
  return async (path) => {
    const names = directoriesAbove(path)
      .map((directory) => `${directory}.editorconfig`)
      .filter((name) => staged.has(name));
    if (names.length + outer.length === 0) return {};
    for (const name of names) write(copyOf(name), (await staged.readSettings(name)) ?? "");
    const { parseSync } = await import("editorconfig");
    return parseSync(copyOf(path), { root, cache });
  };
}
