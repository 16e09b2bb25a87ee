// init, for a team that has a hook already.
import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { repository, succeed, TIDY, TIDYHOOK, UNTIDY } from "../support/repository.js";

const json = JSON.stringify;
const inPlace = (options) => ({ ...options, "in-place": true });
const run = (...words) => inPlace({ run: words, timeout: "30m" });

function translated(files, ...flags) {
  const repo = repository(files, { install: false });
  const { stdout } = succeed(repo.tidyhook("init", ...flags));
  return { repo, stdout, ...parse(repo.staged(".tidyhook.yml")) };
}

const fromLintStaged = (config, files) =>
  translated({ ".lintstagedrc.json": json(config), ...files });

test.each([
  ["npx prettier --write --ignore-unknown --cache", { prettier: {} }],
  ["eslint --fix --cache --cache-location .c --max-warnings 0", { eslint: { "on-warn": "fail" } }],
  ["black -l 100", { black: { args: ["-l", "100"] } }],
  ["shfmt -w -l -i 2", { shfmt: { args: ["-i", "2"] } }],
  ["ruff format", { "ruff-format": {} }],
  ["eslint", { "own-eslint": inPlace({ lint: ["eslint", "{files}"] }) }],
  ["prettier --check", { "own-prettier": inPlace({ lint: ["prettier", "--check", "{files}"] }) }],
  ["eslint --fix src", { "own-eslint": inPlace({ fix: ["eslint", "--fix", "src", "{files}"] }) }],
  [
    "biome check --write --staged",
    { "own-biome": inPlace({ fix: ["biome", "check", "--write", "--staged", "{files}"] }) },
  ],
  ["npm run sort --", { sort: inPlace({ fix: ["npm", "run", "sort", "--", "{files}"] }) }],
])("lint-staged's %j", (command, expected) => {
  const [[name, options]] = Object.entries(expected);
  expect(fromLintStaged({ "*.x": [command, "git add"] }).tools).toEqual({
    [name]: { include: ["*.x"], ...options },
  });
});

test("the order of commands holds, and no other tool is turned on", () => {
  const { tools, stdout } = fromLintStaged(
    { "*.md": "prettier --write", "*.js": ["eslint --fix", "prettier --write"] },
    { ".perltidyrc": "", "go.mod": "" },
  );
  expect(Object.entries(tools)).toEqual([
    ["eslint", { include: ["*.js"] }],
    ["prettier", { include: ["*.md", "*.js"] }],
    ["perltidy", false],
  ]);
  expect(stdout).toMatch(/Not turned on.*perltidy, gofmt/);
});

test("a preset before an unknown fixer keeps its place, and each runs once", () => {
  const mark = `sh -c 'echo >>"$HOME/runs"; sed -i "s/;$/ ;/" "$@"' sh`;
  const { repo } = fromLintStaged(
    { "*.js": ["prettier --write", mark] },
    { ".gitignore": "node_modules\n" },
  );
  repo
    .install("prettier", { from: "." })
    .stage(Object.fromEntries(Array.from({ length: 16 }, (_, i) => [`${i}.js`, UNTIDY])));
  repo.commit();
  expect([repo.committed("0.js"), repo.disk("../home/runs")]).toEqual(["const a = 1 ;\n", "\n"]);
});

test("what cannot be translated is named with the reason, and the config is not called translated", () => {
  const { stdout } = fromLintStaged({
    "*.js": "prettier -w",
    "*.sql": "cat | sqlfmt",
    "*.png": "imagemin",
  });
  expect(stdout).toMatch(/cat \| sqlfmt: it needs a shell.*Nearest: .*\n.*imagemin.*binary/);
  expect(stdout).not.toContain("translated");
});

test("a script is loaded after a word of warning, and its functions are tried", () => {
  const files = {
    "lint-staged.config.mjs": `export default {
      "*.ts": [() => "tsc --noEmit", (names) => "prettier --write " + names.map((name) => JSON.stringify(name)).join(" ")],
      "*.js": (names) => (names.length > 10 ? "eslint ." : "eslint " + names.join(" ")),
      "*.css": () => "npm run format",
    };`,
  };
  const { tools, stdout } = translated(files);
  expect(tools).toEqual({
    tsc: { include: ["*.ts"], ...run("tsc", "--noEmit") },
    prettier: { include: ["*.ts"] },
    format: inPlace({ include: ["*.css"], fix: ["sh", "-c", "npm run format"] }),
  });
  expect(stdout).toContain('"*.js": the function does more');
  expect(repository(files, { install: false }).tidyhook("init", "--dry-run").stdout).toMatch(
    /^tidyhook: loading .* runs the project's code/,
  );
});

test("each file goes by the nearest config, and by lint-staged's globs", () => {
  const { repo } = fromLintStaged(
    { "!(data.txt)": "sed -i s/a/top/" },
    { "web/.lintstagedrc.yml": '\ufeff"src/*.txt":\r\n  - sed -i "s/a/web/"\r\n' },
  );
  const names = ["a.txt", "d/data.txt", "web/src/a.txt", "web/a.txt"];
  repo.git("commit", "-qnm", "Switch");
  repo.stage(Object.fromEntries(names.map((name) => [name, "a\n"]))).commit();
  expect(names.map((name) => repo.committed(name))).toEqual(["top\n", "a\n", "web\n", "a\n"]);
});

test("lefthook's commands and jobs", () => {
  const config = {
    "pre-commit": {
      commands: {
        types: { run: "tsc && knip", glob: "src/*.ts", priority: 2 },
        format: {
          run: "prettier --write {staged_files}",
          glob: "*.js",
          exclude: ["gen/*"],
          stage_fixed: true,
          root: "web/",
          priority: 1,
        },
        all: { run: "lint {all_files}" },
      },
    },
    "commit-msg": { jobs: [{ name: "message", run: "commitlint --edit {1}", env: { A: 1 } }] },
    "pre-push": {
      jobs: [
        {
          glob: "*.go",
          group: { jobs: [{ name: "vet", run: 'test -z "$(gofmt -l {push_files})"' }] },
        },
      ],
    },
  };
  const { tools, stdout } = translated({ "lefthook.yml": json(config), "web/a": "" });
  expect(tools).toEqual({
    prettier: { include: ["*.js"], exclude: ["gen/**/*"], cwd: "web" },
    types: { include: ["src/**/*.ts"], ...run("sh", "-c", "tsc && knip") },
    "own-message": {
      ...run("commitlint", "--edit", "{args}"),
      hook: "commit-msg",
      env: { A: "1" },
    },
    vet: inPlace({
      include: ["*.go"],
      lint: ["sh", "-c", 'test -z "$(gofmt -l "$@")"', "sh", "{files}"],
      hook: "pre-push",
    }),
  });
  expect(stdout).toContain("pre-commit all: it takes its files from {all_files}");
});

test("the pre-commit framework's hooks", () => {
  const local = {
    id: "types",
    entry: "mypy",
    language: "system",
    types: ["python"],
    files: "^src/",
  };
  const repos = [
    {
      repo: "a",
      hooks: [
        { id: "check-json" },
        { id: "check-toml" },
        { id: "check-added-large-files", args: ["--maxkb=100"] },
        { id: "debug-statements" },
      ],
    },
    {
      repo: "b",
      rev: "v1",
      hooks: [
        { id: "ruff", args: ["--fix"] },
        { id: "black", args: ["-l", "100"], exclude: "_pb2\\.pyi?$" },
      ],
    },
    { repo: "local", hooks: [local] },
  ];
  const { tools, exclude, stdout } = translated({
    ".pre-commit-config.yaml": json({ exclude: "^(docs|gen)/", repos }),
  });
  expect(exclude).toEqual(["/docs/", "/gen/"]);
  expect(tools).toEqual({
    syntax: { include: ["*.json", "*.toml"] },
    "large-files": { "max-size": "100KiB" },
    ruff: { include: ["*.py", "*.pyi"] },
    black: { include: ["*.py", "*.pyi"], exclude: ["*_pb2.pyi", "*_pb2.py"], args: ["-l", "100"] },
    types: inPlace({ include: ["/src/**/*.py"], lint: ["mypy", "{files}"] }),
  });
  expect(stdout).toContain("Left out: debug-statements");
});

test.each([
  [
    "precious.toml",
    '[commands.perltidy]\ncmd = ["perltidy", "--profile=$PRECIOUS_ROOT/xt/rc"]\n[commands.other]\ncmd = "x"\n',
  ],
  ["tidyall.ini", "[PerlTidy]\nargv = --profile=$ROOT/xt/rc\n[other]\n"],
  [
    ".overcommit.yml",
    "PreCommit:\n  PerlTidy: { flags: [--profile, xt/rc] }\n  other: { enabled: true }\n",
  ],
])("the profile that %s names is used, and the rest is named", (name, text) => {
  const { tools, stdout } = translated({ [name]: text, "xt/rc": "" });
  expect([tools, stdout]).toEqual([
    { perltidy: { args: ["--profile=xt/rc"] } },
    expect.stringContaining("Left out: other"),
  ]);
});

test("the other commands of husky's and simple-git-hooks' hooks", () => {
  const manifest = {
    scripts: { staged: "lint-staged -q" },
    "lint-staged": { "*.js": "prettier -w" },
    "simple-git-hooks": { "post-merge": "npm ci" },
  };
  const { tools } = translated({
    "package.json": json(manifest),
    ".husky/pre-commit":
      '#!/bin/sh\n. "$(dirname "$0")/_/husky.sh"\n\nnpm run staged && npm test\n',
    ".husky/commit-msg": 'npx --no -- commitlint --edit "$1"\n',
    ".husky/pre-push": 'if [ -n "$CI" ]; then\n  make "$1"\nfi\n',
  });
  expect(tools).toEqual({
    prettier: { include: ["*.js"] },
    ci: { ...run("npm", "ci"), hook: "post-merge" },
    test: run("npm", "test"),
    commitlint: {
      ...run("npx", "--no", "--", "commitlint", "--edit", "{args}"),
      hook: "commit-msg",
    },
    "pre-push": { ...run("sh", "-ec", 'if [ -n "$CI" ]; then\n  make "$1"\nfi'), hook: "pre-push" },
  });
});

test("beside an active husky it gives the steps, after which a teammate's install works too", () => {
  const manifest = {
    scripts: { prepare: "husky && make" },
    "lint-staged": { "*.js": "prettier -w" },
    devDependencies: { husky: "9" },
  };
  const repo = repository(
    { "package.json": json(manifest), ".husky/pre-commit": "npx lint-staged\n" },
    { install: false },
  ).install("husky");
  succeed(repo.run(["node_modules/.bin/husky"]));
  const { status, stdout, stderr } = repo.tidyhook("init");
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining("Add `npx --no-install tidyhook pre-commit` to .husky/pre-commit"),
  ]);
  expect(stdout.match(/(?<=^ +\d\. ).*/gm)).toEqual([
    'In package.json, set the script "prepare": "make && tidyhook install"',
    'In package.json, remove the key "lint-staged".',
    "Run: git rm .husky/pre-commit",
    "Run: npm uninstall husky",
    "Run: tidyhook install",
  ]);
  repo.git("rm", "-q", ".husky/pre-commit");
  succeed(repo.stage({ "package.json": "{}\n" }).tidyhook("install"));
  repo.stage({ "a.js": UNTIDY }).commit();
  expect([repo.committed("a.js"), repo.exists(".husky/_/pre-commit")]).toEqual([TIDY, true]);
});

test("where husky calls tidyhook already, nothing is installed", () => {
  const repo = repository(
    { ".prettierrc": "", ".husky/pre-commit": `node ${TIDYHOOK} pre-commit\n` },
    { install: false },
  ).install("husky");
  succeed(repo.run(["node_modules/.bin/husky"]));
  expect([
    repo.tidyhook("init").status,
    repo.tidyhook("doctor").status,
    repo.exists(".git/hooks/pre-commit"),
  ]).toEqual([0, 0, false]);
});

test("the hooks of a manager that is gone are moved aside, and those of one that is there are not", () => {
  const theirs = "#!/bin/sh\ncall_lefthook run\n";
  const repo = repository({ ".prettierrc": "", "lefthook.yml": "" }, { install: false });
  repo.write({ ".git/hooks/pre-commit": theirs, ".git/hooks/prepare-commit-msg": theirs });
  expect(repo.tidyhook("install").status).toBe(2);
  fs.rmSync(repo.path("lefthook.yml"));
  succeed(repo.tidyhook("install"));
  succeed(repo.tidyhook("install"));
  repo.stage({ "a.js": UNTIDY }).commit();
  expect([repo.committed("a.js"), repo.disk(".git/hooks/pre-commit.replaced")]).toEqual([
    TIDY,
    theirs,
  ]);
});

test("a lint-staged config that no hook calls is not turned on", () => {
  const files = { ".husky/pre-commit": "./check.sh\n", "check.sh": "#!/bin/sh\nexit 0\n" };
  const idle = fromLintStaged({ "*.js": "prettier --write" }, files);
  expect(Object.keys(idle.tools)).toHaveLength(1);
  expect(idle.tools).not.toHaveProperty("prettier");
  expect(idle.stdout).toContain("no hook calls lint-staged");
  const called = { ...files, "check.sh": "#!/bin/sh\nnpx lint-staged\n" };
  expect(fromLintStaged({ "*.js": "prettier --write" }, called).tools).toHaveProperty("prettier");
});

test("the config is written as the project's prettier would have it", () => {
  const { repo } = fromLintStaged(
    { "*.js": "prettier --write" },
    { ".prettierrc": "{ singleQuote: true, tabWidth: 4 }\n" },
  );
  expect(repo.staged(".tidyhook.yml")).toBe("tools:\n    prettier:\n        include: ['*.js']\n");
});
