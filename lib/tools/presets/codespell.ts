import { baseName, stepsTo } from "../../system/paths.ts";
import { escapeRegex } from "../../system/text.ts";
import type { ToolContext } from "../../tool/tool.ts";
import { named, type Preset } from "./preset.ts";
const SETTINGS = {
  ...named(".codespellrc"),
  "pyproject.toml": /^\[tool\.codespell\]/m,
  "setup.cfg": /^\[codespell\]/m,
};

export const codespell: Preset = {
  name: "codespell",
  summary: "finds common misspellings",
  files: {},
  install: "pip install codespell",
  oldestVersion: "2.2",
  settings: SETTINGS,
  lint: ["--disable-colors"],
  excluded,
  // codespell's settings can name any file as a list of words.
  tree: true,
  brokenCodes: [2, 64],
  isOnlySuggested: true,
  byHand: {
    isLinter: true,
    passed: "-H|--check-(hidden|filenames)",
    valued: "-L|-I|--ignore-words(-list)?|--builtin",
  },
};

/** codespell checks a file that is given by name, even if the file is hidden or is in a directory in `skip`. */
async function excluded({ staged, options }: ToolContext): Promise<(path: string) => boolean> {
  const texts = await Promise.all(
    Object.keys(SETTINGS).map((name) => staged.readSettings(options.cwd + name)),
  );
  const settings = texts
    .flatMap((text) => text?.match(/^\[(tool\.)?codespell\][^]*?(?=^\[|$(?![^]))/m)?.[0] ?? [])
    .join("\n");
  const list = /^skip\s*=(.*(?:\n[ \t\]].*)*)/m.exec(settings)?.[1] ?? "";
  const globs = list
    .split(/[,\n]/)
    .map((glob) => glob.replace(/^[\s"'[]+|[\s"'\]]+$/g, ""))
    .filter(Boolean);
  const pattern = new RegExp(
    `^(${globs.map((glob) => escapeRegex(glob).replaceAll("\\*", ".*").replaceAll("\\?", ".")).join("|")})$`,
    "s",
  );
  const checksHidden =
    /^check-hidden/m.test(settings) ||
    options.args.some((arg) => /^(-H|--check-hidden)$/.test(arg));
  return (path) =>
    stepsTo(path.slice(options.cwd.length))
      .filter(Boolean)
      .some(
        (step) =>
          pattern.test(`./${step}`) ||
          pattern.test(baseName(step)) ||
          (!checksHidden && baseName(step).startsWith(".")),
      );
}
