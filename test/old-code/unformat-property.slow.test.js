// Random edits to real, untidy files. Each file is then reformatted by hand, as an editor would.
import { diffLines } from "diff";
import fc from "fast-check";
import { expect } from "vitest";
import { textsOf } from "../../bench/sources.js";
import { testWith } from "../support/needs.js";
import { PROJECT, repository, succeed } from "../support/repository.js";

const FILES = process.env.LONG === "1" ? 100 : 20;
const FORMATTERS = [
  ["prettier", "js", `node ${PROJECT}/node_modules/prettier/bin/prettier.cjs --write *.js`],
  ["black", "py", "black -q ."],
  // perltidy exits with 2 after a warning.
  ["perltidy", "pm", "perltidy -b -bext=/ *.pm || [ $? = 2 ]"],
  ["clang-format", "h", "clang-format -i *.h"],
];

const NAME =
  /^((?!\s*(#|\/\/|\/?\*))[^"'`/#]*?\b(?!(if|for|while|switch|catch|return|in|not|and|or|qw|function|async|super|elsif|unless)\b)[a-zA-Z_]\w{3,})(?=\()/;
const isStatement = (line, before = "") =>
  !/[#/"'`]|\b(if|while|for|const|let)\b/.test(line) &&
  /^\s*[\w$.>-]+( [\w$*]+)?( = [\w$.>-]+)?\([^()]*\);?$/.test(line) &&
  /^\s*$|[;{]$/.test(before);

/** For each kind of edit: the lines that it fits, and what it makes of one. */
const EDITS = [
  { fits: (line) => NAME.test(line), apply: (line) => [line.replace(NAME, "$1_v2")] },
  {
    fits: (line) => NAME.test(line),
    apply: (line) => [line.replace(NAME, "$1_with_a_name_so_long_that_the_line_wraps")],
  },
  { fits: isStatement, apply: (line) => [line, line.replace(/\w+(?=\()/, "added")] },
  {
    fits: (line, before, after) => isStatement(line, before) && isStatement(after),
    apply: () => [],
  },
];

function edited(text, edits) {
  const lines = text.split("\n");
  for (const [kind, place] of edits) {
    const { fits, apply } = EDITS[kind % EDITS.length];
    const places = [...lines.keys()].filter((i) =>
      fits(lines[i], lines[i - 1], lines[i + 1] ?? ""),
    );
    const at = places[place % places.length];
    if (at !== undefined) lines.splice(at, 1, ...apply(lines[at]));
  }
  return lines.join("\n");
}

const diffSize = (from, to) =>
  diffLines(from, to).reduce((sum, part) => sum + (part.added || part.removed ? part.count : 0), 0);

function casesOf(ending) {
  const texts = textsOf(ending);
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 });
  return fc
    .sample(fc.tuple(fc.nat(), edits), { seed: 1, numRuns: 5 * FILES, unbiased: true })
    .map(([pick, some], i) => {
      const old = texts[pick % texts.length];
      return { name: `f${i}.${ending}`, old, edit: edited(old, some) };
    })
    .filter(({ old, edit }) => old !== edit)
    .slice(0, FILES);
}

const isNear = ({ old, edit }, text) => diffSize(old, text) <= diffSize(old, edit) + 5;

testWith(
  "black",
  "python3",
  "perltidy",
  "perlcritic",
  "clang-format",
)(
  "every result passes the proof, and 95% of the diffs are within 5 lines of the edit's own",
  () => {
    const near = { before: 0, after: 0 };
    for (const [tool, ending, byHand] of FORMATTERS) {
      const cases = casesOf(ending);
      const filesOf = (textOf) =>
        Object.fromEntries(cases.map((each) => [each.name, textOf(each)]));
      const repo = repository(
        filesOf(({ old }) => old),
        { install: false },
      );
      const formatted = (textOf) => {
        const directory = repo.at("../by-hand").write(filesOf(textOf));
        succeed(directory.run(["sh", "-c", byHand]));
        return filesOf(({ name }) => directory.disk(name));
      };

      const reformatted = formatted(({ edit }) => edit);
      succeed(repo.write(reformatted).tidyhook("unformat", "--tool", tool));

      expect(
        formatted(({ name }) => repo.disk(name)),
        tool,
      ).toEqual(formatted(({ name }) => reformatted[name]));
      near.before += cases.filter((each) => isNear(each, reformatted[each.name])).length;
      near.after += cases.filter((each) => isNear(each, repo.disk(each.name))).length;
    }
    const total = FILES * FORMATTERS.length;
    if (process.env.LONG) console.log({ total, near });
    expect(near.before / total, "near the edit after the reformat").toBeLessThan(0.1);
    expect(near.after / total, "near the edit after unformat").toBeGreaterThanOrEqual(0.95);
  },
);
