// What `fix --commits` says where it cannot do all, and that following it works.
import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repository, repositoryWith, shell, succeed, TIDY, UNTIDY } from "../support/repository.js";

const FIX = ["fix", "--commits", "--since", "main"];
const SPACES = { spaces: { include: "*.txt", fix: ["sed", "-i", "s/  */ /g"] } };

function onTopic(repo = repository()) {
  repo.git("checkout", "-q", "-b", "topic");
  return repo;
}

test("a stacked branch gets the rebase that moves only its own commits", () => {
  const repo = onTopic().seed({ "a.js": "a( 1 )\n" }).seed({ "a.js": "a( 2 )\n" });
  repo.git("checkout", "-qb", "child");
  repo.seed({ "c.js": TIDY }).git("checkout", "-q", "topic");
  const [, rebase] = /`(git rebase --onto .*?)`/.exec(
    succeed(repo.seed({ b: "" }).tidyhook(...FIX)).output,
  );
  succeed(repo.run(shell(rebase)));
  expect(repo.git("rev-parse", "child~")).toBe(repo.git("rev-parse", "topic~"));
});

test("if the index is locked after the branch has moved, undo and a second run put it right", () => {
  const repo = onTopic().seed({ "a.js": UNTIDY });
  const hook = ".git/hooks/reference-transaction";
  repo.write({ [hook]: '#!/bin/sh\n[ "$1" = committed ] && touch .git/index.lock\nexit 0\n' });
  expect(repo.tidyhook(...FIX)).toMatchObject({
    status: 2,
    output: expect.stringContaining("`tidyhook undo`"),
  });
  for (const file of [hook, ".git/index.lock"]) fs.rmSync(repo.path(file));
  succeed(repo.tidyhook("undo"));
  succeed(repo.tidyhook(...FIX));
  expect({ committed: repo.committed("a.js"), isClean: repo.isClean() }).toEqual({
    committed: TIDY,
    isClean: true,
  });
});

test.each([
  ["a directory becomes a link", "lib/a.txt", "git mv lib src; ln -s src lib", "src/a.txt"],
  ["a directory becomes a file", "lib/a.txt", "git mv lib src; echo >lib", "src/a.txt"],
  [
    "a file becomes a directory",
    "a.txt",
    "git mv a.txt b; mkdir a.txt; git mv b a.txt/b.txt",
    "a.txt/b.txt",
  ],
])("the rest is tidied where %s", (_, before, change, after) => {
  const repo = onTopic(repositoryWith(SPACES)).seed({ [before]: "a   b\n" });
  succeed(repo.run(shell(`${change}; git add --all`)));
  succeed(repo.seed({}).tidyhook(...FIX));
  expect({ committed: repo.committed(after), isClean: repo.isClean() }).toEqual({
    committed: "a b\n",
    isClean: true,
  });
});

testWith("ssh-keygen")("a signature is refused before any formatter runs", () => {
  const repo = onTopic(
    repositoryWith({ x: { format: shell('touch "$HOME/ran"; cat'), include: "*.txt" } }),
  );
  succeed(repo.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "../key"]));
  const signing = ["-c", "gpg.format=ssh", "-c", `user.signingKey=${repo.path("../key")}`];
  repo.stage({ other: "" }).git(...signing, "commit", "-nqS", "-m", "No tool takes this");
  succeed(repo.tidyhook(...FIX));
  repo.stage({ "a.txt": "a\n" }).git(...signing, "commit", "-nqS", "-m", "Signed");
  expect(repo.tidyhook(...FIX).output).toContain("would lose its signature");
  expect(repo.exists("../home/ran")).toBe(false);
});

test("other people's commits get a warning only if they have been pushed", () => {
  const repo = onTopic();
  repo.with({ GIT_AUTHOR_EMAIL: "pushed@example.com" }).seed({ "a.js": UNTIDY });
  repo.seed({ "b.js": UNTIDY }).git("update-ref", "refs/remotes/origin/topic", "HEAD");
  repo.with({ GIT_AUTHOR_EMAIL: "local@example.com" }).seed({ "c.js": UNTIDY });
  expect(succeed(repo.tidyhook(...FIX)).output).toMatch(
    / 1 pushed commit by pushed@example\.com\n/,
  );
});

test("a cherry-pick of one commit is seen, with any storage of refs", () => {
  const repo = onTopic().seed({ "a.js": UNTIDY });
  repo.run(["git", "cherry-pick", "HEAD"]);
  expect(repo.tidyhook(...FIX).output).toContain("in the middle of a cherry-pick");
});
