import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, succeed } from "../support/repository.js";
import { withPackage, expectSameAs, expectFinding, ESLINT } from "./presets.support.js";

test("eslint's syntax error is not hidden by lines: changed, and a bad config is a set-up error", () => {
  const repo = withPackage("eslint", "eslint", ESLINT, { lines: "changed" });
  repo.seed({ "a.js": "const = 1;\n" });
  expectFinding(repo, { "a.js": "const = 1;\n// more\n" }, /a\.js:1:7 +eslint +Parsing error/);
  expect(
    repo.stage({ "rules.mjs": "export default { nope: 2 }" }).tidyhook("pre-commit").status,
  ).toBe(2);
});

test("stylelint fixes and reports", () => {
  const repo = withPackage("stylelint", "stylelint", {
    ".stylelintrc.json": `{ "rules": { "color-hex-length": "short", "block-no-empty": true } }`,
    ".stylelintignore": "gen\n",
  });
  const text = "a { color: #ffffff; }\n";
  const files = { "[id].css": text, "gen/b.css": text };
  expectSameAs(repo, "stylelint --fix '**/*.css'", files, { changes: ["[id].css"] });
  expectFinding(repo, { "c.css": "\na {}\n" }, /c\.css:2:3 +stylelint .*\(block-no-empty\)/);
  expectFinding(repo, { "c.css": "a { color red; }\n" }, /c\.css:1:5 +stylelint .*CssSyntaxError/);
  repo.stage({ ".stylelintrc.json": '{ "rules": { "selector-max-id": 0 } }' });
  expectFinding(
    repo,
    { "c.css": "#a:not(.b)) { top: 0; }\n" },
    /c\.css:1:\d+ +stylelint +Cannot parse/,
  );
  repo.stage({ ".stylelintrc.json": '{ "rules": { "color-hex-length": "sohrt" } }' });
  expect(repo.tidyhook("check", "c.css")).toMatchObject({
    status: 2,
    output: expect.stringContaining('Invalid option value "sohrt"'),
  });
});

testWith("black")("black heeds its settings and excludes, and takes scripts", () => {
  const settings = "[tool.black]\nskip-string-normalization = true\nextend-exclude = '^/gen/'\n";
  const repo = repositoryWith({ black: {} }, { "pyproject.toml": settings });
  const text = "x=[ 'a' ]\n";
  const files = { "a.py": text, "gen/b.py": text, "bin/c": `#!/usr/bin/env python3\n${text}` };
  expectSameAs(repo, "black . bin/c", files, { changes: ["a.py", "bin/c"] });
  expectFinding(
    repo,
    { "d.py": "x = 1\ndef (\n", "e.py": text },
    /d\.py:2:\d+ +black +Cannot parse/,
  );
});

testWith("flake8")("flake8 heeds its settings and excludes", () => {
  const repo = repositoryWith(
    { flake8: {} },
    { ".flake8": "[flake8]\nexclude = gen\nignore = E225\n" },
  );
  expectSameAs(repo, "flake8", { "a.py": "x=1\n", "gen/b.py": "import os\n" }, { changes: [] });
  expectFinding(
    repo,
    { "c.py": "import os\n" },
    /c\.py:1:1 +flake8 +'os' imported but unused \(F401\)/,
  );
});

testWith("gofmt")("gofmt formats and reports", () => {
  const repo = repositoryWith({ gofmt: {} });
  expectSameAs(repo, "gofmt -w .", { "a.go": "package a\nvar x=1\n" }, { changes: ["a.go"] });
  expectFinding(repo, { "b.go": "package a\nvar = 1\n" }, /b\.go:2:5 +gofmt +expected/);
});

testWith("rustfmt")("rustfmt gets the package's edition, and formats no other module", () => {
  const repo = repositoryWith(
    { rustfmt: {} },
    {
      "Cargo.toml": '[workspace]\nmembers = ["a"]\npackage.edition = "2021"\n',
      "a/Cargo.toml": '[package]\nname = "a"\nedition.workspace = true\n',
      "old/Cargo.toml": '[package]\nname = "old"\n',
      "rustfmt.toml": "hard_tabs = true\n",
      "a/src/other.rs": "fn  other(){}\n",
    },
  );
  const files = {
    "a/src/lib.rs": "mod other;\nasync fn f(){g().await;}\n",
    "old/src/lib.rs": "fn f(){let async=1;}\n",
  };
  const command = "rustfmt --edition 2021 a/src/lib.rs && rustfmt old/src/lib.rs";
  expectSameAs(repo, command, files, { changes: Object.keys(files) });
  expectFinding(repo, { "a/src/b.rs": "\nfn 1() {}\n" }, /a\/src\/b\.rs:2:4 +rustfmt +expected/);
});

testWith("clang-format")("clang-format heeds the nearest settings", () => {
  const repo = repositoryWith(
    { "clang-format": {} },
    { ".clang-format": "IndentWidth: 8\n", "gen/.clang-format": "DisableFormat: true\n" },
  );
  const text = "int f(){int a;return a;}\n";
  expectSameAs(
    repo,
    "clang-format -i a.c gen/b.c",
    { "a.c": text, "gen/b.c": text },
    { changes: ["a.c"] },
  );
});

testWith("shfmt")("shfmt heeds .editorconfig, and takes scripts", () => {
  const settings = "[*]\nindent_style = space\nindent_size = 3\n[gen/**]\nignore = true\n";
  const repo = repositoryWith({ shfmt: {} }, { ".editorconfig": settings });
  const text = "#!/bin/sh\nif a;then\nb\nfi\n";
  const files = { "a.sh": text, "gen/b.sh": text, "bin/c": text, "d.e.sh": text };
  expectSameAs(repo, "shfmt -w .", files, { changes: ["a.sh", "bin/c", "d.e.sh"] });
  expectFinding(repo, { "f.sh": "a\nif b\n" }, /f\.sh:2:1 +shfmt /);
});

testWith("shellcheck")("shellcheck heeds .shellcheckrc, and follows source", () => {
  const repo = repositoryWith(
    { shellcheck: {} },
    { ".shellcheckrc": "disable=SC2006\n", "lib.sh": "#!/bin/sh\nexport name=a\n" },
  );
  const files = { "a.sh": '#!/bin/sh\n. ./lib.sh\necho "$name `date`"\n' };
  expectSameAs(repo, "shellcheck ./*.sh", files, { changes: [] });
  expectFinding(repo, { run: "#!/bin/bash\necho $1\n" }, /run:2:6 +shellcheck .*\(SC2086\)/);
});

test("a missing program gives its install hint, and only when it has a file", () => {
  const repo = repositoryWith({ biome: {} });
  const bare = repo.with({ PATH: "/usr/bin:/bin" });
  expect(bare.stage({ "a.txt": "a\n" }).tidyhook("pre-commit").status).toBe(0);
  expect(bare.stage({ "a.js": "a\n" }).tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(
      /biome is not installed[^]*npm install --save-dev @biomejs\/biome/,
    ),
  });
});

test("eslint starts once, and a finding that prettier has caused says so", () => {
  const config = `import fs from "node:fs"; fs.appendFileSync(process.env.HOME + "/starts", "x");
    export default [{ rules: { semi: [2, "never"], "no-undef": 2 } }];`;
  const repo = repositoryWith(
    { eslint: true, prettier: true },
    { "eslint.config.mjs": config },
  ).install("eslint", { from: "." });
  const { output } = repo.stage({ "a.js": "b( 1 );\n" }).tryCommit();
  expect(output).toMatch(/\(no-undef\)\n +a\.js.*\(semi\)\n +caused by prettier/);
  expect(repo.disk("../home/starts")).toBe("x");
});

test("eslint runs where it is installed, and fixes a problem that is suppressed", () => {
  const files = {
    "web/eslint.config.mjs": 'export default [{ rules: { "prefer-const": 2, "no-undef": 2 } }];',
    "web/a.js": "let a = 1;\nb(a);\n",
  };
  const repo = repositoryWith({ eslint: true }, files).install("eslint9", {
    as: "eslint",
    directory: "web",
  });
  succeed(repo.at("web").run(["node_modules/.bin/eslint", "--suppress-all", "."]));
  repo.git("add", "web/eslint-suppressions.json");
  repo.stage({ "web/a.js": "let a = 2;\nb(a);\n" }).commit();
  expect(repo.committed("web/a.js")).toBe("const a = 2;\nb(a);\n");
});

test("a preset that fixes and lints is called again only for what a later formatter changed", () => {
  const later = { include: "b.js", format: ["sed", "s/1/2/"] };
  const repo = repositoryWith({ oxlint: true, later }).install("oxlint");
  repo.stage({ "a.js": "a(1);\n", "b.js": "b(1);\n" });
  const calls = succeed(repo.tidyhook("pre-commit", "-v")).stderr.match(/^\+ oxlint.*/gm);
  expect(calls.map((call) => call.match(/\w\.js\b/g))).toEqual([["a.js", "b.js"], ["b.js"]]);
});

test("lines: changed drops no finding whose path is escaped or unknown", () => {
  const repo = withPackage("biome", "@biomejs/biome", { "biome.json": "{}" }, { lines: "changed" });
  expectFinding(repo, { "a,b.js": "debugger;\n" }, /a,b\.js:1:1/);
  const other = repositoryWith({ flake8: { lines: "changed" } }).standIn(
    "flake8",
    "echo 'where.py:1:1: E1 wrong'; exit 1",
  );
  expectFinding(other, { "a.py": "a\n" }, /where\.py:1:1/);
});

test("oxfmt's syntax error has its line", () => {
  expectFinding(
    withPackage("oxfmt", "oxfmt", {}),
    { "a.js": "\nlet = =\n" },
    /a\.js:2:7 +oxfmt +Unexpected token/,
  );
});

testWith("flake8")("flake8 does not lint a dot file that is not in the commit", () => {
  const repo = repositoryWith({ flake8: true }, { ".conf.py": "import os\n" });
  expect(repo.stage({ "a.py": "a = 1\n" }).commit().output).toBe("");
});

testWith("isort")("isort knows the project's own packages", () => {
  const repo = repositoryWith({ isort: true }, { "shop/__init__.py": "" });
  repo.stage({ "a.py": "import shop\nimport yaml\n" }).commit();
  expect(repo.committed("a.py")).toBe("import yaml\n\nimport shop\n");
});

test("biome starts without its launcher, unless that would start another program", () => {
  const repo = withPackage("biome", "@biomejs/biome", { "biome.json": "{}" });
  const run = (env) =>
    repo.with(env).stage({ "a.js": "export const a   = 1\n" }).tidyhook("pre-commit", "-v");
  expect(run({}).stderr).toMatch(/^\+ \S+@biomejs\/cli-[\w-]+\/biome'? check/m);
  expect(repo.staged("a.js")).toBe("export const a = 1;\n");
  repo.standIn("other", "echo another biome; exit 1");
  expect(run({ BIOME_BINARY: `${repo.top}/bin/other` }).stderr).toContain("another biome");
});
