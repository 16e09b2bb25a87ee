import fs from "node:fs";
import { directoriesAbove, directoryOf, portablePath } from "../../system/paths.ts";
import type { ToolContext } from "../../tool/tool.ts";

/** What the staged .editorconfig files say of a path. The library reads them from a copy on disk. */
export function editorConfigOf({
  staged,
  scratch,
}: ToolContext): (path: string) => Promise<Record<string, unknown>> {
  const root = scratch.newDirectory();
  const cache = new Map();
  return async (path) => {
    const names = directoriesAbove(path)
      .map((directory) => `${directory}.editorconfig`)
      .filter((name) => staged.has(name));
    if (names.length === 0) return {};
    for (const name of names) {
      const [copy, text = ""] = [`${root}/${portablePath(name)}`, await staged.readSettings(name)];
      fs.mkdirSync(directoryOf(copy), { recursive: true });
      if (!fs.existsSync(copy)) fs.writeFileSync(copy, text);
    }
    const { parseSync } = await import("editorconfig");
    return parseSync(`${root}/${portablePath(path)}`, { root, cache });
  };
}
