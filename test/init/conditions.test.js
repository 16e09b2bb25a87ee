// init, for hooks that run only on some branches, or not during a merge.
import { expect, test } from "vitest";
import { parse } from "yaml";
import { branchGuardUse } from "../../lib/init/from/pre-commit-guards.ts";
import { PROJECT, repository, succeed } from "../support/repository.js";

const json = JSON.stringify;
const refs = (...globs) => globs.map((ref) => ({ ref }));

function translated(files) {
  const repo = repository(files, { install: false });
  const { stdout } = succeed(repo.tidyhook("init"));
  return { repo, stdout, ...parse(repo.staged(".tidyhook.yml")) };
}

test("the same jobs run as under lefthook, on each branch and in a merge", () => {
  const job = (name, keys) => ({ name, run: `echo ${name} >>"$HOME/calls"`, ...keys });
  const jobs = [
    job("always", { only: true }),
    job("never", { only: false }),
    job("no-merge", { skip: "merge" }),
    job("dev", { only: refs("dev/*", "{main,next}"), skip: refs("*-wip") }),
    job("fix", { only: refs("*/fix*") }),
    { skip: refs("dev/**"), group: { jobs: [job("inner", { skip: ["rebase", "merge"] })] } },
  ];
  const files = { "lefthook.yml": json({ "pre-commit": { skip: refs("quiet"), jobs } }) };
  const { repo, stdout } = translated(files);
  expect(stdout).not.toContain("eft out");
  repo.git("commit", "-qnm", "Switch");
  const old = repository(files, { install: false }).write({
    ".git/hooks/pre-commit": `#!/bin/sh\n${PROJECT}/test/packages/node_modules/.bin/lefthook run pre-commit --no-auto-install\n`,
  });
  const [before, after] = [old, repo].map((each) => {
    const calls = (text) => {
      each.write({ "../home/calls": "" }).stage({ a: text }).commit();
      return each.disk("../home/calls").split("\n").sort().join(" ").trim();
    };
    const onBranches = ["dev/a/b-wip", "dev/a/fix/c", "quiet", "next"].map((branch) => {
      each.git("checkout", "-qb", branch);
      return calls(branch);
    });
    each.git("checkout", "-qB", "main", "quiet");
    each.git("merge", "--no-ff", "--no-commit", "next");
    return [...onBranches, calls("merge")];
  });
  expect(after).toEqual(before);
  expect(before.at(-1)).toBe("always dev");
});

test("conditions reach lint-staged's tools, and those with no translation are named", () => {
  const commands = {
    staged: { run: "npx lint-staged", skip: ["merge", { run: "test -f x" }] },
    either: { run: "true a", only: ["merge", { ref: "main" }] },
    both: { run: "true b", only: refs("dev/a") },
  };
  const { tools, stdout } = translated({
    "lefthook.yml": json({ "pre-commit": { only: refs("dev/*"), commands } }),
    ".lintstagedrc.json": json({ "*.x": "wc" }),
  });
  expect(tools.wc).toMatchObject({ branches: ["dev/*"], "skip-during": ["merge"] });
  expect(stdout.match(/(?<=Left out: )[^:]*/g)).toEqual([
    "the `only` of pre-commit both",
    "the `only` of pre-commit either",
    "the `skip` of pre-commit staged",
  ]);
});

test.each([
  [[], {}],
  [["-b", "a", "--branch=b", "-bc"], { branches: ["a", "b", "c"] }],
  [["--pattern", "release/.*"], { branches: ["main", "master", "release/**"] }],
  [["-b", "a", "-p", "^v", "-p", "w$"], { branches: ["a", "v*", "v*/**", "w"] }],
  [["--pattern", "^(?!feature/)"], undefined],
  [["--branch"], undefined],
  [["--other", "a"], undefined],
])("no-commit-to-branch with %j", (args, options) => {
  expect(branchGuardUse(args).options).toEqual(options);
});

test("no-commit-to-branch becomes the guard, whatever the files are", () => {
  const hooks = [{ id: "no-commit-to-branch", args: ["-p", "rel"] }];
  const { repo } = translated({
    ".pre-commit-config.yaml": json({
      exclude: ".*",
      repos: [{ repo: "../hooks", rev: "v1", hooks }],
    }),
  });
  repo.git("checkout", "-qb", "release/1/a");
  expect(repo.tryCommit().output).toContain("release/1/a takes no direct commits");
  repo.git("checkout", "-qb", "topic");
  repo.commit();
});
