import { expect, test } from "vitest";
import { BROKEN, repository, succeed, TIDY, UNTIDY } from "../../support/repository.js";

const edited = () => repository().seed({ "a.js": "", "other.js": "" }).write({ "a.js": UNTIDY });

test.each([[["-a"]], [["-i", "a.js"]], [["a.js"]], [["--amend", "-a"]], [["--amend", "a.js"]]])(
  "git commit %j",
  (args) => {
    const repo = edited();
    repo.commit(...args);
    expect({
      isClean: repo.isClean(),
      committed: repo.committed("a.js"),
      onDisk: repo.disk("a.js"),
    }).toEqual({ isClean: true, committed: TIDY, onDisk: TIDY });
  },
);

test("git commit PATH leaves other staged files as they are, even broken ones", () => {
  const repo = edited().stage({ "other.js": BROKEN, "new.js": UNTIDY });
  repo.commit("a.js");
  expect(repo.status()).toBe("A  new.js\nM  other.js\n");
  expect({
    "a.js committed": repo.committed("a.js"),
    "other.js committed": repo.committed("other.js"),
    staged: repo.staged("new.js"),
  }).toEqual({ "a.js committed": TIDY, "other.js committed": "", staged: UNTIDY });
});

test("git commit -p takes the chosen hunk alone", () => {
  const filler = "// line\n".repeat(10);
  const repo = repository()
    .seed({ "a.js": filler })
    .write({ "a.js": `${UNTIDY}${filler}let  b\n` });
  succeed(repo.run(["git", "commit", "-p", "-m", "Part"], "y\nn\n"));
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: TIDY + filler,
    onDisk: `${TIDY}${filler}let b;\n`,
  });
  expect(repo.status()).toBe(" M a.js\n");
});

test("a failure under -a or PATH leaves the index as it was", () => {
  const repo = edited().write({ "other.js": BROKEN });
  const before = repo.state();
  expect({
    "commit -a status": repo.tryCommit("-a").status,
    "commit a.js other.js status": repo.tryCommit("a.js", "other.js").status,
  }).toEqual({ "commit -a status": 1, "commit a.js other.js status": 1 });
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
  expect({ committed: repo.committed("src/a.js"), onDisk: repo.disk("src/a.js") }).toEqual({
    committed: "let a;\nlet b;\n",
    onDisk: "let a;\r\nlet b;\r\n",
  });
  expect({ gitStatus: repo.status(), isClean: main.isClean() }).toEqual({
    gitStatus: "M  b.js\n",
    isClean: true,
  });
});

test("an index of the user's own, and a split index, work", () => {
  const repo = edited();
  repo.git("config", "core.splitIndex", "true");
  repo.git("update-index", "--split-index");
  repo.commit("-a");
  expect({ isClean: repo.isClean(), committed: repo.committed("a.js") }).toEqual({
    isClean: true,
    committed: TIDY,
  });
  const own = repo.with({ GIT_INDEX_FILE: "../index" });
  own.git("read-tree", "HEAD");
  own.stage({ "b.js": UNTIDY }).commit();
  expect({ isClean: own.isClean(), committed: own.committed("b.js") }).toEqual({
    isClean: true,
    committed: TIDY,
  });
});
