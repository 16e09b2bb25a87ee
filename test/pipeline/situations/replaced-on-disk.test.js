import fs from "node:fs";
import { expect, test } from "vitest";
import { repository, TIDY, UNTIDY } from "../../support/repository.js";

test("a staged file that is gone from disk is tidy in the commit, and is not recreated", () => {
  const repo = repository().stage({ "a.js": UNTIDY, "d/b.js": UNTIDY, "c.js": UNTIDY });
  for (const path of ["a.js", "d", "c.js"]) fs.rmSync(repo.path(path), { recursive: true });
  repo.write({ "c.js/inner": "now a directory" }).commit();
  expect(["a.js", "d/b.js", "c.js"].map((file) => repo.committed(file))).toEqual([
    TIDY,
    TIDY,
    TIDY,
  ]);
  expect({
    "a.js exists": repo.exists("a.js"),
    "d exists": repo.exists("d"),
    onDisk: repo.disk("c.js/inner"),
  }).toEqual({ "a.js exists": false, "d exists": false, onDisk: "now a directory" });
});

test.each([
  ["the file", "d/a.js", "../../outside/a.js"],
  ["its directory", "d", "../outside"],
])("nothing is written through a symlink in place of %s", (_, link, target) => {
  const repo = repository().stage({ "d/a.js": UNTIDY }).write({ "../outside/a.js": UNTIDY });
  fs.rmSync(repo.path(link), { recursive: true });
  fs.symlinkSync(target, repo.path(link));
  repo.commit();
  expect({
    committed: repo.committed("d/a.js"),
    onDisk: repo.disk("../outside/a.js"),
    readlinkSync: fs.readlinkSync(repo.path(link)),
  }).toEqual({ committed: TIDY, onDisk: UNTIDY, readlinkSync: target });
});

test("a named pipe in its place does not hold the commit up", () => {
  const repo = repository().stage({ "a.js": UNTIDY });
  repo.run(["sh", "-c", "rm a.js; mkfifo a.js"]);
  repo.commit();
  expect({
    committed: repo.committed("a.js"),
    isFIFO: fs.statSync(repo.path("a.js")).isFIFO(),
  }).toEqual({ committed: TIDY, isFIFO: true });
});
