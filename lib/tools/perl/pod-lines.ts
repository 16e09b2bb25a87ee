/** Tells POD from code by looks alone, for where Perl::Tidy is not there to ask. */

/** For each line, whether it lies between a `=word` and the next `=cut`. */
export function podLines(lines: readonly string[]): boolean[] {
  let inPod = false;
  return lines.map((line) => {
    const isPod = inPod || /^=[a-zA-Z]/.test(line);
    inPod = isPod && !/^=cut(?![a-zA-Z])/.test(line);
    return isPod;
  });
}

/** The number of the first line that looks like POD but may be in a here-document or a string. */
export function firstUncertainLine(lines: readonly string[]): number | undefined {
  const isPod = podLines(lines);
  const lastIndex = new Map(lines.map((line, i) => [line.trim(), i]));
  const terminators: string[] = [];
  let lastCode = ";";
  for (const [i, line] of lines.entries()) {
    const text = line.trim();
    if (isPod[i]) {
      // Real POD stands between statements, or between the items of a list.
      const isBetween =
        /[;{},(](\s*#.*)?$/.test(lastCode) && !/(?<![\w$@%>:])q[qwrx]?\s*[{(]\s*$/.test(lastCode);
      if (terminators.length > 0 || !isBetween) return i + 1;
    } else if (terminators.length > 0) {
      if (text === terminators[0] && terminators.shift() !== undefined) lastCode = ";";
    } else if (/^__(END|DATA)__/.test(line)) return undefined;
    else if (text !== "" && !text.startsWith("#")) {
      lastCode = text;
      for (const [, , quoted, bare] of text.matchAll(
        /<<~?(?: *(["'`])(.*?)\1|\\?([A-Za-z_]\w*))/g,
      )) {
        const terminator = quoted ?? bare ?? "";
        // Without a terminator, `<<` is a shift, or text that only mentions a here-document.
        if ((lastIndex.get(terminator) ?? -1) > i) terminators.push(terminator);
      }
    }
  }
  return undefined;
}
