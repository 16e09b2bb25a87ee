import { expect, test } from "vitest";
import { repository, succeed, TIDY, UNTIDY } from "../support/repository.js";
import { bare, added, GUARDS, configOf, toolsOf } from "./init.support.js";

test("init and a commit are all that a new repository needs", () => {
  const repo = repository({}, { install: false, commit: false }).write({ "a.js": UNTIDY });
  expect(repo.at("d").tidyhook("init").stdout).toMatch(
    /\.tidyhook\.yml +new; turns on prettier.*\n.*installed/,
  );
  repo.git("add", "a.js");
  repo.commit();
  expect({ committed: repo.committed("a.js"), isClean: repo.isClean() }).toEqual({
    committed: TIDY,
    isClean: true,
  });
  expect(repo.tidyhook("init")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("there already"),
  });
  expect(repo.isClean()).toBe(true);
});

test.each([
  [{ "a.ts": "" }, ["prettier"], [".prettierrc"]],
  [{ "bin/a": "#!/usr/bin/perl\n", "README.md": "" }, ["perltidy"], [".perltidyrc"]],
  [
    { "A.pm": "=head1 NAME\n", "a.css": "" },
    ["perltidy", "podtidy", "prettier"],
    [".perltidyrc", ".podtidy-opts", ".prettierrc"],
  ],
  [{ "a.js": "", "package.json": '{ "prettier": {} }' }, ["prettier"], []],
  [{ "a.js": "", "biome.json": "{}" }, ["biome"], []],
  [{ "a.js": "", ".oxfmtrc.json": "{}" }, ["oxfmt"], []],
  [{ "a.js": "", "package.json": '{ "devDependencies": { "standard": "*" } }' }, [], []],
  [{ "a.js": "", ".eslintrc.json": '{ "rules": { "semi": 2 } }' }, ["eslint"], []],
  [{ "a.go": "", "vendor/b.js": "", "templates/biome.json": "{}" }, ["gofmt"], []],
  [
    { "a.py": "", "py/pyproject.toml": "[tool.black]\n", "setup.cfg": "[metadata]\n" },
    ["black"],
    [],
  ],
  [{ "a.js": "", "gen/index.ts.t": "<%= name %>" }, ["prettier"], [".prettierrc"]],
])("with no hook, for %j it turns on %j", (files, tools, settings) => {
  const repo = bare(files);
  succeed(repo.tidyhook("init"));
  expect({ toolsOf: toolsOf(repo), added: added(repo) }).toEqual({
    toolsOf: tools,
    added: [...settings, ".tidyhook.yml"],
  });
  expect(configOf(repo).tools).toMatchObject(GUARDS);
});
