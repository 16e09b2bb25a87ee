import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../../support/needs.js";
import { repository, repositoryWith, TIDY, UNTIDY } from "../../support/repository.js";

test("symlinks, submodules, deletions, intents to add and binaries are left alone", () => {
  const repo = repository({
    ".prettierrc": "{}",
    "gone.js": UNTIDY,
    ".gitattributes": "marked.js binary",
  });
  fs.symlinkSync("a   =  1", repo.path("link.js"));
  repo
    .write({ "intended.js": UNTIDY })
    .stage({ "video.ts": "G\0\0\x01  ", "marked.js": UNTIDY, "a.js": UNTIDY });
  repo.git("add", "link.js");
  repo.git("add", "-N", "intended.js");
  repo.git("rm", "-q", "--cached", "gone.js");
  repo.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},module.js`);
  expect(repo.commit().output).toBe("tidyhook: tidied 1 file\n  a.js  prettier\n");
  expect(["link.js", "video.ts", "marked.js"].map((file) => repo.committed(file))).toEqual([
    "a   =  1",
    "G\0\0\x01  ",
    UNTIDY,
  ]);
  expect({
    "gone.js on disk": repo.disk("gone.js"),
    "intended.js on disk": repo.disk("intended.js"),
  }).toEqual({ "gone.js on disk": UNTIDY, "intended.js on disk": UNTIDY });
  expect(repo.status()).toBe(" A intended.js\n D module.js\n?? gone.js\n");
});

testWith("git-lfs")("a file in LFS is left alone", () => {
  const repo = repository({ ".prettierrc": "{}", ".gitattributes": "*.json filter=lfs -text" });
  repo.git("lfs", "install", "--local", "--skip-repo");
  repo.stage({ "data.json": "[1,2]" }).commit();
  expect({ onDisk: repo.disk("data.json"), committed: repo.committed("data.json") }).toEqual({
    onDisk: "[1,2]",
    committed: expect.stringContaining("size 5\n"),
  });
});

test.each([
  ["Latin-1", Buffer.from("let  a = '\xe9'\n", "latin1")],
  ["UTF-16", Buffer.from(`\ufeff${UNTIDY}`, "utf16le")],
  ["UTF-16", Buffer.from(UNTIDY, "utf16le").swap16()],
])("%s is left alone, with a warning that names it", (name, bytes) => {
  const repo = repository().stage({ "a.js": bytes, "unknown.xyz": bytes, "b.js": UNTIDY });
  const { output } = repo.commit();
  expect(output).toMatch(new RegExp(`a\\.js.*encoding.*${name}`));
  expect(output).not.toContain("unknown.xyz");
  expect({
    "a.js committed": repo.committed("a.js", "latin1"),
    "b.js committed": repo.committed("b.js"),
    isClean: repo.isClean(),
  }).toEqual({ "a.js committed": bytes.toString("latin1"), "b.js committed": TIDY, isClean: true });
});

test("a file over max-file-size is left alone, with a warning if a tool would take it", () => {
  const large = UNTIDY.repeat(2 ** 18);
  const repo = repository().stage({ "large.js": large, "large.csv": large });
  const { output } = repo.commit();
  expect(output).toContain("large.js  left alone: it is larger than max-file-size");
  expect(output).not.toContain("large.csv");
  expect(repo.committed("large.js") === large).toBe(true);
});

test("a binary file over max-file-size gets no warning, as a small one gets none", () => {
  const repo = repositoryWith({ whitespace: true }).stage({
    "large.tgz": Buffer.alloc(3 * 2 ** 20),
    "large.txt": "text\n".repeat(2 ** 20),
  });
  for (const { output } of [repo.tidyhook("check", "."), repo.commit()])
    expect(output.match(/large\.\w+/g)).toEqual(["large.txt"]);
});

test("a file over max-file-size is never loaded", () => {
  const repo = repositoryWith({ prettier: true }).stage({
    "large.js": UNTIDY.repeat(2 ** 18),
    "a.js": UNTIDY,
  });
  // With its object cut short, git can still tell the blob's size, but could not read it.
  const oid = repo.git("rev-parse", ":large.js").trim();
  const object = repo.path(`.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`);
  fs.chmodSync(object, 0o644);
  fs.truncateSync(object, 500);
  expect({ status: repo.tidyhook("pre-commit").status, staged: repo.staged("a.js") }).toEqual({
    status: 0,
    staged: TIDY,
  });
});
