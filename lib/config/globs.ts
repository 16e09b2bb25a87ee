import picomatch from "picomatch";
import { UserError } from "../system/errors.ts";
import { withinTime } from "../system/interruptible.ts";

const MAX_GLOB_MS = 2000;

export type PathTest = (path: string) => boolean;

/**
 * Globs in the manner of .gitignore: one with no slash matches at any depth, a directory's name
 * covers what is in it, and `!` takes back what earlier globs matched. For a tool with a `cwd`, a
 * glob may be written from there too.
 */
export function matcher(globs: readonly string[], cwd = ""): PathTest {
  const rules = globs.map((glob) => {
    const isNegated = /^!(?!\()/.test(glob);
    return { isNegated, test: compile(isNegated ? glob.slice(1) : glob) };
  });
  const otherwise = rules[0]?.isNegated ?? false;
  return (path) => {
    const rule = rules.findLast(
      ({ test }) => test(path) || (cwd !== "" && test(path.slice(cwd.length))),
    );
    return rule ? !rule.isNegated : otherwise;
  };
}

function compile(glob: string): PathTest {
  const body = glob.replace(/^\.?\//, "").replace(/\/$/, "");
  if (body === "") return () => true;
  const rooted = /\/./.test(glob) ? body : `**/${body}`;
  const isDirectory = glob.endsWith("/");
  const mayBeDirectory = isDirectory || !/([*?]|[!@+]\()[^/]*$/.test(body);
  const forms = [...(isDirectory ? [] : [rooted]), ...(mayBeDirectory ? [`${rooted}/**/*`] : [])];
  // The flag "s" lets a wildcard match a line break in a name.
  return toTest(forms, { dot: true, flags: "s" });
}

/**
 * Whether a `#!` line starts one of `interpreters`, in any version: `python` covers `python3.12`.
 * A name with `*` is matched against the whole line, and `!` takes back an earlier match.
 */
export function startsInterpreter(shebang: string, interpreters: readonly string[]): boolean {
  const [program = "", ...args] = shebang.slice(2).trim().split(/\s+/);
  const viaEnv = /(^|\/)env$/.test(program) ? args.find((arg) => !/^-|=/.test(arg)) : undefined;
  const path = viaEnv ?? program;
  const name = path.slice(path.lastIndexOf("/") + 1);
  const matches = (wanted: string): boolean =>
    wanted.includes("*")
      ? toTest(wanted, { dot: true })(shebang.replaceAll("/", " "))
      : wanted === name || wanted === name.replace(/[\d.]+$/, "");
  return (
    interpreters.findLast((wanted) => matches(wanted.replace(/^!/, "")))?.startsWith("!") === false
  );
}

/** A glob becomes a regular expression. With many wildcards, that can take for ever on a long name. */
export function toTest(
  globs: string | string[],
  options: picomatch.PicomatchOptions = {},
): PathTest {
  const test = picomatch(globs, options);
  const risky = [globs].flat().find((glob) => /[*+]\(|(\*[^*/]+){3}\*|(\*\*\/[^]*){5}/.test(glob));
  if (risky === undefined) return (path) => test(path);
  return (path) => {
    const result = withinTime(MAX_GLOB_MS, () => test(path));
    if (result) return result.value;
    throw new UserError(
      `the glob ${risky} takes too long on this name`,
      "Write it with fewer wildcards.",
      { path },
    );
  };
}
