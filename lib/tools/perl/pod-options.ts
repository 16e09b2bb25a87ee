/** Reads .podtidy-opts, which has the flags of Pod::Tidy's podtidy command. */
import { matcher } from "../../config/globs.ts";
import type { Tree } from "../../git/tree.ts";
import { type Location, UserError } from "../../system/errors.ts";
import { suggest } from "../../system/nearest.ts";
import { baseName } from "../../system/paths.ts";
import { matchPatterns } from "../../system/patterns.ts";
import { splitWords } from "../../system/text.ts";

export const POD_OPTIONS = ".podtidy-opts";

export interface PodOptions {
  columns: number;
  ignore: string[];
}

/** Only --columns and --Ignore matter here; the others are about podtidy's own file handling. */
const FLAGS = ["columns", "Ignore", "inplace", "nobackup", "recursive", "verbose", "help"];

export async function readPodOptions(
  staged: Tree,
  args: readonly string[] = [],
): Promise<PodOptions> {
  const lines = ((await staged.readSettings(POD_OPTIONS)) ?? "").split("\n");
  const words: { word: string; place: Location }[] = [
    ...lines.flatMap((text, i) =>
      wordsIn(text).map((word) => ({ word, place: { path: POD_OPTIONS, line: i + 1 } })),
    ),
    ...args.map((word) => ({ word, place: {} })),
  ];
  const options: PodOptions = { columns: 72, ignore: [] };
  for (let next; (next = words.shift());) {
    const { word, place } = next;
    const [, name = "", attached] =
      /^-([cI])(?!olumns|gnore)=?(.+)$/.exec(word) ?? /^-{0,2}([^=]*)(?:=(.*))?$/.exec(word) ?? [];
    const flag = FLAGS.find(
      (known) => name === known[0] || name.toLowerCase() === known.toLowerCase(),
    );
    if (!flag && name !== "?") {
      throw new UserError(
        `unknown option ${word}`,
        suggest(
          word,
          FLAGS.map((known) => `--${known}`),
        ),
        place,
      );
    }
    if (flag !== "columns" && flag !== "Ignore") {
      // githook-perltidy reads each line as a name and a value, so people write `--nobackup 1`.
      if (/^[01]$/.test(words[0]?.word ?? "")) words.shift();
      continue;
    }
    const value = attached ?? words.shift()?.word ?? "";
    if (flag === "Ignore" && value) options.ignore.push(value);
    else if (flag === "Ignore")
      throw new UserError("--Ignore needs a pattern", "Write it as `--Ignore 'vendor/*'`.", place);
    else if (/^\d{1,4}$/.test(value) && Number(value) > 1) options.columns = Number(value);
    else
      throw new UserError(
        `--columns needs a number from 2 up, not "${value}"`,
        "Write it as `--columns 72`.",
        place,
      );
  }
  return options;
}

function wordsIn(line: string): string[] {
  return splitWords(line.replace(/(^|\s)#.*/, "").replace(/\s+=\s*/, "="));
}

/** podtidy's manual calls the pattern a glob in one place and a regex in another. */
export async function ignoredByPodtidy(
  patterns: readonly string[],
  paths: readonly string[],
  timeout: number,
): Promise<string[]> {
  const globs = patterns.map((pattern) => matcher([pattern, `${pattern.replace(/\/$/, "")}/`]));
  const regexes = patterns.flatMap(
    (pattern) => (/[\\^$|(+]|\.\*./.test(pattern) && perlRegex(pattern)) || [],
  );
  const matches = await matchPatterns(
    regexes,
    paths.flatMap((path) => [path, baseName(path)]),
    timeout,
  );
  return paths.filter(
    (path, i) => matches[2 * i] ?? matches[2 * i + 1] ?? globs.some((test) => test(path)),
  );
}

/** The everyday part of Perl's syntax. Undefined for what JavaScript cannot read. */
export function perlRegex(pattern: string): RegExp | undefined {
  const source = pattern
    .replace(/\\Q(.*?)(?:\\E|$)/g, (_, text: string) => text.replace(/\W/g, "\\$&"))
    .replace(/\\./g, (escape) => ({ "\\A": "^", "\\z": "$", "\\Z": "$" })[escape] ?? escape);
  try {
    return new RegExp(source.replace("(?i)", ""), source.includes("(?i)") ? "i" : "");
  } catch {
    return undefined;
  }
}
