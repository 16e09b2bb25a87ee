/** overcommit's globs start at the top, have no braces, and never stand for what is below a directory. */
import { matcher } from "../../config/globs.ts";
import type { WrittenOptions } from "../../config/options.ts";
import { asStrings } from "../project-files.ts";
import type { Task } from "../task.ts";

const TOKEN = /(?<=^|\/)\*\*\/|\*+|\[[^\]]+\]|\\.|./gs;

export function regexOfGlob(glob: string): string {
  const body = glob.replace(TOKEN, (token) => {
    if (token === "**/") return "(.*/)?";
    if (token.startsWith("*")) return "[^/]*";
    if (token === "?") return "[^/]";
    if (/^\[./.test(token)) return token.replace("[!", "[^");
    return token.slice(-1).replace(/[.*+?^${}()|[\]\\]/, "\\$&");
  });
  return `^${body}$`;
}

/** Undefined if our glob would take other files: of those in `paths`, or below a directory that it matches. */
function asOurGlob(glob: string, paths: readonly string[]): string | undefined {
  if (/[{(]|^!/.test(glob) || /(^|\/)\*+$/.test(glob.replace(/\*\*\/\*+$/, "x"))) return undefined;
  const ours = glob.includes("/")
    ? glob.replace(/^\*\*\/(?=[^/]+$)/, "").replace(/\/\*\*\/\*+$/, "/**")
    : `/${glob}`;
  const [test, theirs] = [matcher([ours]), new RegExp(regexOfGlob(glob))];
  return paths.every((path) => test(path) === theirs.test(path)) ? ours : undefined;
}

export type Files = Pick<Task, "include"> & { exclude: string[]; options: WrittenOptions };

export function filesOf(
  include: readonly string[],
  exclude: readonly string[],
  paths: readonly string[],
): Files {
  const [taken = [], left = []] = [include, exclude].map((globs) =>
    globs
      .map((glob) => glob.replace(/^\/+/, ""))
      .map((glob) => ({ glob: asOurGlob(glob, paths), regex: regexOfGlob(glob) })),
  );
  const hasGlobs = taken.every(({ glob }) => glob);
  const regexes = left.filter(({ glob }) => !glob).map(({ regex }) => regex);
  return {
    ...(hasGlobs && taken.length > 0 && { include: taken.flatMap(({ glob }) => glob ?? []) }),
    exclude: left.flatMap(({ glob }) => glob ?? []),
    options: {
      ...(!hasGlobs && { "include-regex": taken.map(({ regex }) => regex).join("|") }),
      ...(regexes.length > 0 && { "exclude-regex": regexes }),
    },
  };
}

/** In overcommit's patterns for branches, `*` also matches a slash. */
export const branchGlobs = (patterns: readonly string[]): string[] =>
  patterns.flatMap((pattern) =>
    pattern.endsWith("/*")
      ? `${pattern}*`
      : pattern.endsWith("*")
        ? [pattern, `${pattern}/**`]
        : pattern,
  );

/** overcommit flattens `include` and `exclude`, so that an item can be an alias of another list. */
export const globsOf = (value: unknown): string[] => asStrings([value].flat(8));
