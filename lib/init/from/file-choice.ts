/** Another program's globs as our options: as globs where those take the same files, or else as a regex. */
import picomatch from "picomatch";
import { matcher } from "../../config/globs.ts";
import { escapeRegex } from "../../system/text.ts";
import type { Translation } from "../task.ts";

/** The same files, in both forms. `globs` is missing if no glob says the same. */
export interface FileChoice {
  globs?: string[];
  regex: string;
}

/** lint-staged's glob, written from `cwd`. One with no slash is for the file's name. */
export function lintStagedChoice(glob: string, cwd: string, paths: readonly string[]): FileChoice {
  const body = glob.replace(/^\.\//, "");
  const alternatives = splitAtBars(body);
  const rest = /[()]|\.\./.test(body)
    ? picomatch.makeRe(body, { dot: true }).source.slice(1)
    : `${anyOf(alternatives.map((each) => regexOf(each, false)))}$`;
  const isPath = glob.includes("/");
  const regex = isPath ? `^${escapeRegex(cwd)}${rest}` : `(^|/)(?=[^/]*$)${rest}`;
  const ours = splitAtBars(glob).map((each) => (isPath && !each.includes("/") ? `/${each}` : each));
  return choose(regex, alternatives, ours, cwd, paths);
}

/** In `*.{js, json}` the space is part of the second ending, so no file has ever had that ending. */
export function withoutSpacedNames(translation: Translation, glob: string): string {
  return glob.replace(/\{([^{}]*,[^{}]*)\}/g, (whole, inner: string) => {
    const names = inner.split(",");
    const kept = names.filter((name) => name === name.trim());
    if (kept.length === names.length) return whole;
    const spaced = names.filter((name) => !kept.includes(name)).map((name) => name.trim());
    translation.notes.push(
      `"${glob}" did not match ${spaced.join(", ")}, because of the space in its braces. To take those files too, add them to \`include\`.`,
    );
    if (kept.length === 0) return `@(${names.join("|")})`;
    return kept.length > 1 ? `{${kept.join()}}` : kept.join();
  });
}

/** To lint-staged, a bar outside all brackets means "or". */
function splitAtBars(glob: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const piece of glob.match(/\\.|\[[^\]]+\]|./gs) ?? []) {
    if (/^[(){}]$/.test(piece)) depth += "({".includes(piece) ? 1 : -1;
    parts.push(...(piece === "|" && depth === 0 ? [""] : [`${parts.pop() ?? ""}${piece}`]));
  }
  return parts.filter(Boolean);
}

/** nano-staged's glob starts at `directory`, and its commands at the top. In a glob with no slash, `*` crosses directories. */
export function nanoStagedChoice(
  glob: string,
  directory: string,
  paths: readonly string[],
): FileChoice {
  const ours = glob.includes("/") ? [`/${glob}`] : crossingGlobs(glob);
  const below = ours.map((each) =>
    each.startsWith("/")
      ? `/${directory}${each.slice(1)}`
      : directory
        ? `/${directory}**/${each}`
        : each,
  );
  const regex = `^${escapeRegex(directory)}${nanoStagedRegex(glob)}$`;
  const plain = below.map((each) => each.replace(/^\/(?=.*\/.)/, ""));
  return choose(regex, [glob, directory + glob, `${directory}d/${glob}`], plain, "", paths);
}

/** nano-staged has no negation but `!(…)`, which only looks at what comes next. */
function nanoStagedRegex(glob: string): string {
  const any = glob.includes("/") ? "[^/]*" : ".*";
  const closers: string[] = [];
  let isInBraces = false;
  return glob.replace(/(?<=^|\/)\*{2,}(?:\/|$)|[!@+*?]\(|\*+|\[[^\]]+\]|./gs, (piece) => {
    if (/^.\($/.test(piece)) {
      const [kind = ""] = piece;
      closers.push(kind === "!" ? ")[^/]*" : `)${kind.replace("@", "")}`);
      return kind === "!" ? "(?!" : "(";
    }
    if (piece === "**/") return "(.*/)?";
    if (piece === "**" && glob.endsWith("/**")) return ".*";
    if (piece.startsWith("*")) return any;
    if (/^\[./.test(piece)) return piece.replaceAll("!", "^");
    if (piece === "{" || piece === "}") {
      isInBraces = piece === "{";
      return isInBraces ? "(" : ")";
    }
    if (piece === ")") return closers.pop() ?? "\\)";
    if ((piece === "," && isInBraces) || (piece === "|" && closers.length > 0)) return "|";
    return piece === "?" ? "." : escapeRegex(piece);
  });
}

/** lefthook's globs start at the top, and ignore case. Unless it is set to doublestar, `*` crosses directories. */
export function lefthookChoice(
  written: readonly string[],
  isDoublestar: boolean,
  cwd: string,
  paths: readonly string[],
): FileChoice {
  const regexFor = (globs: readonly string[]): string =>
    `^${anyOf(globs.map((glob) => regexOf(glob, !isDoublestar)))}$`;
  const globs = written.map((glob) => {
    const [exact, anyCase] = [new RegExp(regexFor([glob])), new RegExp(regexFor([glob]), "i")];
    return withSpellings(
      glob,
      paths.filter((path) => anyCase.test(path) && !exact.test(path)),
    );
  });
  const ours = globs.flatMap((glob) =>
    isDoublestar ? glob.replace(/^[^/]*$/, "/$&") : crossingGlobs(glob),
  );
  return choose(regexFor(globs), globs, ours, cwd, paths);
}

/** Names and endings that people write with capitals. */
const CAPITALISED =
  "R Rmd Rnw Rd S F F90 PL Dockerfile Containerfile Makefile Gemfile Rakefile Jenkinsfile CMakeLists README CHANGELOG LICENSE";

/**
 * A glob with the other spellings of its words that are likely to occur: `*.r` becomes `*.{r,R}`. All
 * spellings, as in `*.[jJ][sS]`, would be hard to read. `missed` are files that match only in another case.
 */
function withSpellings(glob: string, missed: readonly string[]): string {
  const listed = new Set(glob.match(/\w+/g));
  return glob.replace(/\\.|\[[^\]]+\]|\w+/g, (word, at: number) => {
    if (!/^\w/.test(word)) return word;
    const [before, after] = [glob.slice(0, at), glob.slice(at + word.length)];
    const isEnding = /\.(\{[^}]*)?$/.test(before) && !after.includes("/");
    const others = [
      ...(isEnding ? [word.toLowerCase()] : []),
      ...CAPITALISED.split(" ").filter(
        (name) => name.toLowerCase() === word.toLowerCase() && (isEnding || name.length > 3),
      ),
    ].filter((name) => !listed.has(name));
    const inUse = missed.flatMap((path) => path.match(new RegExp(word, "gi")) ?? []);
    const spellings = [...new Set([word, ...others, ...inUse])];
    const isAlternative = /\{([^{}]*,)?$/.test(before) && /^[,}]/.test(after);
    return spellings.length === 1 || isAlternative ? spellings.join() : `{${spellings.join()}}`;
  });
}

/** Our globs for one that starts at the top, and whose `*` crosses directories. */
function crossingGlobs(glob: string): string[] {
  // Braces stay, unless their alternatives need different forms.
  const [, before, inner, after] = /^([^{}]*)\{([^{}]*[*/][^{}]*)\}(.*)$/s.exec(glob) ?? [];
  if (inner !== undefined)
    return inner
      .split(",")
      .flatMap((each) => crossingGlobs(`${before ?? ""}${each}${after ?? ""}`));
  if (!glob.includes("/")) return [/^\{?\*/.test(glob) ? glob : `/${glob}`];
  return [
    glob.replace(/(?<=^|\/)(\*\*\/\*?|\*(?!\*))/g, (wildcard) =>
      wildcard === "*" ? "**/*" : `*/${wildcard}`,
    ),
  ];
}

const anyOf = (parts: readonly string[]): string =>
  parts.length > 1 ? `(${parts.join("|")})` : parts.join();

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
