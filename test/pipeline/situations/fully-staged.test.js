import fs from "node:fs";
import { expect, inject, test } from "vitest";
import { repository, TIDY, UNTIDY } from "../../support/repository.js";

test("a fully staged file is tidy in the commit, in the index and on disk", () => {
  const repo = repository().stage({ "a.js": UNTIDY });
  repo.commit();
  expect(repo.isClean()).toBe(true);
  expect({
    committed: repo.committed("a.js"),
    staged: repo.staged("a.js"),
    onDisk: repo.disk("a.js"),
  }).toEqual({ committed: TIDY, staged: TIDY, onDisk: TIDY });
});

test("a file that is tidy already, or not staged, is not written", () => {
  const repo = repository().seed({ "unstaged.js": TIDY });
  repo.stage({ "tidy.js": TIDY, "tidy-in-part.js": TIDY, "a.js": UNTIDY });
  repo.write({
    "unstaged.js": UNTIDY,
    "untracked.js": UNTIDY,
    "tidy-in-part.js": `${TIDY}let  b\n`,
  });
  const stamps = () =>
    ["tidy.js", "tidy-in-part.js", "unstaged.js", "untracked.js"].map((file) => {
      const { ino, mtimeNs } = fs.statSync(repo.path(file), { bigint: true });
      return [ino, mtimeNs];
    });
  const before = stamps();
  repo.commit();
  expect(stamps()).toEqual(before);
});

test("an edit made in the same second as the index was written is still seen afterwards", () => {
  const repo = repository();
  const age = (file) => fs.utimesSync(repo.path(file), 1e9, 1e9);
  repo.git("config", "core.trustctime", "false");
  repo.write({ "racy.txt": "one" });
  age("racy.txt");
  repo.git("add", "racy.txt");
  repo.stage({ "a.js": UNTIDY }).write({ "racy.txt": "two" });
  age("racy.txt");
  age(".git/index");
  expect(repo.tidyhook("pre-commit").status).toBe(0);
  expect(repo.git("diff", "--name-only")).toBe("racy.txt\n");
});

test("the warm run of these tests is served by warm workers, and the cold one is not", () => {
  const repo = repository().stage({ "a.js": UNTIDY });
  const patient = { NODE_OPTIONS: `--require=${import.meta.dirname}/../../support/patient.cjs` };
  const { stderr } = repo.with(patient).tidyhook("pre-commit", "--verbose");
  expect(/\(warm\)' format/.test(stderr)).toBe(inject("warm") === true);
});
