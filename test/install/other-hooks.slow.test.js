import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repository, repositoryWith, succeed, TIDYHOOK, UNTIDY } from "../support/repository.js";

const config = (tools) => ({ ".tidyhook.yml": JSON.stringify({ tools }) });
const installed = (repo) =>
  fs.readdirSync(repo.path(".git/hooks")).filter((name) => !name.includes("."));
const logging = (name, hook, more) => ({
  hook,
  run: ["sh", "-c", `{ echo "$@"; cat; } >>"$HOME/${name}"`],
  ...more,
});
const push = (repo, ...args) => repo.run(["git", "push", "-q", "origin", ...args]);

function withRemote(repo) {
  repo.git("init", "-q", "--bare", "../remote.git");
  repo.git("remote", "add", "origin", "../remote.git");
  succeed(push(repo, "--no-verify", "-u", "main"));
  return repo;
}

test("install writes the hooks in use and removes the rest; pre-commit says when one is missing", () => {
  const repo = repositoryWith({
    message: {},
    x: { run: ["true"], hook: ["post-merge", "pre-push"] },
  });
  expect(installed(repo)).toEqual(["commit-msg", "post-merge", "pre-commit", "pre-push"]);
  expect(repo.stage(config({ "merged-commits": {} })).commit().output).toMatch(
    /needs the pre-rebase hook.*\nRun `tidyhook install`/,
  );
  repo.tidyhook("install");
  expect(installed(repo)).toEqual(["pre-commit", "pre-rebase"]);
});

test("a guard keeps its own hook whatever the defaults say", () => {
  const repo = repository({
    ".tidyhook.yml": "defaults: { hook: pre-push }\ntools: { message: {} }",
  });
  expect(installed(repo)).toEqual(["commit-msg", "pre-commit"]);
});

test("each tool gets git's arguments, and its own copy of stdin", () => {
  const repo = withRemote(
    repositoryWith({ a: logging("a", "pre-push"), b: logging("b", "pre-push") }),
  );
  succeed(push(repo.seed({ x: "" })));
  const [now, before] = repo.git("rev-parse", "HEAD", "HEAD~").split("\n");
  const expected = `origin ../remote.git\nrefs/heads/main ${now} refs/heads/main ${before}\n`;
  expect({
    "../home/a on disk": repo.disk("../home/a"),
    "../home/b on disk": repo.disk("../home/b"),
  }).toEqual({ "../home/a on disk": expected, "../home/b on disk": expected });
});

test("a program gets git's arguments only where the command asks for them", () => {
  const tools = {
    a: { hook: "post-checkout", run: ["echo", "a"] },
    b: { hook: "post-checkout", run: ["echo", "b", "{args}"] },
  };
  const { output } = repositoryWith(tools).run(["git", "checkout", "-qb", "topic"]);
  expect(output).toMatch(/^ {2}a\n[^]*^ {2}b \w{40} \w{40} 1$/m);
});

test.each([
  ["post-checkout", (repo, branch) => repo.git("checkout", "-q", branch)],
  ["post-merge", (repo, branch) => repo.git("merge", "-q", branch)],
  ["pre-merge-commit", (repo, branch) => repo.git("merge", "-q", "--no-ff", branch)],
  [
    "post-rewrite",
    (repo, branch) => repo.seed({ [`own-${branch}`]: "" }).git("rebase", "-q", branch),
  ],
  ["post-commit", (repo, branch) => repo.git("cherry-pick", branch)],
  ["pre-push", (repo, branch) => succeed(push(repo, branch))],
])("on %s, include applies to the files that the event changed", (hook, act) => {
  const repo = withRemote(
    repositoryWith({ x: logging("log", hook, { include: "lock" }) }, { lock: "" }),
  );
  const quiet = repo.with({ NO_TIDYHOOK: "1" });
  for (const name of ["other", "lock"]) {
    quiet.git("checkout", "-qb", `with-${name}`);
    quiet.seed({ [name]: "new" });
  }
  quiet.git("checkout", "-q", "main");
  act(repo, "with-other");
  expect(repo.exists("../home/log")).toBe(false);
  act(repo, "with-lock");
  expect(repo.exists("../home/log")).toBe(true);
});

test("on a push, a formatter reports on what is pushed, and changes nothing", () => {
  const repo = withRemote(repositoryWith({ prettier: { hook: "pre-push" } }, { "old.js": UNTIDY }));
  const { status, output } = push(repo.seed({ "a.js": UNTIDY }).write({ "a.js": "" }));
  expect({ status, output }).toEqual({
    status: 1,
    output: expect.stringContaining("1 file is not tidy\n  a.js  prettier"),
  });
  expect(repo.disk("a.js")).toBe("");
});

test("a post-hook's failure is reported, and changes nothing", () => {
  const repo = repositoryWith({
    x: { hook: "post-checkout", run: ["sh", "-c", "echo oops; exit 3"] },
  });
  expect(repo.run(["git", "checkout", "-qb", "topic"])).toMatchObject({
    status: 0,
    output: expect.stringMatching(/post-checkout failed[^]*oops/),
  });
});

test("a checkout runs no command that it has brought", () => {
  const repo = repositoryWith({ x: { hook: "post-checkout", run: ["true"] } });
  repo.git("checkout", "-qb", "theirs");
  repo.seed(config({ x: logging("log", "post-checkout") })).git("checkout", "-q", "main");
  expect(repo.run(["git", "checkout", "-q", "theirs"]).output).toContain("tidyhook trust");
  expect(repo.exists("../home/log")).toBe(false);
});

testWith("git-lfs")("--chain keeps git-lfs's hooks working", () => {
  const repo = withRemote(
    repositoryWith({ x: logging("log", "pre-push") }, {}, { install: false }),
  );
  repo.git("remote", "set-url", "origin", `file://${repo.top}/remote.git`);
  repo.git("lfs", "install");
  repo.git("lfs", "track", "*.bin");
  const theirs = repo.disk(".git/hooks/pre-push");
  succeed(repo.tidyhook("install", "--chain"));
  repo.stage({ "a.bin": "large" }).commit();
  succeed(push(repo));
  expect(repo.disk("../home/log")).toContain("refs/heads/main");
  expect(fs.readdirSync(`${repo.top}/remote.git/lfs/objects`)).toHaveLength(1);
  repo.tidyhook("uninstall");
  expect(repo.disk(".git/hooks/pre-push")).toBe(theirs);
});

test("protected-branches refuses to delete or force-push its branches, and no others", () => {
  const repo = withRemote(
    repositoryWith({ "protected-branches": { branches: ["main", "release/*"] } }),
  );
  succeed(push(repo.seed({ a: "" }), "main", "main:release/1", "main:topic"));
  repo.git("commit", "-q", "--amend", "-m", "Other");
  expect(push(repo, "-f", "main")).toMatchObject({
    status: 1,
    output: expect.stringContaining("main is protected"),
  });
  expect(push(repo, ":release/1")).toMatchObject({
    status: 1,
    output: expect.stringContaining("must not be deleted"),
  });
  succeed(push(repo, "-f", "main:topic"));
  succeed(push(repo, ":topic"));
});

test("merged-commits refuses to rebase what main has, and nothing else", () => {
  const repo = withRemote(repositoryWith({ "merged-commits": {} }).seed({ a: "" })).seed({ b: "" });
  const rebase = (...args) => repo.run(["git", "rebase", "-qf", ...args]);
  succeed(rebase("origin/main"));
  expect(rebase("HEAD~2").output).toContain("1 commit that origin/main already has");
  repo.git("checkout", "-qb", "topic");
  repo.seed({ c: "" });
  succeed(rebase("main"));
  expect(rebase("--root").output).toContain("3 commits that main already has");
});

test.each([
  '[[ "${BASH_SOURCE[0]}" == "$0" ]]',
  '! (return 0 2>/dev/null) && [ "$(basename "$0")" = pre-commit ]',
])("--chain runs a hook that starts only if %s", (condition) => {
  const repo = repositoryWith({ whitespace: true }, {}, { install: false });
  repo.write({
    ".git/hooks/pre-commit": `#!/bin/bash\nif ${condition}; then echo old says no; exit 1; fi\n`,
  });
  succeed(repo.tidyhook("install", "--chain"));
  expect(repo.stage({ a: "a\n" }).tryCommit().output).toContain("old says no");
});

test("a hook takes the flags of every command", () => {
  const repo = repositoryWith({ message: true }).write({ good: "A subject\n", bad: "\n" });
  const statuses = ["good", "bad"].map(
    (file) => repo.tidyhook("hook", "commit-msg", "--verbose", file).status,
  );
  expect(statuses).toEqual([0, 1]);
});

test("a wrapper that clears GIT_INDEX_FILE stops commit -a, and not a plain commit", () => {
  const repo = repositoryWith({ whitespace: true }, { a: "a\n" }, { install: false });
  repo.write({
    ".git/hooks/pre-commit": `#!/bin/sh\nexec env -u GIT_INDEX_FILE node ${TIDYHOOK} pre-commit\n`,
  });
  expect(repo.write({ a: "b  \n" }).tryCommit("-a").output).toContain("GIT_INDEX_FILE is not set");
  repo.stage({ a: "b  \n" }).commit();
  expect(repo.committed("a")).toBe("b\n");
});
