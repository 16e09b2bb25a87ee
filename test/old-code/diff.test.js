import fs from "node:fs";
import { expect, test } from "vitest";
import { NEW, OLD } from "../support/reformat.js";
import { BROKEN, repository, succeed } from "../support/repository.js";

const project = (files) =>
  repository({ ".prettierrc": "{}\n", "a.js": OLD, ...files }, { install: false });
const changedLines = ({ stdout }) => stdout.match(/^[+-](?![+-]).*/gm) ?? [];

test("each source shows the edit alone, and nothing is written", () => {
  const repo = project();
  repo.git("checkout", "-q", "-b", "topic");
  repo
    .seed({ "a.js": NEW.replace("1", "10") })
    .stage({ "a.js": OLD.replace("1", "10").replace("2", "20") });
  const before = repo.write({ "a.js": NEW.replace("1", "10").replace("3", "30") }).state();
  const of = (...flags) => changedLines(succeed(repo.tidyhook("diff", ...flags)));
  expect({
    working: of(),
    staged: of("--staged"),
    commit: of("--commit", "HEAD"),
    since: of("--since", "main"),
  }).toEqual({
    working: ["-three(3);", "+three(30);"],
    staged: ["-two(2);", "+two(20);"],
    commit: ["-one(1);", "+one(10);"],
    since: ["-one(1);", "+one(10);", "-three(3);", "+three(30);"],
  });
  expect(repo.tidyhook("diff", "--stat").stdout).toMatch(/a\.js \| 2 \+-/);
  expect(repo.state()).toEqual(before);
});

test.each([
  ["a reformat", (repo) => repo, 0],
  ["an edit", (repo) => repo.write({ "a.js": NEW.replace("1", "10") }), 1],
  ["a new mode", (repo) => fs.chmodSync(repo.path("a.js"), 0o755), 1],
  ["a rename", (repo) => repo.git("mv", "a.js", "b.js"), 1],
  ["a new empty file", (repo) => repo.write({ "empty.js": "" }), 1],
  ["a binary file", (repo) => repo.write({ "a.bin": "\0\x02" }), 1],
  ["a file that no formatter takes", (repo) => repo.write({ "a.txt": "a  b\n" }), 1],
  ["a file that does not parse", (repo) => repo.write({ "broken.js": ` ${BROKEN}` }), 1],
])("--exit-code after %s", (_, change, status) => {
  const repo = project({ "a.bin": "\0\x01", "a.txt": "a b\n", "broken.js": BROKEN });
  change(repo.write({ "a.js": NEW }));
  repo.git("add", "--all");
  const result = repo.tidyhook("diff", "--staged", "--exit-code");
  expect({ status: result.status, isEmpty: result.stdout === "" }).toEqual({
    status,
    isEmpty: status === 0,
  });
});

test("what no formatter takes is shown as git shows it, with git's colours", () => {
  const repo = project({ "a.txt": "a b\n" }).write({ "a.txt": "a  b\n", "a.js": NEW });
  repo.git("config", "color.ui", "always");
  expect(repo.tidyhook("diff").stdout).toBe(repo.git("diff", "a.txt"));
});

test("a slip in a name or a commit is an error, and no pass", () => {
  const repo = project();
  expect({
    name: repo.tidyhook("diff", "--exit-code", "b.js").status,
    commit: repo.tidyhook("diff", "--exit-code", "--commit", "mian").status,
  }).toEqual({ name: 2, commit: 2 });
});
