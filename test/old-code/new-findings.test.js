// findings: new
import { expect, test } from "vitest";
import { oldAmong } from "../../lib/pipeline/base/match.ts";
import { repositoryWith } from "../support/repository.js";
import { words, OLD, places } from "./new-findings.support.js";

test.each([
  // [the base's findings, today's, the lines that the diff has kept, the new ones]
  ["a moved finding", [[1, "x"]], [[7, "x"]], {}, []],
  ["other numbers", [[1, "81 columns"]], [[1, "95 columns"]], {}, []],
  ["another name", [[1, "x1 is unused"]], [[1, "x2 is unused"]], { 1: 1 }, [1]],
  [
    "a copy above the old one",
    [[1, "x"]],
    [
      [1, "x"],
      [2, "x"],
    ],
    { 2: 1 },
    [1],
  ],
  [
    "a copy below the old one",
    [[1, "x"]],
    [
      [1, "x"],
      [2, "x"],
    ],
    { 1: 1 },
    [2],
  ],
  [
    "one copy fewer",
    [
      [1, "x"],
      [2, "x"],
    ],
    [[1, "x"]],
    {},
    [],
  ],
])("matching: %s", (_, then, now, kept, expected) => {
  const finding = ([line, message]) => ({ severity: "error", path: "a", line, message });
  const findings = now.map(finding);
  const base = { findings: then.map(finding), lineThere: (_path, line) => kept[line] };
  const old = oldAmong(findings, [base]);
  expect(findings.filter((each) => !old.has(each)).map(({ line }) => line)).toEqual(expected);
});

test("old findings are counted and left out, also through a rename, and a new copy is shown", () => {
  const repo = repositoryWith(words(), { "a.txt": OLD });
  repo.git("mv", "a.txt", "b.txt");
  expect(repo.stage({ "b.txt": `zero\n${OLD}` }).commit().output).toMatch(
    /left out 1 old finding\n/,
  );
  const refused = repo.stage({ "b.txt": `bad old\nzero\n${OLD}` }).tryCommit();
  expect({ status: refused.status, places: places(refused) }).toEqual({
    status: 1,
    places: ["b.txt:1"],
  });
  expect(repo.disk("b.txt")).toBe(`bad old\nzero\n${OLD}`);
});

test("check compares with the base of its source, and a plain check has none", () => {
  const repo = repositoryWith(words(), { "a.txt": OLD });
  repo.git("checkout", "-q", "-b", "topic");
  repo
    .seed({ "a.txt": `${OLD}bad committed\n` })
    .stage({ "a.txt": `${OLD}bad committed\nbad staged\n` });
  repo.write({ "a.txt": `${OLD}bad committed\nfine\nbad unstaged\n` });
  const of = (...flags) => places(repo.tidyhook("check", ...flags));
  expect({
    staged: of("--staged"),
    changed: of("--changed"),
    since: of("--since", "main"),
    plain: of(),
  }).toEqual({
    staged: ["a.txt:6"],
    changed: ["a.txt:7"],
    since: ["a.txt:5", "a.txt:7"],
    plain: ["a.txt:2", "a.txt:5", "a.txt:7"],
  });
});
