import fs from "node:fs";
import { expect, test } from "vitest";
import { repository, TIDY, UNTIDY } from "../../support/repository.js";

test.each([0o755, 0o600, 0o664, 0o444])("the mode %d is kept", (mode) => {
  const repo = repository().write({ "a.js": UNTIDY });
  fs.chmodSync(repo.path("a.js"), mode);
  repo.git("add", "a.js");
  repo.commit();
  expect({
    onDisk: repo.disk("a.js"),
    mode: fs.statSync(repo.path("a.js")).mode & 0o777,
    isClean: repo.isClean(),
  }).toEqual({ onDisk: TIDY, mode, isClean: true });
});

test("a mode that differs between the index and the disk stays so", () => {
  const repo = repository().stage({ "a.js": UNTIDY });
  repo.git("update-index", "--chmod=+x", "a.js");
  repo.commit();
  expect(repo.git("ls-tree", "HEAD", "a.js")).toMatch(/^100755/);
  expect(fs.statSync(repo.path("a.js")).mode & 0o111).toBe(0);
});

test("skip-worktree and assume-unchanged are kept", () => {
  const repo = repository().stage({
    "assumed.js": UNTIDY,
    "both.js": UNTIDY,
    "skipped.js": UNTIDY,
  });
  repo.git("update-index", "--skip-worktree", "skipped.js", "both.js");
  repo.git("update-index", "--assume-unchanged", "assumed.js", "both.js");
  repo.commit();
  expect(repo.git("ls-files", "-v", "*.js")).toBe("h assumed.js\ns both.js\nS skipped.js\n");
  expect(["assumed.js", "both.js", "skipped.js"].map((file) => repo.committed(file))).toEqual([
    TIDY,
    TIDY,
    TIDY,
  ]);
});

test("a sparse checkout stays sparse, and settings outside it count", () => {
  const repo = repository({
    ".prettierrc": '"./out/base.json"',
    "out/base.json": "{}",
    "in/a.js": "",
    "far/b.js": UNTIDY,
  });
  repo.git("sparse-checkout", "set", "--sparse-index", "in");
  repo.stage({ "in/a.js": UNTIDY }).commit();
  expect({
    "in/a.js committed": repo.committed("in/a.js"),
    "far/b.js committed": repo.committed("far/b.js"),
    "far exists": repo.exists("far"),
    isClean: repo.isClean(),
  }).toEqual({
    "in/a.js committed": TIDY,
    "far/b.js committed": UNTIDY,
    "far exists": false,
    isClean: true,
  });
});
