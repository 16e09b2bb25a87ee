/** What a command says, with the scripts that it names. That tells what it can reach beyond the snapshot. */
import * as v from "valibot";
import { configuredWords, type ToolOptions } from "../config/options.ts";
import { filesNamedIn } from "../exec/commands/named-files.ts";
import type { Tree } from "../git/tree.ts";
import { readJson } from "../system/json.ts";
import { directoriesAbove } from "../system/paths.ts";

/** Task runners, and the files that have their tasks. */
const TASK_FILES: Record<string, string[] | undefined> = {
  make: ["Makefile", "GNUmakefile", "makefile"],
  just: ["justfile", "Justfile", ".justfile"],
  task: ["Taskfile.yml", "Taskfile.yaml"],
  rake: ["Rakefile"],
  "pre-commit": [".pre-commit-config.yaml"],
  prek: [".pre-commit-config.yaml"],
};
const MAX_FILES = 50;
/** Prose and lists of packages name everything, and run nothing. */
const NO_SCRIPT = /\.(md|lock)$|(^|\/)package(-lock)?\.json$/;

const manifestSchema = v.object({ scripts: v.record(v.string(), v.string()) });

export const wordsIn = (text: string): Set<string> => new Set(text.match(/[\w@][\w@:./-]*/g));

export async function commandText(options: ToolOptions, staged: Tree): Promise<string> {
  const read = async (path: string): Promise<string> =>
    (await staged.readSettings(path).catch(() => undefined)) ?? "";
  const manifest = directoriesAbove(options.cwd)
    .map((above) => `${above}package.json`)
    .find((path) => staged.has(path));
  const scripts = new Map(
    Object.entries(readJson(manifest && (await read(manifest)), manifestSchema)?.scripts ?? {}),
  );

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
