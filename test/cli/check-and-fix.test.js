import fs from "node:fs";
import { expect, test } from "vitest";
import { repository, repositoryWith, TIDY, UNTIDY } from "../support/repository.js";

const untidyIn = (result) => JSON.parse(result.stdout).files.map(({ path }) => path);

test("check judges the tracked working files, and writes nothing", () => {
  const repo = repository().seed({ "a.js": UNTIDY, "b.js": TIDY, "c.js": TIDY, "gone.js": UNTIDY });
  fs.rmSync(repo.path("gone.js"));
  const before = repo.write({ "b.js": UNTIDY, "untracked.js": UNTIDY }).state();
  expect(repo.tidyhook("check")).toMatchObject({
    status: 1,
    stdout:
      "tidyhook: 2 files are not tidy\n  a.js  prettier\n  b.js  prettier\nRun `tidyhook fix` to tidy the files.\n",
  });
  expect(repo.state()).toEqual(before);
  expect(repo.tidyhook("check", "c.js")).toMatchObject({ status: 0, output: "" });
});

test("check --staged judges the index", () => {
  const repo = repository().seed({ "old.js": UNTIDY }).stage({ "a.js": UNTIDY, "b.js": TIDY });
  repo.write({ "a.js": TIDY, "b.js": UNTIDY });
  expect(untidyIn(repo.tidyhook("check", "--staged", "--json"))).toEqual(["a.js"]);
});

test("paths are files or directories, from where the user is, and never globs", () => {
  const files = ["a.js", "d/[b].js", "d/b.js", "d/e/c.js", "d/-n.js"];
  const repo = repository().seed(Object.fromEntries(files.map((name) => [name, UNTIDY])));
  const check = (...paths) => untidyIn(repo.at("d").tidyhook("check", "--json", ...paths));
  expect(check("[b].js", "e/", "../a.js")).toEqual(["a.js", "d/[b].js", "d/e/c.js"]);
  expect(check("--", "-n.js")).toEqual(["d/-n.js"]);
  expect(check(repo.path("d/b.js"))).toEqual(["d/b.js"]);
  expect(check("..")).toHaveLength(files.length);
});

test.each([
  [["nope.js"], "nope.js matches no file"],
  [[""], "an empty path matches no file"],
  [["*.js"], "*.js matches no file"],
  [["new"], "new matches no tracked file"],
  [["--staged", "new/a.js"], "new/a.js is not staged"],
  [[".git/config"], "git's own data"],
  [["../home"], "outside the repository"],
  [["--since", "mian"], 'git knows no commit "mian"\nDid you mean "main"?'],
  [["--diff", "--json"], "mutually exclusive"],
])("check %j is an error", (args, message) => {
  const repo = repository().seed({ "a.js": TIDY }).write({ "new/a.js": TIDY });
  expect(repo.tidyhook("check", ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("--since takes what changed since the merge base, and not what was only touched", () => {
  const repo = repository().seed({ "old.js": UNTIDY, "theirs.js": UNTIDY, "edited.js": TIDY });
  repo.git("branch", "topic");
  repo.seed({ "theirs.js": `${UNTIDY}\n` }).git("checkout", "-q", "topic");
  repo.seed({ "mine.js": UNTIDY }).write({ "edited.js": UNTIDY });
  fs.utimesSync(repo.path("old.js"), 1, 1);
  expect(untidyIn(repo.tidyhook("check", "--since", "main", "--json"))).toEqual([
    "edited.js",
    "mine.js",
  ]);

  repo.git("clone", "-q", "--depth=1", "--no-single-branch", `file://${repo.root}`, "../shallow");
  expect(repo.at("../shallow").tidyhook("check", "--since", "origin/main")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/shallow clone\n.*git fetch --unshallow/),
  });
});

test("--since is also what lines: changed compares with", () => {
  const repo = repositoryWith({ forbid: {} })
    .seed({ a: "NOCOMMIT\n" })
    .seed({ a: "NOCOMMIT\nNOCOMMIT too\n" });
  expect(repo.tidyhook("check", "--since", "HEAD~").stdout.match(/a:\d/g)).toEqual(["a:2"]);
  expect(repo.tidyhook("check").stdout.match(/a:\d/g)).toEqual(["a:1", "a:2"]);
});
