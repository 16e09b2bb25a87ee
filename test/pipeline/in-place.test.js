import { expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDY, UNTIDY } from "../support/repository.js";
import { IS_REAL, inPlace, rename } from "./in-place.support.js";

test("a fixer runs in the working tree before the other tools, and one undo takes all back", () => {
  const repo = repositoryWith({ prettier: true, rename: rename(IS_REAL) }).stage({
    "a.js": "old( 1 )\n",
  });
  const before = repo.state();
  expect(succeed(repo.tidyhook("pre-commit")).output).toBe(
    "tidyhook: tidied 1 file\n  a.js  rename, prettier\n",
  );
  expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    staged: "fresh(1);\n",
    onDisk: "fresh(1);\n",
  });
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test("a partly staged file goes through the snapshot, and its name is never given in place", () => {
  const repo = repositoryWith({ rename: rename(`{ ! ${IS_REAL} || echo "$@" >>"$HOME/given"; }`) });
  repo.stage({ "a.js": "old\n", "b.js": "old\n" }).write({ "a.js": "old\nlater\n" }).commit();
  expect({
    "a.js committed": repo.committed("a.js"),
    "a.js on disk": repo.disk("a.js"),
    "b.js committed": repo.committed("b.js"),
    "../home/given on disk": repo.disk("../home/given"),
  }).toEqual({
    "a.js committed": "fresh\n",
    "a.js on disk": "fresh\nlater\n",
    "b.js committed": "fresh\n",
    "../home/given on disk": "b.js\n",
  });
});

test.each(["fix", "lint"])(
  "if a %s command fails in the snapshot, the next step is to stage the rest",
  (kind) => {
    const repo = repositoryWith({ x: inPlace({ [kind]: shell(IS_REAL) }) });
    const before = repo.stage({ "a.js": "a\n" }).write({ "a.js": "a\nlater\n" }).state();
    expect(repo.tryCommit().output).toContain("unstaged edits in a.js. Stage the rest");
    expect(repo.state()).toEqual(before);
    repo.commit("-a");
  },
);

test("a linter sees the tidied file on disk", () => {
  const repo = repositoryWith({
    x: inPlace({ lint: shell(`${IS_REAL} && cat "$@" >"$HOME/seen"`) }),
    prettier: true,
  });
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.disk("../home/seen")).toBe(TIDY);
});

test.each([[[]], [["-a"]], [["a.js"]]])(
  "what a command stages is committed, under git commit %j",
  (args) => {
    const build = inPlace({ run: shell("cp a.js built && git add built") });
    const repo = repositoryWith({ prettier: true, build }, { "a.js": "", built: "" });
    repo.stage({ "a.js": UNTIDY }).commit(...args);
    expect({ committed: repo.committed("built"), isClean: repo.isClean() }).toEqual({
      committed: TIDY,
      isClean: true,
    });
  },
);
