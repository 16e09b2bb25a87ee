import { expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDY, UNTIDY } from "../support/repository.js";
import { staging, runs } from "./on-change.support.js";

test.each([[[]], [["-a"]], [["a.js"]]])(
  "what a command adds goes through the later tools, under git commit %j",
  (args) => {
    const code =
      "cp a.js new.js; cp a.js old.js; printf '\\0' >bin; echo >run; chmod +x run; git add new.js old.js bin run; git rm -q gone";
    const repo = repositoryWith(
      { make: staging(code), prettier: { include: "*.js" } },
      { "a.js": "", "old.js": "", gone: "" },
    );
    repo.stage({ "a.js": UNTIDY }).commit(...args);
    expect(["a.js", "new.js", "old.js", "bin"].map((name) => repo.committed(name))).toEqual([
      TIDY,
      TIDY,
      TIDY,
      "\0",
    ]);
    expect(repo.git("ls-tree", "HEAD", "run", "gone")).toMatch(/^100755 .*run\n$/);
    expect({ isClean: repo.isClean(), runs: runs(repo) }).toEqual({ isClean: true, runs: 1 });
  },
);

test.each([
  ["run", 2, "later\n"],
  ["lint", 3, "later;\n"],
])(
  "a %s command sees the earlier tools' work, and its own is merged into unstaged edits",
  (kind, count, later) => {
    const repo = repositoryWith(
      { prettier: { include: "*.js" }, up: staging("sed -i 's/a = 1/b = 2/' *.js", kind) },
      { "other.js": TIDY },
    );
    const rest = "x();\ny();\n";
    const before = repo
      .stage({ "a.js": UNTIDY + rest })
      .write({ "a.js": `${UNTIDY}${rest}later\n` })
      .state();
    expect(repo.tidyhook("check", "--staged").stdout).toMatch(/a\.js +prettier, up/);
    expect(succeed(repo.tidyhook("pre-commit")).output).toContain(
      "outside this commit are not kept: other.js",
    );
    expect({
      staged: repo.staged("a.js"),
      "a.js on disk": repo.disk("a.js"),
      "other.js on disk": repo.disk("other.js"),
      runs: runs(repo),
    }).toEqual({
      staged: `const b = 2;\n${rest}`,
      "a.js on disk": `const b = 2;\n${rest}${later}`,
      "other.js on disk": TIDY,
      runs: count,
    });
    succeed(repo.tidyhook("undo"));
    expect(repo.state()).toEqual(before);
  },
);

test("git add -A takes no unstaged work, and an untracked file is not overwritten", () => {
  const repo = repositoryWith({ x: staging("echo made >new; git add -A") }, { other: "old\n" });
  const { output } = repo
    .stage({ a: "" })
    .write({ other: "mine\n", new: "mine\n", untracked: "" })
    .commit();
  expect({ committed: repo.committed("new"), gitStatus: repo.status() }).toEqual({
    committed: "made\n",
    gitStatus: " M new\n M other\n?? untracked\n",
  });
  expect(output).toMatch(/new +.*left alone on disk/);
});

test("after a later failure, nothing is changed", () => {
  const repo = repositoryWith({
    x: staging("echo bad >new; git add new"),
    words: { lint: shell('! grep -Hnx bad "$@"') },
  });
  const before = repo.stage({ a: "" }).state();
  expect(repo.tryCommit().output).toMatch(/new:1 +words/);
  expect(repo.state()).toEqual(before);
});
