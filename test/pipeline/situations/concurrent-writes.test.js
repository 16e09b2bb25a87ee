import { expect, test } from "vitest";
import { repositoryWith, TIDY, UNTIDY, which } from "../../support/repository.js";

/** A linter that does what a person might do while the tools run. */
const meanwhile = (script) =>
  repositoryWith({
    prettier: true,
    person: { lint: ["sh", "-c", `cd "$TIDYHOOK_ROOT"; ${script}`] },
  });

test.each([
  ["fully", UNTIDY],
  ["partly", `${UNTIDY}let b\n`],
])("a save to a %s staged file is kept, and is not committed", (_, working) => {
  const repo = meanwhile("echo 'let   saved' > a.js")
    .stage({ "a.js": UNTIDY })
    .write({ "a.js": working });
  expect(repo.commit().output).toContain("saved while the tools ran");
  expect({
    committed: repo.committed("a.js"),
    staged: repo.staged("a.js"),
    onDisk: repo.disk("a.js"),
  }).toEqual({ committed: TIDY, staged: TIDY, onDisk: "let   saved\n" });
});

test("a file that is deleted meanwhile is not recreated", () => {
  const repo = meanwhile("rm a.js").stage({ "a.js": UNTIDY });
  repo.commit();
  expect({ committed: repo.committed("a.js"), "a.js exists": repo.exists("a.js") }).toEqual({
    committed: TIDY,
    "a.js exists": false,
  });
});

test.each([UNTIDY, TIDY])(
  "an entry that is staged meanwhile is not overwritten, nor committed untidy",
  (first) => {
    const repo = meanwhile("echo 'let   newer' > a.js; git add a.js").stage({ "a.js": first });
    expect(repo.tryCommit()).toMatchObject({
      status: 1,
      output: expect.stringContaining("the index changed"),
    });
    expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
      staged: "let   newer\n",
      onDisk: "let   newer\n",
    });
    expect(repo.tidyhook("undo", "--list").stdout).toContain("no run");
  },
);

test("an editor's `git status` in the background is no obstacle", () => {
  const repo = meanwhile("touch -t 202001010000 .tidyhook.yml; git status").stage({
    "a.js": UNTIDY,
  });
  repo.commit();
  expect({ committed: repo.committed("a.js"), isClean: repo.isClean() }).toEqual({
    committed: TIDY,
    isClean: true,
  });
});

test("a file that is staged in the instant before the index is replaced stays staged", () => {
  const git = which("git");
  const repo = repositoryWith({ prettier: true }).stage({ "a.js": UNTIDY }).write({ late: "" });
  // By the time of `update-index`, the hook has compared the index with the one that it read.
  repo.standIn(
    "git",
    `case "$*" in *--index-info*) GIT_INDEX_FILE=.git/index ${git} add late;; esac; exec ${git} "$@"`,
  );
  expect(repo.tidyhook("pre-commit").output).toContain("the index changed");
  expect(repo.status()).toBe("A  a.js\nA  late\n");
});
