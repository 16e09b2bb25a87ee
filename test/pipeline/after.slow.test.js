import { expect, test } from "vitest";
import { COUNT, runsOf, settled, workingAhead } from "../support/ahead.js";
import { repositoryWith, shell } from "../support/repository.js";
import { noting, slow, withTools, commitWith } from "./after.support.js";

const KINDS = {
  command: (words) => ({ run: words }),
  linter: (words) => ({ lint: [...words, "{files}"] }),
  fixer: (words) => ({ fix: [...words, "{files}"] }),
  "staging command": (words) => ({ run: words, "on-change": "stage" }),
  "command in place": (words) => ({ run: words, "in-place": true }),
  "fixer in place": (words) => ({ fix: [...words, "{files}"], "in-place": true }),
};

test.each([
  ["command", "command"],
  ["linter", "fixer"],
  ["fixer", "command"],
  ["fixer", "fixer"],
  ["staging command", "linter"],
  ["command in place", "command"],
  ["command in place", "command in place"],
  ["fixer in place", "fixer in place"],
  ["command", "fixer in place"],
])("a %s waits for a %s that is listed later, and does not run if that fails", (second, first) => {
  const repo = withTools({
    second: { ...KINDS[second](noting("second")), after: "first" },
    first: KINDS[first](slow("first")),
  });
  expect(commitWith(repo, "fine\n")).toMatchObject({ status: 0, ended: ["first", "second"] });
  expect(commitWith(repo, "first\n")).toMatchObject({
    status: 1,
    ended: ["first"],
  });
});

const TRUE = { run: ["true"] };
test.each([
  [
    { a: { ...TRUE, after: "biuld" }, build: TRUE },
    /yml:1: tools\.a\.after names "biuld"[^]*"build"/,
  ],
  [{ a: { ...TRUE, after: "eslint" } }, /names "eslint", which is not a tool of this config/],
  [{ a: { ...TRUE, after: "a" } }, /makes a cycle: a after a/],
  [{ a: { ...TRUE, after: "b" }, b: { ...TRUE, after: "a" } }, /makes a cycle: a after b after a/],
  [
    { a: { ...TRUE, after: "b" }, b: { ...TRUE, "in-place": true } },
    /a cannot wait for b[^]*Give a `in-place: true` too/,
  ],
])("%j is refused", (tools, message) => {
  const repo = repositoryWith(tools, {}, { install: false });
  repo.tidyhook("trust");
  expect(repo.stage({ "a.txt": "" }).tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(message),
  });
});

test("a build that was done ahead is done again for a test that has to run", async () => {
  const repo = await workingAhead(
    {
      build: { run: shell(`${COUNT}; cp a.txt out`) },
      test: { run: shell("cmp a.txt out && rm out"), after: "build", ahead: false },
    },
    { ".gitignore": "out\n" },
  );
  repo.stage({ "a.txt": "new\n" });
  await settled(repo);
  const ahead = runsOf(repo).length;
  repo.run(shell('find "$HOME" "$TMPDIR" .git -name out -type f -delete'));
  expect({ ahead, status: repo.tryCommit().status }).toEqual({ ahead: 1, status: 0 });
});

test("a check that a fixer has waited for still sees the text that is committed", () => {
  const repo = withTools({
    forbid: { patterns: ["SECRET"] },
    reveal: { fix: ["sed", "-i", "s/KEY/SECRET/"], after: "forbid" },
  });
  expect(commitWith(repo, "KEY\n")).toMatchObject({
    status: 1,
    output: expect.stringContaining("SECRET"),
  });
});
