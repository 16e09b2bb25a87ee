import { expect, test } from "vitest";
import { repository, repositoryWith, TIDY, UNTIDY } from "../support/repository.js";
import { expectAsCommandLine } from "./prettier.support.js";

test("a config turns prettier on for the files below it only", () => {
  const repo = repository({ "web/.prettierrc": "" }).stage({ "web/a.js": UNTIDY, "a.js": UNTIDY });
  repo.commit();
  expect({
    "web/a.js committed": repo.committed("web/a.js"),
    "a.js committed": repo.committed("a.js"),
  }).toEqual({ "web/a.js committed": TIDY, "a.js committed": UNTIDY });
});

test("each package gets its own prettier, plugins and .prettierignore", () => {
  const call = `call(${"a".repeat(50)}, ${"b".repeat(50)})\n`;
  const repo = repository({
    ".prettierrc": "{}",
    "ini/.prettierrc": '{"plugins":["prettier-plugin-ini"],"iniSpaceAroundEquals":true}',
    "ini/package.json": "{}",
    "ini/.prettierignore": "built.js",
  });
  repo.link("prettier", "test/packages", "old").link("prettier-plugin-ini", "test/packages", "ini");
  repo
    .stage({ "old/a.js": call, "a.js": call, "ini/a.ini": "a=1\n", "ini/built.js": UNTIDY })
    .commit();
  // Version 3 adds a comma after the last argument; version 2 does not.
  expect(repo.committed("old/a.js")).toMatch(/b\n\);\n$/);
  expect(repo.committed("a.js")).toMatch(/b,\n\);\n$/);
  expect(repo.committed("ini/a.ini")).toBe("a = 1\n");
  expect(repo.committed("ini/built.js")).toBe(UNTIDY);
});

const plugin = (
  print,
) => `export const languages = [{ name: "x", extensions: [".x"], parsers: ["x"] }];
export const parsers = { x: { parse: (text) => ({ text }), astFormat: "x", locStart: () => 0, locEnd: () => 0 } };
export const printers = { x: { print: ({ node }) => { ${print} } } };`;

test("a local plugin works, and what it prints stays out of the output", () => {
  const repo = repository({
    ".prettierrc": "plugins: [./x.mjs]",
    "x.mjs": plugin("console.log('noise'); return node.text.toUpperCase();"),
  });
  expect(repo.stage({ "a.x": "abc\n" }).commit().output).not.toContain("noise");
  expect(repo.committed("a.x")).toBe("ABC\n");
});

test("a plugin in an endless loop is stopped", () => {
  const repo = repositoryWith(
    { prettier: { timeout: "3s" } },
    { ".prettierrc": "plugins: [./x.mjs]", "x.mjs": plugin("for (;;);") },
  );
  const { status, output } = repo.stage({ "a.x": "abc\n" }).tidyhook("pre-commit");
  expect({ status, output }).toEqual({ status: 2, output: expect.stringContaining("time limit") });
});

test("staged settings and the staged first line decide", () => {
  const repo = repository().stage({ "a.js": UNTIDY, script: `#!/usr/bin/env node\n${UNTIDY}` });
  repo.write({
    ".prettierrc": "semi: false",
    ".editorconfig": "[*]\nmax_line_length = 5",
    script: "#!/bin/sh\n",
  });
  repo
    .write({ "../.prettierrc": "semi: false", "../tmp/.editorconfig": "[*]\nmax_line_length = 5" })
    .commit();
  expect(repo.committed("a.js")).toBe(TIDY);
  expect(repo.committed("script")).toBe(`#!/usr/bin/env node\n${TIDY}`);
});

test("one warning names a JavaScript config that has unstaged edits, or is untracked", () => {
  const repo = repository({ ".prettierrc.cjs": "module.exports = {};" });
  repo.write({
    ".prettierrc.cjs": "module.exports = { semi: false };",
    "sub/prettier.config.js": "",
  });
  const { output } = repo.stage({ "a.js": UNTIDY, "b.js": UNTIDY, "sub/c.js": UNTIDY }).commit();
  expect(output.match(/\.prettierrc\.cjs .*unstaged edits/g)).toHaveLength(1);
  expect(output.match(/sub\/prettier\.config\.js .*untracked/g)).toHaveLength(1);
});

test.each([
  ["a config that does not parse", "{ semi: [", /\.prettierrc/],
  ["a wrong value", "tabWidth: wide", /Invalid tabWidth/],
  ["a missing plugin", "plugins: [absent-plugin]", /absent-plugin/],
  ["a missing shared config", '"absent-config"', /absent-config/],
])("%s is a set-up error, shown once", (_, config, message) => {
  const repo = repository({ ".prettierrc": config }).stage({ "a.js": UNTIDY, "b.js": UNTIDY });
  const { status, output } = repo.tidyhook("pre-commit");
  expect({ status, output }).toEqual({ status: 2, output: expect.stringMatching(message) });
  expect(output.match(/ prettier {2}/g)).toHaveLength(1);
  expect(output).not.toContain(repo.env.TMPDIR);
});

test("args go to prettier's command line", () => {
  const repo = repositoryWith({ prettier: { args: ["--no-semi"] } }).stage({ "a.js": UNTIDY });
  repo.commit();
  expect(repo.committed("a.js")).toBe("const a = 1\n");
  expect(repo.stage({ "b.js": "\nlet = = 1" }).tidyhook("pre-commit")).toMatchObject({
    status: 1,
    output: expect.stringContaining("b.js:2:"),
  });
});

test("a parser that args name is used for files that prettier would not know", () => {
  const repo = repository({
    ".tidyhook.yml": "tools: { prettier: { include: '*.odd', args: [--parser=babel] } }",
  });
  repo.stage({ "a.odd": UNTIDY }).commit();
  expect(repo.committed("a.odd")).toBe(TIDY);
});

test("prettier may empty a file", () => {
  expectAsCommandLine(repository(), { "a.js": ";\n" });
});

test("prettier 2 finds the plugins of pluginSearchDirs", () => {
  const repo = repository({ ".prettierrc": '{ "pluginSearchDirs": ["."] }' }).link("prettier");
  repo.write({
    "node_modules/prettier-plugin-shout/package.json": '{ "name": "prettier-plugin-shout" }',
    "node_modules/prettier-plugin-shout/index.js": `const { babel } = require("prettier/parser-babel").parsers;
      exports.parsers = { babel: { ...babel, preprocess: (text) => text.replace("quiet", "LOUD") } };`,
  });
  repo.stage({ "a.js": "let  quiet\n" }).commit();
  expect(repo.committed("a.js")).toBe("let LOUD;\n");
});
