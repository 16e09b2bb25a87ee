import fs from "node:fs";
import { expect, test } from "vitest";
import { repository, repositoryWith, succeed, TIDYHOOK } from "../support/repository.js";

const HOOK = ".git/hooks/pre-commit";
const config = (tools) => ({ ".tidyhook.yml": JSON.stringify({ tools }) });

test.each([
  ["not installed", (repo) => fs.rmSync(repo.path(HOOK))],
  ["not executable", (repo) => fs.chmodSync(repo.path(HOOK), 0o644)],
  [
    "not current",
    (repo) => repo.write({ [HOOK]: repo.disk(HOOK).replace("\ncase", "\nexit 0\ncase") }),
  ],
  ["another program's hook", (repo) => repo.write({ [HOOK]: "#!/bin/sh\n" })],
  ["shadowed by core.hooksPath", (repo) => repo.git("config", "core.hooksPath", "hooks")],
  ["commit-msg hook  not installed", (repo) => repo.seed(config({ message: {} }))],
  ["not approved: x", (repo) => repo.seed(config({ x: { run: ["true"] } }))],
  [".tidyhook.yml is not committed", (repo) => repo.write(config({}))],
  [".prettierignore is not committed", (repo) => repo.write({ ".prettierignore": "" })],
  [".prettierrc has unstaged edits", (repo) => repo.write({ ".prettierrc": "semi: false\n" })],
  ["no tool is on", (repo) => repo.git("rm", "-q", ".prettierrc")],
  [
    "which is gone",
    (repo) => {
      repo.tidyhook("install", "--absolute");
      repo.write({ [HOOK]: repo.disk(HOOK).replace(/^node=.*/m, "node='/no such/node'") });
    },
  ],
])("it finds %j, and its command mends that", (problem, damage) => {
  const repo = repository().standIn("tidyhook", `exec node ${TIDYHOOK} "$@"`);
  damage(repo);
  const { status, stdout } = repo.tidyhook("doctor");
  expect({ status, stdout }).toEqual({ status: 2, stdout: expect.stringContaining(problem) });
  succeed(repo.run(["sh", "-c", /Run `(.*?)`/.exec(stdout)[1]]));
  succeed(repo.tidyhook("doctor"));
});

test("it finds a wrong version, a missing program and a script that cannot run", () => {
  const tools = {
    prettier: { version: "2.8" },
    x: { lint: ["no-such-linter"], "install-hint": "Run make deps." },
    y: { lint: ["bin/y"] },
  };
  const { status, stdout } = repositoryWith(tools, { "bin/y": "true\n" }).tidyhook("doctor");
  expect(status).toBe(2);
  expect(stdout).toMatch(/3 problems[^]*agreed on 2\.8\n.*prettier@2\.8[^]*make deps[^]*chmod \+x/);
});

test("it runs no command that is not approved", () => {
  const repo = repository().seed(config({ black: { command: ["touch", "ran"] } }));
  expect(repo.tidyhook("doctor").stdout).toContain("not approved: black");
  expect(repo.tidyhook("doctor", "--verbose").stderr).not.toContain("touch");
});

test.each([
  [
    config({ forbid: { "include-regex": ["[.]js$", "[.]ts$"] } }),
    /`include-regex` matches no file.*all of them/,
  ],
  [
    config({ forbid: { include: "*.js", "include-regex": "^b" } }),
    /`include-regex` matches no file/,
  ],
  [config({ forbid: { branches: ["main", "relase/*"] } }), /no branch matches relase\/\*\n/],
  [{ ".tidyhook.local.yml": "tools: { pretier: false }" }, /turns off pretier.*"prettier"/],
  [{ "tidyhook.yml": "tools: { whitespace: true }" }, /tidyhook\.yml has no effect/],
])("a setting that has no effect gets a warning: %j", (files, warning) => {
  const tools = { forbid: { "include-regex": "[.]js$", branches: "release" }, prettier: false };
  const repo = repositoryWith(tools, { "a.js": "", "b.ts": "" });
  repo.git("branch", "release/1");
  expect(repo.tidyhook("doctor").stdout).not.toContain("warn");
  repo.write(files).git("add", ".tidyhook.yml");
  expect(repo.tidyhook("doctor").stdout).toMatch(warning);
});
