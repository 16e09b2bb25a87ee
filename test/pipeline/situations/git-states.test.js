import { expect, test } from "vitest";
import { repository, TIDY, UNTIDY } from "../../support/repository.js";

test.each(["sha1", "sha256"])("the first commit, with %s", (format) => {
  const repo = repository(
    { ".prettierrc": "{}\n", "a.js": UNTIDY },
    { init: [`--object-format=${format}`], commit: false },
  );
  repo.commit();
  expect({ isClean: repo.isClean(), committed: repo.committed("a.js") }).toEqual({
    isClean: true,
    committed: TIDY,
  });
});

test("a detached HEAD, with a file named HEAD", () => {
  const repo = repository();
  repo.git("checkout", "-q", "--detach");
  repo.stage({ "a.js": UNTIDY, HEAD: "" }).commit();
  expect({
    committed: repo.committed("a.js"),
    "git branch --show-current": repo.git("branch", "--show-current"),
  }).toEqual({ committed: TIDY, "git branch --show-current": "" });
});

/** Two branches that disagree on a.js, each with an untidy file of its own. */
function diverged() {
  const repo = repository().seed({ "a.js": "base;\n" });
  repo.git("checkout", "-q", "-b", "topic");
  repo.seed({ "a.js": "topic;\n", "theirs.js": UNTIDY }).git("checkout", "-q", "main");
  return repo.seed({ "a.js": "main;\n", "ours.js": UNTIDY });
}

test.each(["rebase", "cherry-pick"])("in the middle of a %s", (command) => {
  const repo = diverged();
  expect(repo.run(["git", command, "topic"]).status).toBe(1);
  repo.stage({ "a.js": UNTIDY });
  if (command === "rebase") repo.commit();
  repo.git(command, "--continue");
  expect({
    committed: repo.committed("a.js"),
    "git branch --show-current": repo.git("branch", "--show-current"),
    isClean: repo.isClean(),
  }).toEqual({ committed: TIDY, "git branch --show-current": "main\n", isClean: true });
});

test("in a merge, only files that differ from every parent are tidied", () => {
  const repo = diverged();
  repo.run(["git", "merge", "topic"]);
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(["a.js", "ours.js", "theirs.js"].map((file) => repo.committed(file))).toEqual([
    TIDY,
    UNTIDY,
    UNTIDY,
  ]);
  expect(repo.git("rev-parse", "HEAD^2")).toBe(repo.git("rev-parse", "topic"));
});

test("when tidying undoes the only change, the fix is kept and the commit is stopped", () => {
  const repo = repository().seed({ "a.js": TIDY });
  const head = repo.git("rev-parse", "HEAD");
  expect(repo.stage({ "a.js": UNTIDY }).tryCommit()).toMatchObject({
    status: 1,
    output: expect.stringContaining("nothing to commit"),
  });
  expect({
    "git rev-parse HEAD": repo.git("rev-parse", "HEAD"),
    onDisk: repo.disk("a.js"),
    isClean: repo.isClean(),
  }).toEqual({ "git rev-parse HEAD": head, onDisk: TIDY, isClean: true });
  repo.commit("--allow-empty");
});

test("a merge goes through even so", () => {
  const repo = diverged();
  repo.run(["git", "merge", "topic"]);
  repo.git("rm", "-qf", "theirs.js");
  repo.stage({ "a.js": "main  ;\n" }).commit();
  expect({
    "git diff HEAD^ HEAD": repo.git("diff", "HEAD^", "HEAD"),
    "git rev-parse HEAD^2": repo.git("rev-parse", "HEAD^2"),
  }).toEqual({ "git diff HEAD^ HEAD": "", "git rev-parse HEAD^2": repo.git("rev-parse", "topic") });
});
