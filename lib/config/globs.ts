import picomatch from "picomatch";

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
  const mayBeDirectory = isDirectory || !/[*?][^/]*$/.test(body);
  const forms = [...(isDirectory ? [] : [rooted]), ...(mayBeDirectory ? [`${rooted}/**/*`] : [])];
  // The flag "s" lets a wildcard match a line break in a name.
  const test = picomatch(forms, { dot: true, flags: "s" });
  return (path) => test(path);
}

/** Whether a `#!` line starts one of `interpreters`, in any version: `python` covers `python3.12`. */
export function startsInterpreter(shebang: string, interpreters: readonly string[]): boolean {
  const [program = "", ...args] = shebang.slice(2).trim().split(/\s+/);
  const viaEnv = /(^|\/)env$/.test(program) ? args.find((arg) => !/^-|=/.test(arg)) : undefined;
  const path = viaEnv ?? program;
  const name = path.slice(path.lastIndexOf("/") + 1);
  return interpreters.some((wanted) =>
    wanted.includes("*")
      ? picomatch.isMatch(shebang.replaceAll("/", " "), wanted, { dot: true })
      : wanted === name || wanted === name.replace(/[\d.]+$/, ""),
  );
}
