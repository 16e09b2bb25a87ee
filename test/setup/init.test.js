import { expect, test } from "vitest";
import { parse } from "yaml";
import { repository, succeed, TIDY, UNTIDY } from "../support/repository.js";

const bare = (files) => repository(files, { install: false });
const added = (repo) => repo.git("diff", "--cached", "--name-only").split("\n").filter(Boolean);
const GUARDS = { "conflict-markers": true, "file-names": true };

test("init and a commit are all that a new repository needs", () => {
  const repo = repository({}, { install: false, commit: false }).write({ "a.js": UNTIDY });
  expect(repo.at("d").tidyhook("init").stdout).toMatch(
    /\.prettierrc +new; turns on prettier\n.*installed/,
  );
  repo.git("add", "a.js");
  repo.commit();
  expect([repo.committed("a.js"), repo.isClean()]).toEqual([TIDY, true]);
  expect(repo.tidyhook("init")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("there already"),
  });
  expect(repo.isClean()).toBe(true);
});

test.each([
  [{ "a.ts": "" }, [".prettierrc"]],
  [{ "bin/a": "#!/usr/bin/perl\n", "README.md": "" }, [".perltidyrc"]],
  [{ "A.pm": "=head1 NAME\n", "a.css": "" }, [".perltidyrc", ".podtidy-opts", ".prettierrc"]],
  [{ "a.js": "", "package.json": '{ "prettier": {} }' }, []],
  [{ "a.js": "", "biome.json": "{}" }, [".tidyhook.yml"]],
  [{ "a.go": "", "vendor/b.js": "" }, [".tidyhook.yml"]],
])("for %j it writes %j", (files, expected) => {
  const repo = bare(files);
  succeed(repo.tidyhook("init"));
  expect(added(repo)).toEqual(expected);
});

test("it turns on the presets that it recognises, and offers two guards", () => {
  const repo = bare({
    "eslint.config.js": "",
    "py/pyproject.toml": "[tool.black]\n",
    "setup.cfg": "[metadata]\n",
  });
  succeed(repo.tidyhook("init"));
  expect(parse(repo.staged(".tidyhook.yml"))).toEqual({
    tools: { eslint: true, black: true, ...GUARDS },
  });
});

test("it overwrites nothing, and stages settings that were never added", () => {
  const files = { ".prettierrc.json": '{ "semi": false }', ".tidyhook.yml": "# Mine\n" };
  const repo = bare({ "a.js": "", "go.mod": "" }).write(files);
  expect(repo.tidyhook("init").stdout).toContain("You could add: gofmt");
  expect(Object.fromEntries(added(repo).map((name) => [name, repo.staged(name)]))).toEqual(files);
});

test.each([
  ["exclude: [old/**]\n", [".prettierrc"]],
  ["tools: { whitespace: true }\n", []],
])("beside the config %j it writes %j", (config, expected) => {
  const repo = bare({ "a.js": "", ".tidyhook.yml": config });
  succeed(repo.tidyhook("init"));
  expect(added(repo)).toEqual(expected);
});

test.each([
  [{ "biome.json": "{}" }, []],
  [{ ".lintstagedrc": '{ "*.js": "prettier --write" }' }, [".prettierrc"]],
])("for %j and a config that names no tool it writes %j", (files, expected) => {
  const repo = bare({ "a.js": "", ".tidyhook.yml": "exclude: [old/**]\n", ...files });
  const { stdout } = repo.tidyhook("init");
  expect(stdout).toContain("You could add");
  expect(stdout).not.toContain("is translated");
  expect(added(repo)).toEqual(expected);
});

test("--dry-run shows the plan and changes nothing", () => {
  const repo = bare({ "go.mod": "" });
  expect(repo.tidyhook("init", "--dry-run").stdout).toMatch(
    /would stage[^]*\.tidyhook\.yml[^]*gofmt: true/,
  );
  expect([repo.status(), repo.exists(".git/hooks/pre-commit")]).toEqual(["", false]);
});

test("it translates lint-staged, and lists what it could not", () => {
  const config = {
    "*.{js,ts}": ["eslint --fix --max-warnings 0", "npx prettier --write", "git add"],
    "*.md": "prettier --write --ignore-unknown",
    "*.sh": "shfmt -w -i 2",
    "package.json": "sort-package-json --quiet",
    "*.sql": "cat | sqlfmt",
  };
  const repo = bare({
    "package.json": JSON.stringify({ "lint-staged": config }),
    "p/lint-staged.config.js": "",
  });
  const { stdout } = succeed(repo.tidyhook("init"));
  expect(Object.entries(parse(repo.staged(".tidyhook.yml")).tools)).toEqual(
    Object.entries({
      eslint: { include: ["*.{js,ts}"], "on-warn": "fail" },
      prettier: { include: ["*.{js,ts}", "*.md"] },
      shfmt: { include: ["*.sh"], args: ["-i", "2"] },
      "sort-package-json": {
        include: ["package.json"],
        fix: ["sort-package-json", "--quiet", "{files}"],
        tree: true,
      },
      ...GUARDS,
    }),
  );
  expect(stdout).toContain('"*.sql": "cat | sqlfmt" needs a shell');
  expect(stdout).toContain("p/lint-staged.config.js: it is a script");
});

test("one program with different flags becomes several tools", () => {
  const config = {
    a: "prettier -w",
    b: "prettier -w --no-semi",
    c: "prettier -w --use-tabs",
    d: "prettier -w --no-semi",
  };
  const repo = bare({ ".lintstagedrc": JSON.stringify(config) });
  succeed(repo.tidyhook("init"));
  expect(parse(repo.staged(".tidyhook.yml")).tools).toMatchObject({
    prettier: { include: ["a"] },
    "own-prettier": { include: ["b", "d"], fix: ["prettier", "-w", "--no-semi", "{files}"] },
    "own-prettier-2": { include: ["c"] },
  });
});

test("a translated YAML config works on the next commit", () => {
  const repo = bare({
    ".lintstagedrc.yml": `\ufeff"*.txt":\r\n  - sed -i "s/a b/c/"\r\n"*.js": prettier --write\r\n`,
  });
  succeed(repo.tidyhook("init"));
  repo.stage({ "a.txt": "a b\n", "a.js": UNTIDY }).commit();
  expect([repo.committed("a.txt"), repo.committed("a.js")]).toEqual(["c\n", TIDY]);
});

test("beside husky it says which line to add", () => {
  const repo = bare({ "a.js": "", ".husky/pre-commit": "npx lint-staged\n" });
  repo.write({ ".husky/_/pre-commit": "#!/bin/sh\n" }).git("config", "core.hooksPath", ".husky/_");
  expect(repo.tidyhook("init").stderr).toContain(
    "Add `npx tidyhook pre-commit` to .husky/pre-commit",
  );
  repo.write({ ".husky/pre-commit": "npx tidyhook pre-commit\n" });
  expect([repo.tidyhook("init").status, repo.tidyhook("doctor").status]).toEqual([0, 0]);
  expect(repo.disk(".husky/_/pre-commit")).toBe("#!/bin/sh\n");
});
