import ignore from "ignore";
import picomatch from "picomatch";
import { UserError } from "../system/errors.ts";
import { withinTime } from "../system/interruptible.ts";
import { directoryOf } from "../system/paths.ts";

const MAX_GLOB_MS = 2000;
const MAX_PATTERNS = 1000;

export type PathTest = (path: string) => boolean;

/** `?(x)`, `(a|b)` and `{1..3}`, which git does not know. */
const EXTENDED = /[!@+*?]\(|\([^()]*\||\{[^{}]*\.\.[^{}]*\}/;

const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);

/**
 * Globs as in .gitignore, with braces and extglobs. Unlike in .gitignore, `!` can also take back a file whose
 * directory has matched, and a directory whose files have matched. For a tool with a `cwd`, a glob may also
 * be relative to `cwd`. `otherwise` decides for a path that no glob matches.
 */
export function matcher(
  globs: readonly string[],
  cwd = "",
  otherwise: PathTest = () => false,
): PathTest {
  const rules = globs.map((glob) => ({
    isNegated: isNegated(glob),
    test: isNegated(glob) ? takesBack(glob.slice(1)) : compile(glob),
  }));
  // Only git's own rules say what a negated wildcard does to a directory.
  const isPlain = !globs.some((glob) => EXTENDED.test(glob));
  const inGit =
    isPlain && globs.some(isNegated)
      ? asGit(
          globs.flatMap((glob) =>
            isNegated(glob)
              ? patternsOf(glob.slice(1)).map((each) => `!${each}`)
              : patternsOf(glob),
          ),
        )
      : undefined;
  return (path) => {
    const names = cwd ? [path, path.slice(cwd.length)] : [path];
    const rule = rules.findLast(({ test }) => names.some(test));
    if (!rule) return otherwise(path);
    return !rule.isNegated && (!inGit || names.some(inGit));
  };
}

/** An `include` that starts with `!` first matches all files. */
export function includeMatcher(globs: readonly string[], cwd = ""): PathTest {
  return matcher(globs, cwd, () => isNegated(globs[0] ?? ""));
}

/**
 * A tool's `exclude` adds to the top-level `exclude` lists. If the tool's list starts with `!`, it takes
 * files back from the top-level lists.
 */
export function excludeMatcher(isInLists: PathTest, own: readonly string[], cwd: string): PathTest {
  if (isNegated(own[0] ?? "")) return matcher(own, cwd, isInLists);
  const isInOwn = matcher(own, cwd);
  return (path) => isInLists(path) || isInOwn(path);
}

/** Matches a file, or a directory above it. */
function compile(glob: string): PathTest {
  const test = asGit(patternsOf(glob));
  if (!EXTENDED.test(glob)) return test;
  const body = glob.replace(/^\.?\/|\/$/g, "").replace(/(?<![!@+*?\\])\(([^()|]*)\)/g, "\\($1\\)");
  const rooted = /\/./.test(glob) ? body : `**/${body}`;
  // `!(*.test).js` must not take in a whole directory by its name.
  const mayBeDirectory = glob.endsWith("/") || !/([*?]|[!@+]\()[^/]*$/.test(body);
  const forms = [
    ...(glob.endsWith("/") ? [] : [rooted]),
    ...(mayBeDirectory ? [`${rooted}/**/*`] : []),
  ];
  // The flag "s" lets a wildcard match a line break in a name.
  const isExtended = toTest(forms, { dot: true, flags: "s" });
  return (path) => test(path) || isExtended(path);
}

/** Where a wildcard has matched only a directory, the answer is left to git's rules. */
function takesBack(glob: string): PathTest {
  const test = compile(glob);
  if (/^[*/]*\*\/$/.test(glob)) return () => false;
  if (/(\/|\*\*(\/\*)?)$/.test(glob) || !/[*?][^/]*$/.test(glob) || EXTENDED.test(glob))
    return test;
  return (path) => test(path) && !(path.includes("/") && test(directoryOf(path)));
}

/** The lines of a .gitignore. Braces and brackets also stand for themselves, as in `[id].js`. */
function patternsOf(glob: string): string[] {
  if (/^\.?\/?$/.test(glob) && glob !== ".") return ["*"];
  const anchored = /\/./.test(glob) ? glob.replace(/^(\.?\/)?/, "/") : glob;
  const expanded = new Set([anchored, ...expandBraces(anchored)]);
  const literal = [...expanded].map((each) => each.replace(/(?<!\\)\[([\w.-]+)\]/g, "\\[$1\\]"));
  return [...new Set([...expanded, ...literal])].map((each) => each.replace(/^[#!]/, "\\$&"));
}

/** Fails quickly on too many patterns: each pair of braces multiplies them. */
export function expandBraces(glob: string): Set<string> {
  if (!glob.includes("{")) return new Set([glob]);
  const done = new Set<string>();
  for (let pending = new Set([glob]); pending.size > 0;) {
    const next = new Set<string>();
    for (const each of pending) {
      const [, before = "", words, after = ""] = /^(.*?)(?<!\\)\{([^{}]*)\}(.*)$/s.exec(each) ?? [];
      if (words === undefined) done.add(each);
      else for (const word of words.split(",")) next.add(before + word + after);
      if (done.size > MAX_PATTERNS || next.size > MAX_PATTERNS)
        throw new UserError(
          `the braces of ${glob} make over ${MAX_PATTERNS} patterns`,
          "Write the glob with fewer braces, or with wildcards.",
        );
    }
    pending = next;
  }
  return done;
}

function asGit(patterns: readonly string[]): PathTest {
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
  // The library's wildcards stop at a line break.
  return limited(
    patterns,
    (path) => path !== "" && rules.ignores(path.replace(/[\n\r\u2028\u2029]/g, "\0")),
  );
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

/** Searches the whole path, from the top of the repository. */
export function regexMatcher(pattern: string): PathTest {
  const expression = new RegExp(pattern);
  // Only a repeated group, or many repeats, can take long on something as short as a path.
  return /\)[*+{]|([*+].*){4}/s.test(pattern)
    ? withinLimit(pattern, (path) => expression.test(path))
    : (path) => expression.test(path);
}

export function toTest(
  globs: string | string[],
  options: picomatch.PicomatchOptions = {},
): PathTest {
  const test = picomatch(globs, options);
  return limited([globs].flat(), (path) => test(path));
}

/** A glob becomes a regular expression. With many wildcards, matching can take for ever on a long name. */
function limited(globs: readonly string[], test: PathTest): PathTest {
  const risky = globs.find((glob) => /[*+]\(|(\*[^*/]+){3}\*|(\*\*\/[^]*){5}/.test(glob));
  return risky === undefined ? test : withinLimit(risky, test);
}

function withinLimit(risky: string, test: PathTest): PathTest {
  return (path) => {
    const result = withinTime(MAX_GLOB_MS, () => test(path));
    if (result) return result.value;
    throw new UserError(
      `the pattern ${risky} takes too long on this name`,
      "Write it with fewer wildcards.",
      { path },
    );
  };
}
