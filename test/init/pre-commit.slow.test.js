// init for the pre-commit framework, which is the judge of its own translation.
import { expect, test } from "vitest";
import { parse } from "yaml";
import { testWith } from "../support/needs.js";
import { repository, succeed } from "../support/repository.js";
import {
  CONFIG,
  json,
  withPreCommit,
  withHookRepository,
  takeCalls,
} from "./pre-commit.support.js";

function translated(repo, config) {
  const { stdout } = succeed(repo.seed({ [CONFIG]: json(config) }).tidyhook("init"));
  return { stdout: stdout.replace(/\s+/g, " "), ...parse(repo.staged(".tidyhook.yml")) };
}

/** Leaves on PATH only git and what the hooks need. */
function withBarePath(repo) {
  const link = 'for name; do ln -s "$(command -v $name)" "$0"; done';
  succeed(repo.run(["sh", "-c", link, `${repo.top}/bin`, "git", "sh", "node", "grep"]));
  return repo.with({ PATH: `${repo.top}/bin` });
}

withPreCommit.each(["pre-commit", "prek"])("%s still runs the hooks of other stages", (runner) => {
  const { repo: whole, hooks } = withHookRepository();
  const repo =
    runner === "prek" ? withBarePath(whole).install("@j178/prek", { as: "prek" }) : whole;
  const stages = ["commit-msg", "post-checkout", "post-merge", "push"];
  const at = (stage) => ({
    id: "theirs",
    args: [stage, "refuse"],
    stages: [stage],
    always_run: true,
  });
  const { stdout } = translated(repo, {
    repos: [{ repo: hooks, rev: "v1", hooks: stages.map(at) }],
  });
  expect(stdout).not.toContain("git rm");
  repo.git("init", "-q", "--bare", "../remote");
  repo.git("checkout", "-qb", "topic");
  repo.stage({ "a.txt": "bad\n" });
  expect(repo.tryCommit("-m", "bad").status).toBe(1);
  repo.commit();
  repo.git("checkout", "-q", "main");
  repo.git("merge", "-q", "topic");
  const { status, output } = repo.run(["git", "push", "../remote", "main"]);
  expect({ status, output }).toEqual({ status: 1, output: expect.stringContaining("a.txt:bad") });
  expect(new Set(takeCalls(repo).flatMap((call) => call.match(/^\S+/) ?? []))).toEqual(
    new Set(stages),
  );
});

testWith("pre-commit", "black")("a preset takes over only from the pinned version", () => {
  const toolsFor = (revOf) => {
    const { repo, hooks } = withHookRepository();
    const version = /\d+\.[\d.]+/.exec(repo.run(["black", "--version"]).stdout)[0];
    const pinned = [{ id: "black", args: ["-l", "100"] }, { id: "theirs" }];
    return translated(repo, { repos: [{ repo: hooks, rev: revOf(version), hooks: pinned }] }).tools;
  };
  expect(toolsFor((version) => version)).toMatchObject({
    black: { args: ["-l", "100"], version: expect.stringMatching(/^\d+\.\d+/) },
    "pre-commit": { skip: ["black"] },
  });
  expect(Object.keys(toolsFor(() => "1.0"))).toEqual(["pre-commit"]);
});

test("without the framework, guards take over, and the rest is named with its reason", () => {
  const repo = repository({ ".clang-format": "", "a.c": "" }, { install: false });
  const hooks = [
    { id: "check-json" },
    { id: "check-toml" },
    { id: "check-added-large-files", args: ["--maxkb", "100"] },
    { id: "trailing-whitespace", args: ["--chars", "x"] },
    { id: "debug-statements" },
    { id: "clang-format" },
  ];
  const { tools, stdout } = translated(withBarePath(repo), {
    repos: [{ repo: "../none", rev: "v1", hooks }],
  });
  expect(tools).toEqual({
    syntax: { include: ["*.json", "*.toml"] },
    "large-files": { "max-size": "100KiB" },
  });
  for (const line of [
    "trailing-whitespace: whitespace has no --chars",
    "debug-statements: it is from a hook repository",
    "clang-format: clang-format is not installed",
  ])
    expect(stdout).toContain(`Left out: ${line}`);
  expect(stdout).not.toContain("does not run");
});

const local = (id, entry, keys) => ({ id, name: id, language: "system", entry, ...keys });

withPreCommit("a manifest's stages beat default_stages, and `skip` may differ by stage", () => {
  const { repo, hooks } = withHookRepository();
  const manifest = [
    local("words", "true", { stages: ["commit-msg"] }),
    local("plain", "true"),
    local("check-added-large-files", "true", { stages: ["commit", "push"] }),
  ];
  repo
    .at("../hooks")
    .seed({ ".pre-commit-hooks.yaml": json(manifest) })
    .git("tag", "v2");
  const { tools } = translated(repo, {
    default_stages: ["commit"],
    default_install_hook_types: ["pre-commit", "pre-push", "post-merge"],
    repos: [{ repo: hooks, rev: "v2", hooks: manifest.map(({ id }) => ({ id })) }],
  });
  expect(tools).toEqual({
    "pre-commit": {
      skip: { "pre-commit": ["check-added-large-files"] },
      hook: ["pre-commit", "pre-push", "commit-msg"],
    },
    "large-files": true,
  });
  succeed(repo.stage({ a: "a\n" }).tryCommit());
});

test("SKIP takes the old ids, and `alias` is written only where a tool does not know one", () => {
  const repo = repository({}, { install: false });
  const hooks = [local("style", "flake8"), local("no", "false", { alias: "nope" })];
  const { tools } = translated(repo, {
    repos: [
      { repo: "../none", rev: "v1", hooks: [{ id: "check-added-large-files" }] },
      { repo: "local", hooks },
    ],
  });
  expect(Object.entries(tools).map(([name, { alias }]) => [name, alias])).toEqual([
    ["large-files", undefined],
    ["flake8", "style"],
    ["no", "nope"],
  ]);
  repo.seed({}).stage({ "a.py": "a\n".repeat(300_000) });
  repo.with({ SKIP: "check-added-large-files,style,nope" }).commit();
});

test("prek.toml is translated, and prek's hook is moved aside when its config is gone", () => {
  const config = '[[repos]]\nrepo = "builtin"\nhooks = [{ id = "check-toml" }]\n';
  const repo = repository({ "prek.toml": config }, { install: false });
  succeed(repo.install("@j178/prek", { as: "prek" }).run(["node_modules/.bin/prek", "install"]));
  expect(repo.tidyhook("init").stdout).toContain("git rm prek.toml");
  repo.git("rm", "-q", "prek.toml");
  succeed(repo.tidyhook("install"));
  expect(repo.stage({ "a.toml": "[" }).tryCommit().output).toMatch(/a\.toml.* syntax /);
});

withPreCommit.each([
  ["prek", 1],
  ["pre-commit", 0],
])("under %s, a hook in a subdirectory's config ends a commit with %i", (runner, status) => {
  const configOf = (entry) => json({ repos: [{ repo: "local", hooks: [local("same", entry)] }] });
  const repo = repository(
    { [CONFIG]: configOf("true"), "web/.pre-commit-config.yml": configOf("false") },
    { install: false },
  ).install("@j178/prek", { as: "prek" });
  succeed(repo.run([runner === "prek" ? "node_modules/.bin/prek" : runner, "install"]));
  succeed(repo.tidyhook("init", "--force"));
  repo.commit();
  expect(repo.stage({ "web/a": "a\n" }).tryCommit().status).toBe(status);
});
