import { expect, test } from "vitest";
import { repository, UNTIDY } from "../support/repository.js";
import { expectAsCommandLine } from "./prettier.support.js";

const QUOTES = "if (a) { b = 'x' }\n";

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
