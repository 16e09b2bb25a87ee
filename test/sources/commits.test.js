import { expect, test } from "vitest";
import { succeed, TIDY, UNTIDY } from "../support/repository.js";
import { FIX, id, branch } from "./commits.support.js";

test("check names each untidy commit, and the JSON of fix has the new ids", () => {
  const repo = branch([{ "ok.js": TIDY }, { "a.js": UNTIDY }, { "a.js": TIDY }, { "b.js": TIDY }]);
  const [first, second, third, tip] = [3, 2, 1, 0].map((n) => id(repo, `HEAD~${n}`));
  const { status, stdout } = repo.tidyhook("check", ...FIX.slice(1));
  expect({ status, stdout }).toEqual({
    status: 1,
    stdout: expect.stringMatching(`1 commit is not tidy\n +${second.slice(0, 7)} .*\n +a.js`),
  });
  expect(JSON.parse(repo.tidyhook(...FIX, "--json").stdout).commits).toMatchObject([
    { id: second, newId: id(repo, "HEAD~"), files: [{ path: "a.js", tools: ["prettier"] }] },
    { id: third, newId: null, dropped: true },
    { id: tip, newId: id(repo, "HEAD"), files: [] },
  ]);
  expect(id(repo, "HEAD~2")).toBe(first);
});

test("branches in the range move along, unless another worktree has them", () => {
  const repo = branch([{ "a.js": UNTIDY }, { "b.js": UNTIDY }]);
  const old = id(repo, "HEAD~");
  repo.git("branch", "lower", old);
  repo.git("worktree", "add", "-q", "-b", "busy", "../busy", old);
  repo.git(
    "branch",
    "upper",
    repo.git("commit-tree", "-p", "HEAD", "-m", "More", "HEAD^{tree}").trim(),
  );
  expect(succeed(repo.tidyhook(...FIX)).stdout).toMatch(
    /moved along: lower[^]*busy stays[^]*upper grows out/,
  );
  expect({ "lower id": id(repo, "lower"), "busy id": id(repo, "busy") }).toEqual({
    "lower id": id(repo, "HEAD~"),
    "busy id": old,
  });
});
