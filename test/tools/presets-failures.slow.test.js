import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { PROJECT, repositoryWith, succeed } from "../support/repository.js";

import { PRESETS } from "../../lib/tools/presets/presets.ts";

const JS = { file: "a.js", broken: "let a;\nconst = ;\n" };
const PYTHON = { file: "a.py", broken: "x = 1\ndef f(:\n" };
const SHELL = { file: "a.sh", broken: "#!/bin/sh\necho )\n" };

/** Each `broken` has a syntax error on line 2. `packages` are the oldest and the newest version. */
const SAMPLES = {
  eslint: {
    ...JS,
    packages: ["eslint8", "eslint9"],
    settings: { "eslint.config.js": "module.exports = [{}];" },
  },
  biome: { ...JS, packages: ["biome-oldest", "@biomejs/biome"], settings: { "biome.json": "{}" } },
  oxfmt: { ...JS, packages: ["oxfmt-oldest", "oxfmt"] },
  oxlint: { ...JS, packages: ["oxlint-oldest", "oxlint"] },
  stylelint: {
    file: "a.css",
    broken: "a {}\nb {\n",
    packages: ["stylelint-oldest", "stylelint"],
    settings: { ".stylelintrc.json": '{ "rules": {} }' },
  },
  ruff: PYTHON,
  "ruff-format": PYTHON,
  isort: { file: "a.py" },
  black: PYTHON,
  flake8: PYTHON,
  gofmt: { file: "a.go", broken: "package a\nvar = 1\n" },
  rustfmt: { file: "a.rs", broken: "\nfn 1() {}\n" },
  "clang-format": { file: "a.c" },
  shfmt: SHELL,
  shellcheck: SHELL,
  // presets-of-languages.test.js has the syntax errors of these.
  terraform: { file: "a.tf" },
  goimports: { file: "a.go" },
  taplo: { file: "a.toml" },
  stylua: { file: "a.lua" },
  buf: { file: "a.proto" },
  dprint: { file: "a.json", settings: { "dprint.json": "{}" } },
  "sort-package-json": { file: "a/package.json" },
  rubocop: { file: "a.rb" },
  markdownlint: { file: "a.md" },
  sqlfluff: { file: "a.sql" },
  tsc: { file: "a.ts", settings: { "tsconfig.json": "{}" } },
  mypy: { file: "a.py" },
  codespell: { file: "a.txt" },
  yamllint: { file: "a.yml" },
  "golangci-lint": { file: "a.go", settings: { "go.mod": "module a\n" } },
  clippy: { file: "a.rs", settings: { "Cargo.toml": '[package]\nname = "a"\n' } },
};

const withProgram = (name) => testWith(name.startsWith("ruff") ? "ruff" : name);
/** Directories with other versions of the programs that are not from npm. */
const OTHER_VERSIONS = process.env.TEST_OTHER_VERSIONS?.split(":") ?? [];

function expectSyntaxError(repo, { file, broken }) {
  const { status, stdout } = repo.stage({ [file]: broken }).tidyhook("check", "--staged", "--json");
  expect(JSON.parse(stdout).findings).toContainEqual(
    expect.objectContaining({ path: file, line: 2 }),
  );
  expect(status).toBe(1);
}

for (const { name, npmPackage, program: [program] = [name], oldestVersion } of PRESETS) {
  const sample = SAMPLES[name];
  const { file, broken, packages, settings } = sample;

  for (const alias of packages ?? [])
    test(`${name}: a syntax error has its file and line, with ${alias}`, () => {
      expectSyntaxError(
        repositoryWith({ [name]: {} }, settings).install(alias, { as: npmPackage }),
        sample,
      );
    });

  if (broken && !packages)
    withProgram(name)(`${name}: a syntax error has its file and line`, () => {
      const repo = repositoryWith({ [name]: {} });
      expectSyntaxError(repo, sample);
      for (const bin of OTHER_VERSIONS.filter((each) => fs.existsSync(`${each}/${program}`)))
        expectSyntaxError(repo.with({ PATH: `${bin}:${repo.env.PATH}` }), sample);
    });

  test(`${name}: a program that cannot start is a set-up error`, () => {
    const repo = repositoryWith({ [name]: { command: ["the-program"] } }, settings);
    const path = `${repo.top}/bin/the-program`;
    repo.stage({ [file]: "{}\n" });
    for (const [cause, text, mode] of [
      [/not installed/],
      [/could not be started/, "#!/bin/sh\n", 0o644],
      [/not installed/, "#!/no/such/interpreter\n", 0o755],
      [/No module named a/, "#!/bin/sh\necho No module named a >&2\nexit 1\n", 0o755],
    ]) {
      fs.rmSync(path, { force: true });
      if (text) fs.writeFileSync(path, text, { mode });
      expect(repo.tidyhook("pre-commit")).toMatchObject({
        status: 2,
        output: expect.stringMatching(cause),
      });
    }
  });

  test(`${name}: the manual has its oldest version`, () => {
    const manual = fs.readFileSync(`${PROJECT}/docs/configuration.md`, "utf8").split("\n");
    expect(manual.filter((line) => line.startsWith(`| \`${name}\` `)).join("\n")).toMatch(
      new RegExp(
        `^\\| \`${name}\` .*\\| ${oldestVersion === "0" ? "any" : oldestVersion} +\\|$`,
        "m",
      ),
    );
  });
}

test("doctor names a program that is too old", () => {
  const repo = repositoryWith({ shfmt: {} });
  const doctor = (version) => repo.standIn("shfmt", `echo v${version}`).tidyhook("doctor").output;
  expect(doctor("3.5.1")).toContain("is 3.5.1, but the oldest supported version is 3.6");
  expect(doctor("3.10.0")).not.toContain("oldest");
});

test.each(["oxlint-oldest", "oxlint"])("%s passes when it ignores all the files", (alias) => {
  const repo = repositoryWith(
    { oxlint: {} },
    { ".oxlintrc.json": '{ "ignorePatterns": ["a.js"] }' },
  );
  repo.install(alias, { as: "oxlint" }).stage({ "a.js": JS.broken }).commit();
});

testWith("shfmt")("shfmt formats scripts with any shell's shebang", () => {
  const shebangs = [
    "/bin/sh",
    "/usr/local/bin/bash",
    "/bin/dash",
    "/usr/bin/env -S bash -e",
    "/bin/ksh",
  ];
  const repo = repositoryWith({ shfmt: {} });
  repo
    .stage(Object.fromEntries(shebangs.map((line, i) => [`s${i}`, `#!${line}\necho   a\n`])))
    .commit();
  expect(shebangs.map((_, i) => repo.committed(`s${i}`))).toEqual(
    shebangs.map((line) => `#!${line}\necho a\n`),
  );
});

withProgram("ruff").each(["ruff", "ruff-format"])("%s takes notebooks", (name) => {
  const notebook = (...source) =>
    JSON.stringify({
      cells: [{ cell_type: "code", metadata: {}, outputs: [], execution_count: null, source }],
      metadata: {},
      nbformat: 4,
      nbformat_minor: 4,
    });
  const repo = repositoryWith({ [name]: {} });
  repo.stage({ "a.ipynb": notebook("import os\n", "x=1") }).commit();
  expect(repo.committed("a.ipynb")).not.toContain(name === "ruff" ? "import os" : "x=1");
  const { output } = repo.stage({ "a.ipynb": notebook("x = 1\n", "def f(:") }).tryCommit();
  expect(output).toMatch(/a\.ipynb .*cell 1, line 2/);
});

testWith("black", "clang-format").each([
  [
    "black",
    ["--config", "c/pyproject.toml"],
    "[tool.black]\nskip-string-normalization = true\n",
    "c/a.py",
    "x='a'\n",
    "x = 'a'\n",
  ],
  [
    "clang-format",
    ["--style=file:c/.clang-format"],
    "PointerAlignment: Left\n",
    "c/a.c",
    "int *a;\n",
    "int* a;\n",
  ],
  [
    "eslint",
    ["-c", "c/eslint.config.mjs"],
    'export default [{ files: ["c/*.js"], rules: { semi: 2 } }];',
    "c/a.js",
    "a()\n",
    "a();\n",
  ],
  ["prettier", ["--config=c/.prettierrc"], '{ "semi": false }\n', "c/a.js", "a( );\n", "a()\n"],
])(
  "%s finds the settings in args, for a file next to them",
  (name, args, text, file, untidy, tidy) => {
    const [settings] = /c\/.*/.exec(args.at(-1));
    const repo = repositoryWith({ [name]: { args } }, { [settings]: text });
    if (file.endsWith(".js")) repo.install(name, { from: "." });
    succeed(repo.stage({ [file]: untidy }).tidyhook("pre-commit"));
    expect(repo.staged(file)).toBe(tidy);
  },
);
