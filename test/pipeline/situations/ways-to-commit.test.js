import { expect, test } from "vitest";
import { BROKEN, repository, succeed, TIDY, UNTIDY } from "../../support/repository.js";

const edited = () => repository().seed({ "a.js": "", "other.js": "" }).write({ "a.js": UNTIDY });

test.each([[["-a"]], [["-i", "a.js"]], [["a.js"]], [["--amend", "-a"]], [["--amend", "a.js"]]])(
  "git commit %j",
  (args) => {
    const repo = edited();
    repo.commit(...args);
    expect([repo.isClean(), repo.committed("a.js"), repo.disk("a.js")]).toEqual([true, TIDY, TIDY]);
  },
);

test("git commit PATH leaves other staged files as they are, even broken ones", () => {
  const repo = edited().stage({ "other.js": BROKEN, "new.js": UNTIDY });
  repo.commit("a.js");
  expect(repo.status()).toBe("A  new.js\nM  other.js\n");
  expect([repo.committed("a.js"), repo.committed("other.js"), repo.staged("new.js")]).toEqual([
    TIDY,
    "",
    UNTIDY,
  ]);
});

test("git commit -p takes the chosen hunk alone", () => {
  const filler = "// line\n".repeat(10);
  const repo = repository()
    .seed({ "a.js": filler })
    .write({ "a.js": `${UNTIDY}${filler}let  b\n` });
  succeed(repo.run(["git", "commit", "-p", "-m", "Part"], "y\nn\n"));
  expect([repo.committed("a.js"), repo.disk("a.js")]).toEqual([
    TIDY + filler,
    `${TIDY}${filler}let b;\n`,
  ]);
  expect(repo.status()).toBe(" M a.js\n");
});

test("a failure under -a or PATH leaves the index as it was", () => {
  const repo = edited().write({ "other.js": BROKEN });
  const before = repo.state();
  expect([repo.tryCommit("-a").status, repo.tryCommit("a.js", "other.js").status]).toEqual([1, 1]);
  expect(repo.state()).toEqual(before);
});

test("a commit by path, in a linked worktree, from a subdirectory, with CRLF", () => {
  const main = repository({
    ".prettierrc": "{}",
    ".gitattributes": "*.js eol=crlf",
    "src/a.js": "",
    "b.js": "",
  });
  main.git("worktree", "add", "-q", "../linked");
  const repo = main
    .at("../linked")
    .write({ "src/a.js": "let  a\r\nlet  b\r\n" })
    .stage({ "b.js": UNTIDY });
  repo.at("src").commit("a.js");
  expect([repo.committed("src/a.js"), repo.disk("src/a.js")]).toEqual([
    "let a;\nlet b;\n",
    "let a;\r\nlet b;\r\n",
  ]);
  expect([repo.status(), main.isClean()]).toEqual(["M  b.js\n", true]);
});

test("an index of the user's own, and a split index, work", () => {
  const repo = edited();
  repo.git("config", "core.splitIndex", "true");
  repo.git("update-index", "--split-index");
  repo.commit("-a");
  expect([repo.isClean(), repo.committed("a.js")]).toEqual([true, TIDY]);
  const own = repo.with({ GIT_INDEX_FILE: "../index" });
  own.git("read-tree", "HEAD");
  own.stage({ "b.js": UNTIDY }).commit();
  expect([own.isClean(), own.committed("b.js")]).toEqual([true, TIDY]);
});
