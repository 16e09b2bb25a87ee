import type { Tree } from "../../git/tree.ts";
import { directoriesAbove } from "../../system/paths.ts";
import { endings, named, type Preset } from "./preset.ts";
const SETTINGS = {
  ...named("mypy.ini"),
  ...named(".mypy.ini"),
  "pyproject.toml": /^\[tool\.mypy\]/m,
  "setup.cfg": /^\[mypy\]/m,
};

async function settingsIn(staged: Tree, prefix: string): Promise<string | undefined> {
  for (const [name, content] of Object.entries(SETTINGS)) {
    const text = await staged.readSettings(prefix + name);
    if (text !== undefined && content.test(text)) return text.slice(text.search(content));
  }
  return undefined;
}

export const mypy: Preset = {
  name: "mypy",
  summary: "checks the types of each Python project that has a change",
  files: { include: [...endings("py pyi"), ...Object.keys(SETTINGS)] },
  install: "pip install mypy",
  oldestVersion: "1.0",
  settings: SETTINGS,
  run: ["--show-column-numbers", "--no-pretty", "--no-error-summary", "--no-color-output"],
  // mypy's `exclude` applies only to the files that mypy finds itself.
  projects: {
    async find(staged, path) {
      for (const above of directoriesAbove(path))
        if ((await settingsIn(staged, above)) !== undefined) return [above];
      return [""];
    },
    async args(staged, prefix) {
      const [own = ""] =
        /(?<=^\[(tool\.)?mypy\])[^]*?(?=^\[|$(?![^]))/m.exec(
          (await settingsIn(staged, prefix)) ?? "",
        ) ?? [];
      return /^(files|packages|modules)\s*=/m.test(own) ? [] : ["."];
    },
  },
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?:(?<column>\d+):)? (?<severity>error|warning): (?<message>.+?)(?: {2}\[(?<rule>(?<syntax>syntax)|[\w-]+)\])?$/gm,
  tree: true,
  isOnlySuggested: true,
  byHand: { whole: "\\.?" },
};
