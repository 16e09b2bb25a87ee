/** Globs for the simple regular expressions with which the pre-commit framework picks files. */

const MAX_GLOBS = 200;

/** Undefined for an expression that globs cannot say. */
export function regexToGlobs(regex: string): string[] | undefined {
  const source = regex.trimStart().startsWith("(?x)")
    ? regex.replace(/\(\?x\)|#.*|\s/g, "")
    : regex.trim();
  if (source === "^$") return [];
  const globs = alternativesOf(source.replaceAll("(?:", "("))?.map(toGlobs);
  return globs?.every((each) => each !== undefined) ? [...new Set(globs.flat())] : undefined;
}

/** Multiplies out groups and `?`, innermost first. */
function alternativesOf(source: string): string[] | undefined {
  const done: string[] = [];
  const open = [source];
  for (let next; (next = open.shift()) !== undefined;) {
    if (open.length + done.length > MAX_GLOBS) return undefined;
    const [text, group] = [next, /(?<!\\)\(([^()]*)\)(\?)?|(?<!\\)(\w)\?/.exec(next)];
    if (!group) done.push(...text.split("|"));
    else {
      const choices = [
        ...(group[1] ?? group[3] ?? "").split("|"),
        ...((group[2] ?? group[3]) ? [""] : []),
      ];
      open.push(
        ...choices.map(
          (choice) =>
            text.slice(0, group.index) + choice + text.slice(group.index + group[0].length),
        ),
      );
    }
  }
  return [...new Set(done)];
}

/** An expression may match anywhere in a path, unless it is anchored. */
function toGlobs(alternative: string): string[] | undefined {
  const anchored = alternative
    .replace(/^\^?/, (start) => (start ? "" : ".*"))
    .replace(/\$?$/, (end) => (end ? "" : ".*"));
  // "\0" stands for any text. A plain dot is nearly always meant as a dot.
  const text = anchored.replace(/(\.[*+])+/g, "\0");
  if (/[\\^$*+?[\]{}()]/.test(text.replace(/\\[./_-]/g, ""))) return undefined;
  const literal = text.replaceAll("\\", "");
  const [, body = "", isOpen] = /^(.*?)(\0)?$/s.exec(literal) ?? [];
  if (/[^/]\0/.test(body)) return undefined;
  const glob = `/${body.replaceAll("\0", "**/*")}`.replace(/^\/\*\*\/(?=[^/]*$)/, "");
  if (!isOpen) return [glob];
  return glob.endsWith("/") ? [glob] : [`${glob}*`, `${glob}*/`];
}
