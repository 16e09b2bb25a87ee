import { expect, test } from "vitest";
import { packageManagerOf } from "../../lib/system/package-manager.ts";
import {
  repository,
  repositoryWith,
  sandbox,
  succeed,
  TIDY,
  UNTIDY,
} from "../support/repository.js";

const manifest = (data) => ({ "package.json": JSON.stringify(data) });

test.each([
  [{}, "", "npm install --save-dev"],
  [{ "pnpm-lock.yaml": "" }, "", "pnpm add --save-dev"],
  [{ "pnpm-workspace.yaml": "" }, "", "pnpm add --save-dev -w"],
  [{ "pnpm-workspace.yaml": "" }, "web/", "pnpm add --save-dev"],
  [{ "yarn.lock": "", ...manifest({ workspaces: ["*"] }) }, "", "yarn add --dev -W"],
  [manifest({ workspaces: ["*"], packageManager: "yarn@4.9.1" }), "", "yarn add --dev"],
  [{ "bun.lockb": "" }, "", "bun add --dev"],
  [{ "yarn.lock": "", "web/package-lock.json": "" }, "web/", "npm install --save-dev"],
  [{ "yarn.lock": "", "package.json": "{" }, "", "yarn add --dev"],
])("with %j, a package is added in '%s' by %s", (files, prefix, add) => {
  expect(packageManagerOf(sandbox().write(files).root, prefix).add).toBe(add);
});

test("a package that is not installed is told from one that is not listed", () => {
  const repo = repositoryWith({ biome: true }, { "pnpm-lock.yaml": "" }).stage({ "a.js": "a;\n" });
  expect(repo.tryCommit().stderr).toContain("`pnpm add --save-dev @biomejs/biome`");
  repo.stage(manifest({ devDependencies: { "@biomejs/biome": "2" } }));
  expect(repo.tryCommit().stderr).toMatch(/package\.json lists it[^]*`pnpm install`/);
});

test.each([
  ["another hook", (repo) => repo.write({ ".git/hooks/pre-commit": "#!/bin/sh\n" }), "--chain"],
  [
    "a global core.hooksPath",
    (repo) => repo.git("config", "--global", "core.hooksPath", `${repo.top}/hooks`),
    "--force",
  ],
  ["a broken config", (repo) => repo.stage({ ".tidyhook.yml": "tools: [" }), ".tidyhook.yml"],
])("prepare succeeds with %s, and says what to do", (_, arrange, advice) => {
  const repo = repository(undefined, { install: false });
  arrange(repo);
  const { stderr } = succeed(repo.with({ npm_lifecycle_event: "prepare" }).tidyhook("install"));
  expect(stderr).toContain("No hook was installed");
  expect(stderr).toContain(advice);
  expect(repo.tidyhook("install").status).toBe(2);
});

function stepsFor(data) {
  const lefthook = "pre-commit:\n  commands:\n    x:\n      run: make\n";
  const repo = repository({ ...manifest(data), "lefthook.yml": lefthook }, { install: false });
  return repo.tidyhook("init", "--dry-run").stdout;
}

test("the script that init advises succeeds where tidyhook is not installed", () => {
  const script = JSON.parse(/set the script "prepare": (.*)/.exec(stepsFor({}))[1]);
  const { stderr } = succeed(sandbox().with({ PATH: "/nowhere" }).run(["/bin/sh", "-c", script]));
  expect(stderr).toContain("tidyhook");
});

test("init advises postinstall only for a package that is not published", () => {
  const library = { name: "a", packageManager: "yarn@4.9.1" };
  expect(stepsFor({ ...library, private: true })).toContain('set the script "postinstall"');
  const steps = stepsFor(library);
  expect(steps).toContain("Each teammate runs `tidyhook install`");
  expect(steps).not.toContain("postinstall");
});

test("the advice for a shared hooks directory also serves a linked worktree", () => {
  const repo = repository(undefined, { install: false });
  succeed(repo.run(["git", "config", "core.hooksPath", repo.path("../common")]));
  const [advice] = /git config core[^`]*/.exec(repo.tidyhook("install").stderr);
  succeed(repo.run(["sh", "-c", advice]));
  succeed(repo.tidyhook("install"));
  succeed(repo.run(["git", "worktree", "add", "../linked"]));
  const linked = repo.at("../linked");
  linked.stage({ "a.js": UNTIDY }).commit();
  expect(linked.committed("a.js")).toBe(TIDY);
});
