/**
 * The text of a command and of the scripts that it names. The text shows what the command can reach beyond
 * the snapshot.
 */
import { configuredWords, type ToolOptions } from "../config/options.ts";
import { filesNamedIn } from "../exec/commands/named-files.ts";
import { scriptsFor } from "../exec/node-packages.ts";
import type { Tree } from "../git/tree.ts";
import { PRE_COMMIT_CONFIG, PREK_CONFIGS } from "../tools/pre-commit/runner.ts";

/** Task runners, and the files that have their tasks. */
const TASK_FILES: Record<string, readonly string[] | undefined> = {
  make: ["Makefile", "GNUmakefile", "makefile"],
  just: ["justfile", "Justfile", ".justfile"],
  task: ["Taskfile.yml", "Taskfile.yaml"],
  rake: ["Rakefile"],
  "pre-commit": [PRE_COMMIT_CONFIG],
  prek: PREK_CONFIGS,
};
const MAX_FILES = 50;
/** Documents and package lists name many things but run nothing, so they are not searched. */
const NO_SCRIPT = /\.(md|lock)$|(^|\/)package(-lock)?\.json$/;

export const wordsIn = (text: string): Set<string> => new Set(text.match(/[\w@][\w@:./-]*/g));

export async function commandText(options: ToolOptions, staged: Tree): Promise<string> {
  const read = async (path: string): Promise<string> =>
    (await staged.readSettings(path).catch(() => undefined)) ?? "";
  const scripts = await scriptsFor(staged, options.cwd);

  const texts = [[...configuredWords(options), ...Object.values(options.env)].join(" ")];
  const seen = new Set<string>();
  for (const text of texts) {
    const words = [...wordsIn(text)];
    for (const name of words.flatMap((word) => [word, `pre${word}`, `post${word}`])) {
      texts.push(...[scripts.get(name) ?? []].flat());
      scripts.delete(name);
    }
    const taskFiles = words.flatMap(
      (word) => (Object.hasOwn(TASK_FILES, word) && TASK_FILES[word]) || [],
    );
    for (const path of filesNamedIn([...taskFiles, text], staged, options.cwd)) {
      if (seen.has(path) || seen.size >= MAX_FILES || NO_SCRIPT.test(path)) continue;
      seen.add(path);
      texts.push(await read(path));
    }
  }
  return texts.join("\n");
}
