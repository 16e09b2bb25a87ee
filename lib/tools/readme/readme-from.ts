/** Reads .readme_from: the source's path, and optionally the target's. */
import { posix } from "node:path";
import { isFile, SYMLINK } from "../../git/tree.ts";
import { UserError } from "../../system/errors.ts";
import { baseName, stepsTo } from "../../system/paths.ts";
import { readWorkingFile } from "../../system/working-file.ts";
import type { ToolContext } from "../../tool/tool.ts";

export const README_FROM = ".readme_from";

/** A pull can change .readme_from, so the target must be a document, and never code or settings. */
const DOCUMENT = /^readme([-_]\w+)?$|\.(md|markdown|pod|txt|text|rst|mkdn)$/i;

export async function readReadmeFrom({
  staged,
  repo,
}: ToolContext): Promise<{ source: string; target: string }> {
  const lines = ((await staged.readSettings(README_FROM)) ?? "")
    .split("\n")
    .map((text, i) => ({ text: text.trim(), line: i + 1 }));
  const [first, second] = lines.filter(({ text }) => text !== "");
  if (!first) {
    throw new UserError(
      "is empty",
      "Put the source's path on its first line, such as lib/App.pm.",
      { path: README_FROM },
    );
  }

  function pathOn(
    { text, line }: { text: string; line?: number },
    check: (path: string) => string | false,
  ): string {
    const path = posix.normalize(text.replaceAll("\\", "/"));
    const fault =
      (/^(\/|\.\.(\/|$)|[a-z]:)/i.test(path) && "leaves the repository") ||
      (/(^|\/)\.git(\/|$)/i.test(path) && "enters .git") ||
      (stepsTo(path).some((step) => staged.entries.get(step)?.mode === SYMLINK) &&
        "passes through a symlink") ||
      check(path);
    if (!fault) return path;
    const next = "Name a plain file of the repository, by its path from the top, and stage both.";
    throw new UserError(`${text} ${fault}`, next, { path: README_FROM, line });
  }

  const source = pathOn(first, (path) => {
    const entry = staged.entries.get(path);
    if (entry && isFile(entry)) return false;
    const onDisk = readWorkingFile(repo.root, path, 0);
    return onDisk === "absent"
      ? "is missing"
      : onDisk === "special"
        ? "passes through a symlink, or is no file"
        : "is not committed";
  });
  const target = pathOn(second ?? { text: "README" }, (path) => {
    if (path === source) return "is the source itself";
    return (
      !DOCUMENT.test(baseName(path)) &&
      "is not the name of a document, such as README, README.md or README.pod"
    );
  });
  return { source, target };
}
