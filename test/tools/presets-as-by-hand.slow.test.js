// Every preset against its real program, in the same three layouts.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith } from "../support/repository.js";

const json = JSON.stringify;
const esm = (value) => `export default ${json(value)};`;
const cjs = (value) => `module.exports = ${json(value)};`;
const each = (names, textOf) => Object.fromEntries(names.map((name) => [name, textOf]));

// In each row, `settings` gives the text of each settings file for variant 0 or 1, and the two
// variants treat `text` differently. `ignores` makes the program pass over gen/.
const quotes = (n) => ({ rules: { quotes: [2, n ? "double" : "single"], eqeqeq: n * 2 } });
const ESLINT = {
  tool: "eslint",
  ending: "js",
  text: "x = 'a' == \"b\";\n",
  byHand: "eslint --fix .",
};
const FLAT = {
  ...ESLINT,
  settings: {
    "eslint.config.mjs": (n) => esm([quotes(n)]),
    ...each(["eslint.config.js", "eslint.config.cjs"], (n) => cjs([quotes(n)])),
  },
  ignores: { "eslint.config.mjs": esm([quotes(1), { ignores: ["gen/"] }]) },
};
const styles = (n) => ({
  rules: { "color-hex-length": n ? "short" : "long", "block-no-empty": n ? true : null },
});
const rules = (n) =>
  json({
    rules: {
      "no-debugger": n ? "off" : "error",
      eqeqeq: n ? "error" : "off",
      "no-var": n ? "error" : "off",
    },
  });
const ini = (section, line) => (n) => `[${section}]\n${line(n)}\n`;
const ruff = (table) => ({
  "ruff.toml": table(""),
  ".ruff.toml": table(""),
  "pyproject.toml": table("tool.ruff."),
});
const RUFF = {
  program: "ruff",
  ending: "py",
  ignores: { "ruff.toml": 'exclude = ["gen"]\n[lint]\nselect = ["F"]\n' },
};

const ROWS = {
  "ESLint 8": {
    ...ESLINT,
    npm: ["eslint8", { as: "eslint" }],
    settings: {
      ...each([".eslintrc.json", ".eslintrc", ".eslintrc.yml", ".eslintrc.yaml"], (n) =>
        json(quotes(n)),
      ),
      ...each([".eslintrc.js", ".eslintrc.cjs"], (n) => cjs(quotes(n))),
      "package.json": (n) => json({ eslintConfig: quotes(n) }),
    },
    ignores: { ".eslintignore": "gen\n" },
    needsSettings: true,
  },
  "ESLint 9": { ...FLAT, npm: ["eslint9", { as: "eslint" }], needsSettings: true },
  "ESLint 10": { ...FLAT, npm: ["eslint", { from: "." }], needsSettings: true },
  biome: {
    npm: ["@biomejs/biome"],
    ending: "js",
    text: "if(a==b){c()}\n",
    byHand: "biome check --write --max-diagnostics=none .",
    settings: each(["biome.json", "biome.jsonc"], (n, isNested) =>
      json({ root: !isNested, formatter: { indentStyle: n ? "space" : "tab" } }),
    ),
    ignores: { "biome.json": json({ files: { includes: ["**/*.js", "!gen"] } }) },
    needsSettings: true,
  },
  oxfmt: {
    npm: ["oxfmt"],
    ending: "js",
    text: "a( 1 )\n",
    byHand: "oxfmt .",
    settings: each([".oxfmtrc.json", ".oxfmtrc.jsonc"], (n) => json({ semi: !n })),
    ignores: { ".prettierignore": "gen\n" },
  },
  oxlint: {
    npm: ["oxlint"],
    ending: "js",
    text: "var a = 1;\nexport const b = a == 2;\n",
    byHand: "oxlint --fix --quiet --format=unix .",
    settings: each([".oxlintrc.json", ".oxlintrc.jsonc"], rules),
    ignores: { ".eslintignore": "gen/**\n" },
  },
  stylelint: {
    npm: ["stylelint"],
    ending: "css",
    text: "a { color: #ffffff; top: #000; }\nb {}\n",
    byHand: "stylelint --fix --formatter=unix '**/*.css'",
    settings: {
      ...each(
        [
          ".stylelintrc",
          ".stylelintrc.json",
          ".stylelintrc.yaml",
          ".stylelintrc.yml",
          ".config/stylelintrc.json",
        ],
        (n) => json(styles(n)),
      ),
      ...each(
        [".stylelintrc.js", ".stylelintrc.cjs", "stylelint.config.js", "stylelint.config.cjs"],
        (n) => cjs(styles(n)),
      ),
      ...each([".stylelintrc.mjs", "stylelint.config.mjs"], (n) => esm(styles(n))),
      "package.json": (n) => json({ stylelint: styles(n) }),
    },
    ignores: { ".stylelintignore": "gen\n" },
    needsSettings: true,
  },
  ruff: {
    ...RUFF,
    text: "import os\nprint(a)\n",
    byHand: "ruff check --fix .",
    settings: ruff((at) => ini(`${at}lint`, (n) => `select = ["${n ? "F" : "E"}"]`)),
  },
  "ruff-format": {
    ...RUFF,
    text: "x=['a',\"b\"]\n",
    byHand: "ruff format -q .",
    settings: ruff((at) => ini(`${at}format`, (n) => `quote-style = "${n ? "single" : "double"}"`)),
  },
  isort: {
    ending: "py",
    text: "from os import sep, name\n",
    byHand: "isort -q .",
    settings: {
      ...each(
        [".isort.cfg", "setup.cfg", "tox.ini"],
        ini("isort", (n) => `force_single_line = ${!!n}`),
      ),
      "pyproject.toml": ini("tool.isort", (n) => `force_single_line = ${!!n}`),
    },
    ignores: { ".isort.cfg": "[isort]\nskip = gen\n" },
  },
  black: {
    ending: "py",
    text: "x=[ 'a' ]\n",
    byHand: "black -q .",
    settings: { "pyproject.toml": ini("tool.black", (n) => `skip-string-normalization = ${!!n}`) },
    ignores: { "pyproject.toml": "[tool.black]\nextend-exclude = '^/gen/'\n" },
  },
  flake8: {
    ending: "py",
    text: "import os\n",
    byHand: "flake8",
    settings: each(
      [".flake8", "setup.cfg", "tox.ini"],
      ini("flake8", (n) => `ignore = ${n ? "F401" : "E1"}`),
    ),
    ignores: { ".flake8": "[flake8]\nexclude = gen\n" },
  },
  gofmt: {
    ending: "go",
    text: "package a\nvar x=1\n",
    byHand: "gofmt -w .",
    settings: { "go.mod": () => "module a\n" },
  },
  rustfmt: {
    ending: "rs",
    text: "fn f(){g();}\n",
    byHand: "find . -name '*.rs' -exec rustfmt {} ';'",
    settings: each(["rustfmt.toml", ".rustfmt.toml"], (n) => `tab_spaces = ${2 + n}\n`),
  },
  "clang-format": {
    ending: "c",
    text: "int f(){int a;return a;}\n",
    byHand: "find . -name '*.c' -exec clang-format -i {} +",
    settings: each([".clang-format", "_clang-format"], (n) => `IndentWidth: ${4 + n}\n`),
    ignores: { "gen/.clang-format": "DisableFormat: true\n" },
  },
  shfmt: {
    ending: "sh",
    text: "if a;then\nb\nfi\n",
    byHand: "shfmt -w .",
    settings: { ".editorconfig": (n) => `[*]\nindent_style = space\nindent_size = ${2 + n}\n` },
    ignores: { ".editorconfig": "[gen/**]\nignore = true\n" },
  },
  shellcheck: {
    ending: "sh",
    text: "#!/bin/sh\necho $1\n",
    byHand: "find . -name '*.sh' -exec shellcheck -f gcc {} +",
    settings: each(
      [".shellcheckrc", "shellcheckrc"],
      (n) => `disable=${n ? "SC2006" : "SC2086"}\n`,
    ),
    ignores: { "gen/.shellcheckrc": "disable=all\n" },
  },
};

describe.each(Object.entries(ROWS))("%s", (name, row) => {
  const { tool = name, npm, program, ending, text, byHand, settings, ignores = {} } = row;
  const run = npm ? test : testWith(program ?? name);
  const [[firstName, textOf]] = Object.entries(settings);

  /** The commit has the files `stems`. By hand, the program runs in each of `directories`. */
  function expectAsByHand(config, stems, directories) {
    const names = stems.map((stem) => `${stem}.${ending}`);
    const repo = repositoryWith({ [tool]: true }, { ".gitignore": "node_modules\n", ...config });
    if (npm) repo.install(...npm);
    repo.stage(Object.fromEntries(names.map((file) => [file, text])));
    const copy = repo.at("../copy");
    fs.cpSync(repo.root, copy.root, { recursive: true, verbatimSymlinks: true });
    const faulted = directories.flatMap((directory) => {
      const { output } = copy
        .at(directory)
        .run(["sh", "-c", `PATH=${copy.root}/node_modules/.bin:$PATH; ${byHand}`]);
      return names.filter(
        (file) => file.startsWith(directory) && output.includes(file.split("/").at(-1)),
      );
    });

    const { findings } = JSON.parse(repo.tidyhook("fix", "--json", "--", ...names).stdout);
    const errors = findings.filter(({ severity }) => severity !== "warning");
    expect(new Set(errors.map(({ path, message }) => path ?? message))).toEqual(new Set(faulted));
    expect(names.map((file) => repo.disk(file))).toEqual(names.map((file) => copy.disk(file)));
    expect(
      faulted.length + names.filter((file) => repo.disk(file) !== text).length,
    ).toBeGreaterThan(0);
  }

  run("settings at the top, ignored files and odd names", () => {
    const odd = [
      "-dash",
      "a,b",
      "[id]",
      "two words",
      "é%20",
      "x:1",
      "(c){d}",
      "!not",
      "v1.2",
      "pkg/plain",
    ];
    expectAsByHand(
      { [firstName]: textOf(1), ...ignores },
      [...odd, "gen/skipped", "gen/v2.3"],
      [""],
    );
  });

  run("settings in packages only, under each of their names, and a file with none above it", () => {
    const packages = Object.keys(settings).map((_, i) => `p${i}/`);
    const config = Object.fromEntries(
      Object.entries(settings).map(([file, make], i) => [packages[i] + file, make(1)]),
    );
    const stems = [...packages.map((directory, i) => `${directory}src/in${i}`), "other/outside"];
    expectAsByHand(config, stems, row.needsSettings ? packages : [...packages, "other/"]);
  });

  run("settings at the top and in a package", () => {
    expectAsByHand(
      { [firstName]: textOf(0), [`pkg/${firstName}`]: textOf(1, true) },
      ["pkg/inner", "outer"],
      [""],
    );
  });
});
