import { expect, test } from "vitest";
import { repositoryWith, until, UNTIDY } from "../../support/repository.js";

const sh = (script) => ["sh", "-c", script, "sh"];

test.each([
  ["gives no output", { format: sh("cat >/dev/null") }, /a\.js.*no output/],
  ["gives only a line end", { format: sh("cat >/dev/null; echo") }, /a\.js.*no output/],
  ["empties the file", { fix: sh(': > "$1"') }, /a\.js.*no output/],
  ["removes the file", { fix: ["rm"] }, /a\.js.*removed/],
  ["exits without reading", { format: ["echo", "all is well"] }, /without reading/],
  ["floods stdout", { format: ["yes"] }, /too much output/],
  ["floods stderr", { lint: sh("yes >&2") }, /too much output/],
  ["is killed half way", { format: sh("head -c 5; kill -9 $$") }, /killed by SIGKILL/],
  ["hangs", { format: ["sleep", "600"], timeout: "200ms" }, /time limit of 0\.2 s/],
])("a tool that %s is an error, and nothing changes", (_, tool, message) => {
  const repo = repositoryWith({ prettier: true, faulty: tool }).stage({ "a.js": UNTIDY });
  const before = repo.state();
  expect(repo.tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(message),
  });
  expect({
    status: repo.tryCommit().status,
    state: repo.state(),
    tempFiles: repo.tempFiles(),
  }).toEqual({ status: 1, state: before, tempFiles: [] });
});

test("a file of white space alone may become empty", () => {
  const repo = repositoryWith({ prettier: true }).stage({ "a.js": " \n\n" });
  repo.commit();
  expect(repo.committed("a.js")).toBe("");
});

test("a tool that hangs is stopped with its children", async () => {
  const tool = { lint: sh('sleep 600 & echo $! > "$HOME/pid"; wait'), timeout: "2s" };
  const repo = repositoryWith({ faulty: tool }).stage({ "a.js": UNTIDY });
  expect(repo.tryCommit().output).toContain("time limit");
  await until(() => !repo.isRunning(repo.disk("../home/pid")));
});
