// init, for a team that has a hook already.
import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { repository, succeed, TIDY, TIDYHOOK, UNTIDY } from "../support/repository.js";
import { json, lint, staging, translated, fromLintStaged } from "./translate.support.js";

const run = (...words) => ({ run: words, timeout: "30m" });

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
  expect({ committed: repo.committed("0.js"), onDisk: repo.disk("../home/runs") }).toEqual({
    committed: "const a = 1 ;\n",
    onDisk: "\n",
  });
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
    "eslint-function": expect.objectContaining({ include: ["*.js"] }),
    prettier: { include: ["*.ts"] },
    format: staging({ include: ["*.css"], ...run("npm", "run", "format") }),
  });
  expect(stdout).toContain('The function for "*.js" is still called');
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

test("a job of lefthook that calls git add commits what the jobs before it have changed", () => {
  const jobs = [{ name: "tidy", run: "sh tidy.sh" }, { run: "git add ." }];
  const withJobs = (parallel) =>
    translated({
      "lefthook.yml": json({ "pre-commit": { parallel, jobs } }),
      "tidy.sh": "echo tidy >a\n",
    });
  const { repo } = withJobs(false);
  succeed(repo.stage({ a: "untidy\n" }).commit());
  expect(repo.committed("a")).toBe("tidy\n");
  expect(withJobs(true).tools.tidy).toEqual(run("sh", "tidy.sh"));
});

test("a git add on its own line commits what an earlier line has built", () => {
  const { repo } = translated({
    ".husky/pre-commit": "cp source out/built\ntest -f source\ngit add out/*\n",
    source: "old\n",
    "out/built": "old\n",
  });
  succeed(repo.stage({ source: "new\n" }).commit());
  expect(repo.committed("out/built")).toBe("new\n");
});

test.skipIf(process.platform === "win32").each([
  ["^8.0.0", 0o644, true],
  ["^8.0.0", 0o755, false],
  ["^9.0.0", 0o644, false],
])("whether a hook of husky %s with mode %i is said not to have run", (husky, mode, expected) => {
  const files = {
    "package.json": json({ devDependencies: { husky } }),
    ".husky/pre-commit": "check\n",
  };
  const repo = repository(files, { install: false });
  fs.chmodSync(`${repo.root}/.husky/pre-commit`, mode);
  expect(succeed(repo.tidyhook("init")).stdout.includes("is not executable")).toBe(expected);
});

test("lefthook's commands and jobs", () => {
  const config = {
    "pre-commit": {
      commands: {
        types: { run: "tsc && knip", glob: "src/*.ts", priority: 2 },
        format: {
          run: "prettier --write {staged_files}",
          glob: "*.js",
          exclude: ["web/gen/*"],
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
    prettier: { include: ["*.js"], "exclude-regex": ["^web/gen/.*$"], cwd: "web" },
    types: { include: ["src/**/*.ts"], ...run("sh", "-c", "tsc && knip") },
    message: {
      ...run("commitlint", "--edit", "{args}"),
      hook: "commit-msg",
      env: { A: "1" },
    },
    vet: {
      include: ["*.go"],
      ...lint("sh", "-c", 'test -z "$(gofmt -l "$@")"', "sh"),
      hook: "pre-push",
    },
  });
  expect(stdout).toContain("pre-commit all: it takes its files from {all_files}");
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
    test: staging(run("npm", "test")),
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
  expect({ status, stderr }).toEqual({
    status: 2,
    stderr: expect.stringContaining(
      "Add `npx --no-install tidyhook pre-commit` to .husky/pre-commit",
    ),
  });
  expect(stdout.match(/(?<=^ +\d\. ).*/gm)).toEqual([
    'In package.json, set the script "prepare": "make && (tidyhook install || exit 0)"',
    'In package.json, remove the key "lint-staged".',
    "Run: git rm .husky/pre-commit",
    "Run: npm uninstall husky",
    "Run: tidyhook install",
  ]);
  repo.git("rm", "-q", ".husky/pre-commit");
  succeed(repo.stage({ "package.json": "{}\n" }).tidyhook("install"));
  repo.stage({ "a.js": UNTIDY }).commit();
  expect({
    committed: repo.committed("a.js"),
    ".husky/_/pre-commit exists": repo.exists(".husky/_/pre-commit"),
  }).toEqual({ committed: TIDY, ".husky/_/pre-commit exists": true });
});

test("where husky calls tidyhook already, nothing is installed", () => {
  const repo = repository(
    { ".prettierrc": "", ".husky/pre-commit": `node ${TIDYHOOK} pre-commit\n` },
    { install: false },
  ).install("husky");
  succeed(repo.run(["node_modules/.bin/husky"]));
  expect({
    "init status": repo.tidyhook("init").status,
    "doctor status": repo.tidyhook("doctor").status,
    ".git/hooks/pre-commit exists": repo.exists(".git/hooks/pre-commit"),
  }).toEqual({ "init status": 0, "doctor status": 0, ".git/hooks/pre-commit exists": false });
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
  expect({
    committed: repo.committed("a.js"),
    onDisk: repo.disk(".git/hooks/pre-commit.replaced"),
  }).toEqual({ committed: TIDY, onDisk: theirs });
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

test("a function that picks among the names is called on each commit", () => {
  const config = `module.exports = { "*.txt": ["cat", (names) =>
    "sed -i s/a/b/ " + names.filter((name) => name.includes("/src/")).map((name) => JSON.stringify(name)).join(" ")] };`;
  const { repo, stdout, tools } = translated({ ".lintstagedrc.cjs": config });
  expect(tools["sed-function"].lint).toEqual([
    "lint-staged-function",
    "--index=1",
    ".lintstagedrc.cjs",
    "*.txt",
    "{files}",
  ]);
  repo.stage({ "src/(x) $y.txt": "a\n", "z.txt": "a\n" }).commit();
  expect({
    "src/(x) $y.txt committed": repo.committed("src/(x) $y.txt"),
    "z.txt committed": repo.committed("z.txt"),
  }).toEqual({ "src/(x) $y.txt committed": "b\n", "z.txt committed": "a\n" });
  expect(stdout).not.toContain("git rm");

  succeed(
    repo.stage({ ".lintstagedrc.cjs": "module.exports = {};", "z.txt": "" }).tidyhook("trust"),
  );
  expect(repo.tryCommit().output).toContain('it has no function for "*.txt"');
});

test("the installed husky tells whether the key of husky 4 ran", () => {
  const manifest = { husky: { hooks: { "commit-msg": "false" } } };
  const files = { "package.json": json(manifest), ".husky/pre-commit": "make\n" };
  const repo = repository(files, { install: false }).install("husky");
  expect(repo.tidyhook("init").stdout).toContain("husky 9 ignores");
  expect(Object.keys(parse(repo.staged(".tidyhook.yml")).tools)).toEqual(["make"]);
});

test("if none of the old config ran, the tools are guessed", () => {
  const { tools, stdout } = fromLintStaged(
    { "*.js": "false" },
    { ".husky/pre-commit": "# npx lint-staged\n" },
  );
  expect(Object.keys(tools)).toEqual(["prettier", "conflict-markers", "file-names"]);
  expect(stdout).toMatch(/Left out of .husky\/pre-commit: .*commented out/s);
});

test("a command that changes directory still finds its files", () => {
  const { repo } = fromLintStaged({ "*.txt": `sh -c 'cd web && sed -i s/a/b/ "$@"' sh` });
  repo.stage({ "web/a.txt": "a\n" }).commit();
  expect(repo.committed("web/a.txt")).toBe("b\n");
});

test.each([
  ["pnpm --filter site exec lint-staged", undefined],
  ["(cd web && npx --no -- lint-staged -q) || exit 1", undefined],
  ["cd web\nyarn staged", undefined],
  ["npm -w web run staged -- --diff-filter A", "lint-staged's --diff-filter A"],
  ['cd web\nif [ -z "$CI" ]; then\n  npx lint-staged\nfi', "the shell code around lint-staged"],
  ["yarn --cwd web lint-staged\n.git/hooks/pre-commit", "it would call tidyhook"],
])("the hook %j, in the directory that `prepare` names", (hook, leftOut) => {
  const web = {
    name: "site",
    scripts: { staged: "lint-staged" },
    "lint-staged": { "*.js": "prettier -w" },
  };
  const { tools, stdout } = translated({
    "package.json": json({ scripts: { prepare: "husky .config/husky" } }),
    ".config/husky/pre-commit": `${hook}\n`,
    "web/package.json": json(web),
  });
  expect(tools.prettier).toEqual({ include: ["*.js"], cwd: "web" });
  expect(json(tools)).not.toMatch(/staged|hooks/);
  expect(stdout.includes("Left out")).toBe(!!leftOut);
  expect(stdout).toContain(leftOut ?? "git rm .config/husky/pre-commit");
});

test("every key of lefthook's that is not translated is named", () => {
  const job = { run: "true", skip: ["merge-commit"], novel: 1 };
  const config = { rc: "x", "pre-commit": { later: 1, commands: { job } }, fixer: { jobs: [job] } };
  const { stdout } = translated({ "lefthook.yml": json(config), "lefthook-local.yml": "" });
  expect(stdout.match(/(?<=Left out: )[^:]*/g)).toEqual([
    "lefthook-local.yml",
    "the `rc` of lefthook.yml",
    "the `later` of pre-commit",
    "the `novel` of pre-commit job",
    "the `skip` of pre-commit job",
    "fixer",
  ]);
});

test("Vite+'s hook, and why a tool runs in place", () => {
  const { repo, tools, stdout } = translated({
    "package.json": json({ scripts: { prepare: "vp config" } }),
    ".vite-hooks/pre-commit": "vp staged\n",
    "vite.config.ts": 'export default { staged: { "*": "docker exec app fmt" } };',
  });
  expect(Object.keys(tools)).toEqual(["docker"]);
  expect(repo.staged(".tidyhook.yml")).toContain("in-place: true # docker works on");
  expect(stdout).toContain('"vp config --no-hooks && (tidyhook install || exit 0)"');
});

test("a script stays whole, but for husky's own line", () => {
  const setup = '. "$(dirname -- "$0")/_/husky.sh"';
  const hook = `if true; then\n  ${setup}\nfi\ncat >list <<END\n# a\n\nEND\ngit add list\n`;
  const { repo } = translated({ ".husky/pre-commit": hook });
  repo.commit();
  expect(repo.committed("list")).toBe("# a\n\n");
});

test("a tracked hook in core.hooksPath goes on running after the steps", () => {
  const repo = repository(
    { ".githooks/pre-commit": "#!/bin/sh\n! grep BAD a.txt\n" },
    { install: false },
  );
  repo.git("config", "core.hooksPath", ".githooks");
  expect(repo.tidyhook("init").stdout.match(/(?<=^ +\d\. ).*/gm)).toEqual([
    "Run, in every clone: git config --unset core.hooksPath",
    "Run: tidyhook install",
  ]);
  repo.git("config", "--unset", "core.hooksPath");
  succeed(repo.tidyhook("install"));
  expect(repo.stage({ "a.txt": "BAD\n" }).tryCommit().status).toBe(1);
  repo.stage({ "a.txt": "good\n" }).commit();
});

test("a hook's call of lefthook gives way to lefthook's jobs", () => {
  const { tools } = translated({
    ".husky/pre-commit": "npx lefthook run pre-commit\n",
    "lefthook.yml": json({ "pre-commit": { jobs: [{ run: "make" }] } }),
  });
  expect(tools).toEqual({ make: run("make") });
});

test("--dry-run says when a hook is in the way", () => {
  const repo = repository({ ".prettierrc": "" }, { install: false });
  repo.write({ ".git/hooks/pre-commit": "#!/bin/sh\n" });
  expect(repo.tidyhook("init", "--dry-run").stdout).toContain("would install no hook");
  expect(repo.tidyhook("init").status).toBe(2);
});

const packageWithHusky = (name, prepare = `cd .. && husky install ${name}/.husky`) => ({
  [`${name}/package.json`]: json({ scripts: { prepare }, devDependencies: { husky: "8.0.3" } }),
  [`${name}/.husky/pre-commit`]: `. "$(dirname "$0")/_/husky.sh"\necho ${name} >/dev/null\n`,
});

test.each([false, true])("at the top, init finds the hooks of a package; installed: %j", (isOn) => {
  const repo = repository(packageWithHusky("web"), { install: false });
  if (isOn) repo.git("config", "core.hooksPath", "web/.husky");
  succeed(repo.tidyhook("init", "--yes"));
  expect({
    tools: Object.values(parse(repo.staged(".tidyhook.yml")).tools).map(({ run }) => run.at(-1)),
    prepare: JSON.parse(repo.staged("web/package.json")).scripts.prepare,
  }).toEqual({ tools: ["echo web >/dev/null"], prepare: "tidyhook install || exit 0" });
  repo.commit();
});

test.each([
  [packageWithHusky("web"), true],
  [
    { "web/package.json": json({ husky: { hooks: {} }, devDependencies: { husky: "^4.3.8" } }) },
    true,
  ],
  [packageWithHusky("web", "husky install"), false],
  [packageWithHusky("examples/web"), false],
])("beside the hooks at the top, those of %j are named: %j", (files, isNamed) => {
  const repo = repository({ ".husky/pre-commit": "make\n", ...files }, { install: false });
  const { stdout } = repo.tidyhook("init", "--dry-run");
  expect(stdout.includes("the hooks that this package installs")).toBe(isNamed);
});
