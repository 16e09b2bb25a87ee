import fs from "node:fs";
import { expect, test } from "vitest";
import {
  PROJECT,
  repository,
  repositoryWith,
  succeed,
  TIDY,
  UNTIDY,
} from "../support/repository.js";

const CLI = `${PROJECT}/node_modules/prettier/bin/prettier.cjs`;
const QUOTES = "if (a) { b = 'x' }\n";

/** Commits `files`, and expects what `prettier --write` gives in a copy of the tree. */
function expectAsCommandLine(repo, files) {
  const copy = repo.stage(files).at("../copy");
  fs.cpSync(repo.root, copy.root, { recursive: true });
  succeed(copy.run([process.execPath, CLI, "--write", "--ignore-unknown", ...Object.keys(files)]));
  repo.commit();
  for (const file of Object.keys(files)) expect(repo.committed(file), file).toBe(copy.disk(file));
  expect(Object.keys(files).some((file) => repo.committed(file) !== files[file])).toBe(true);
  expect(repo.isClean()).toBe(true);
}

test("every language comes out as from the command line", () => {
  expectAsCommandLine(repository(), {
    "a.jsx": "<a   b='c'/>",
    "a.ts": "let a:number=1",
    "a.css": "a{b:c}",
    "a.scss": "a{b{c:d}}",
    "a.less": "@a:1;",
    "a.json": '{"a":[1,\n2]}',
    "package.json": '{"name":"a","files":["b"]}',
    "a.yml": "a:   [b,c]",
    "a.md": "* a\n\n```js\nlet a=1\n```",
    "a.html": "<p>a<script>let a=1</script>",
    "a.vue": "<template><p   a/></template>",
    "a.graphql": "{a,b}",
    "a.hbs": "<p   a='b'></p>",
    "bom.js": `\ufeff${UNTIDY}`,
    "empty.js": "",
    script: "#!/usr/bin/env node\nlet a=1",
    "unknown.xyz": "a   b",
  });
});

test("nested configs, overrides, package.json, .editorconfig, ignore files and pragmas count", () => {
  const repo = repository({
    ".prettierrc": "semi: false\noverrides:\n  - files: wide/*.js\n    options: {tabWidth: 8}\n",
    ".editorconfig": "[tabs/**]\nindent_style = tab\n",
    ".prettierignore": "ignored/\n",
    ".gitignore": "forced.js\n",
    "pkg/package.json": '{"prettier":{"singleQuote":true}}',
    "toml/.prettierrc.toml": "tabWidth = 3",
    "js/prettier.config.mjs":
      "export default { overrides: [{ files: 'a.js', options: { tabWidth: 5 } }] };",
    "pragma/.prettierrc.json": '{"requirePragma":true}',
    "odd/.prettierrc": '{"overrides":[{"files":"*.xyz","options":{"parser":"json"}}]}',
  });
  const names = ["wide", "tabs", "ignored", "pkg", "toml", "js", "pragma", "deep/er"].map(
    (name) => `${name}/a.js`,
  );
  expectAsCommandLine(repo, {
    ...Object.fromEntries([...names, "forced.js"].map((name) => [name, QUOTES])),
    "pragma/b.js": `/** @format */\n${QUOTES}`,
    "odd/a.xyz": "[1,2]",
  });
  expect(repo.committed("ignored/a.js")).toBe(QUOTES);
  expect(repo.committed("js/a.js")).toBe('if (a) {\n     b = "x";\n}\n');
});

test("shared configs work, from a package and from a file", () => {
  const repo = repository({
    ".gitignore": "node_modules\n",
    "package.json": '{"prettier":"shared"}',
    "base.json": '{"tabWidth":6}',
    "sub/.prettierrc": '"../base.json"\n',
  }).write({ "node_modules/shared/index.js": "module.exports = { singleQuote: true };" });
  expectAsCommandLine(repo, { "a.js": QUOTES, "sub/a.js": QUOTES });
  expect(repo.committed("a.js")).toContain("'x'");
});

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
