import fs from "node:fs";
import { readText } from "./optional-files.ts";
import { ancestorsOf } from "./paths.ts";

/** The readable files with these names in the directories above `root`, nearest first. */
export function filesAbove(root: string, names: readonly string[]): [path: string, text: string][] {
  return [...ancestorsOf(root).slice(1), ""]
    .flatMap((directory) => names.map((name) => `${directory}/${name}`))
    .filter((file) => fs.existsSync(file))
    .flatMap((file): [string, string][] => {
      const text = readText(file);
      return text === undefined ? [] : [[file, text]];
    });
}
