/** Another program's globs as our options: as globs where those take the same files, or else as a regex. */
import picomatch from "picomatch";
import { matcher } from "../../config/globs.ts";
import { escapeRegex } from "../../system/text.ts";

/** The same files, in both forms. `globs` is missing if no glob says the same. */
export interface FileChoice {
  globs?: string[];
  regex: string;
}

/** lint-staged's glob, written from `cwd`. One with no slash is for the file's name. */
export function lintStagedChoice(glob: string, cwd: string, paths: readonly string[]): FileChoice {
  const body = glob.replace(/^\.\//, "");
  const rest = /[()]|\.\./.test(body)
    ? picomatch.makeRe(body, { dot: true }).source.slice(1)
    : `${regexOf(body, false)}$`;
  const regex = glob.includes("/") ? `^${escapeRegex(cwd)}${rest}` : `(^|/)(?=[^/]*$)${rest}`;
  return choose(regex, [glob], [glob], cwd, paths);
}

/** lefthook's globs start at the top. Unless it is set to doublestar, `*` crosses directories. */
export function lefthookChoice(
  globs: readonly string[],
  isDoublestar: boolean,
  cwd: string,
  paths: readonly string[],
): FileChoice {
  const parts = globs.map((glob) => regexOf(glob, !isDoublestar));
  const ours = globs.map((glob) => {
    if (!glob.includes("/")) return /^\{?\*/.test(glob) && !isDoublestar ? glob : `/${glob}`;
    if (isDoublestar) return glob;
    return glob.replace(/(?<=^|\/)(\*\*\/\*?|\*(?!\*))/g, (wildcard) =>
      wildcard === "*" ? "**/*" : `*/${wildcard}`,
    );
  });
  const regex = parts.length > 1 ? `^(${parts.join("|")})$` : `^${parts.join()}$`;
  return choose(regex, globs, ours, cwd, paths);
}

function regexOf(glob: string, crossesDirectories: boolean): string {
  const any = crossesDirectories ? "." : "[^/]";
  const isBalanced = glob.split("{").length === glob.split("}").length;
  let depth = 0;
  return glob.replace(/\\.|(?<=^|[/{,])\*\*(\/|(?=$|[,}]))|\*+|\[[^\]]+\]|./gs, (piece, slash) => {
    if (slash === "/") return crossesDirectories ? ".*/" : "(.*/)?";
    if (slash === "") return ".*";
    if (piece.startsWith("*")) return `${any}*`;
    if (piece === "?") return any;
    if (/^\[./.test(piece)) return piece.replace(/^\[!/, "[^");
    if (isBalanced && /^[{}]$/.test(piece)) {
      depth += piece === "{" ? 1 : -1;
      return piece === "{" ? "(" : ")";
    }
    return piece === "," && depth > 0 ? "|" : escapeRegex(piece.slice(-1));
  });
}

/** Our globs are taken if they agree with the regex on the project's files, and on names made from theirs. */
function choose(
  regex: string,
  theirs: readonly string[],
  ours: string[],
  cwd: string,
  paths: readonly string[],
): FileChoice {
  const made = theirs
    .flatMap((glob) => namesFrom(glob.replace(/^\.\//, "")))
    .flatMap((name) => [name, `${cwd}${name}`, `${cwd}d/${name}`])
    // Hardly a directory has a file's ending. One that is there is among the project's paths.
    .filter((name) => !/[^/]\.[^/]*\/|\/\/|^\/|\/$|^$/.test(name));
  const [expression, test] = [new RegExp(regex), matcher(ours, cwd)];
  const agrees = [...made, ...paths]
    .filter((path) => path.startsWith(cwd))
    .every((path) => expression.test(path) === test(path));
  return agrees ? { globs: ours, regex } : { regex };
}

function namesFrom(glob: string): string[] {
  let names = [glob];
  for (let round = 0; round < 8; round++)
    names = names.slice(0, 200).flatMap((name) => {
      const found = /[!@+*?]?\(([^()]*)\)|\{([^{}]*)\}|\*\*\/|\*+|\?/.exec(name);
      if (!found) return name;
      const others = found[0] === "**/" ? ["", "a/", "a/b/"] : ["x", "a/x"];
      return ((found[1] ?? found[2])?.split(/[,|]/) ?? others).map(
        (text) => name.slice(0, found.index) + text + name.slice(found.index + found[0].length),
      );
    });
  return names;
}
