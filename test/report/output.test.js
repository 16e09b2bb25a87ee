// What a person sees, on a terminal and without one.
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import {
  BROKEN,
  repository,
  repositoryWith,
  sandbox,
  TIDYHOOK,
  UNTIDY,
} from "../support/repository.js";
import { onTerminal } from "./output.support.js";

testWith("script")("a terminal gets colour, and lines that fit it", () => {
  const repo = repository().stage({ "a/rather/long/path/to/the/file.js": BROKEN, "b.js": UNTIDY });
  for (const command of ["pre-commit", "list", "doctor"]) {
    const output = onTerminal(repo, `node ${TIDYHOOK} ${command}`);
    expect(output).toContain("\x1b[3");
    expect(
      stripVTControlCharacters(output)
        .split(/[\r\n]/)
        .filter((line) => line.length > 60),
    ).toEqual([]);
  }
  expect(onTerminal(repo, `NO_COLOR=1 node ${TIDYHOOK} list`)).not.toContain("\x1b[3");
});

test("a pipe gets no colour, in CI too, unless it is forced", () => {
  const hasColour = (env) => sandbox().with(env).tidyhook("nope").stderr.includes("\x1b");
  expect([{}, { CI: "true" }, { FORCE_COLOR: "1" }].map(hasColour)).toEqual([false, false, true]);
});

test.each([
  ["a.js", "const a = {\n\tb: 1,,\n};\n", "    2 |   b: 1,,\n      |        ^\n"],
  ["a.js", 'f("\u65e5\u672c" b);\n', '    1 | f("\u65e5\u672c" b);\n      |          ^\n'],
  ["a.js", 'f("\x1b[2J" b);\n', '    1 | f("\\x1b[2J" b);\n      |             ^\n'],
  [
    "a.js",
    `f(${"a,".repeat(500)};${"b,".repeat(500)});\n`,
    /^ +1 \| \.\.\.(a,){23};(b,){19}b\.\.\.\n +\| {50}\^\n/m,
  ],
  ["a.toml", "a = 1\nb = = 2\n", "    2 | b = = 2\n      |     ^\n"],
])("a syntax error in %s shows its line, with a mark under the place: %#", (name, text, frame) => {
  const repo = repositoryWith({ prettier: true, syntax: { include: "*.toml" } });
  expect(repo.stage({ [name]: text }).tryCommit().output).toMatch(frame);
});
