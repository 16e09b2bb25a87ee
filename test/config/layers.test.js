import { describe, expect, test } from "vitest";
import { repository, repositoryWith, shell, succeed } from "../support/repository.js";

const yaml = (config) => JSON.stringify(config, null, 1);
const appending = (word) => ({ include: "*.txt", format: shell(`cat; echo ${word}`) });
const FAILS = { run: ["false"] };

describe("extends", () => {
  test("later layers win, the first layer's tools come first, and a shared base counts once", () => {
    const repo = repository({
      ".tidyhook.yml": yaml({
        extends: ["./c/one.yml", "./c/two.yml"],
        tools: { z: appending("z"), b: { exclude: "raw.txt" } },
      }),
      "c/base.yml": yaml({ exclude: "vendor/", tools: { a: appending("base"), off: FAILS } }),
      "c/one.yml": yaml({
        extends: "./base.yml",
        tools: { a: { format: appending("one").format }, off: false },
      }),
      "c/two.yml": yaml({ extends: "./base.yml", tools: { b: appending("two") } }),
    });
    repo
      .write({ "c/two.yml": "not: staged\n" })
      .stage({ "a.txt": "", "raw.txt": "", "vendor/a.txt": "" })
      .commit();
    expect(["a.txt", "raw.txt", "vendor/a.txt"].map((name) => repo.committed(name))).toEqual([
      "one\ntwo\nz\n",
      "one\nz\n",
      "",
    ]);
    expect(repo.tidyhook("list").stdout).toMatch(/ a +on +named in c\/base\.yml, c\/one\.yml;/);
  });

  test("a package's required tool holds, and its new command needs trust", () => {
    const style = (word) => ({
      "node_modules/@team/style/package.json": "{}",
      "node_modules/@team/style/tidyhook.yml": "extends: ./more.yml\n",
      "node_modules/@team/style/more.yml": yaml({
        tools: { a: { ...appending(word), required: true } },
      }),
    });
    const repo = repository(
      { ".tidyhook.yml": 'extends: "@team/style"\n' },
      { install: false },
    ).write(style("one"));
    succeed(repo.tidyhook("install"));
    repo.stage({ "a.txt": "" }).with({ SKIP: "a" }).commit();
    expect(repo.committed("a.txt")).toBe("one\n");
    expect(repo.write(style("two")).stage({ "b.txt": "" }).tryCommit().output).toContain(
      "tidyhook trust",
    );
    expect(
      repo.write({ ".tidyhook.local.yml": "tools: { a: false }\n" }).tidyhook("list").stderr,
    ).toContain("is required");
  });

  const chain = (length) =>
    Object.fromEntries(
      Array.from({ length }, (_, i) => [
        `${i}.yml`,
        i < length - 1 ? `extends: ./${i + 1}.yml\n` : "",
      ]),
    );

  test.each([
    ["./0.yml", { "0.yml": "\nextends: ./.tidyhook.yml\n" }, /0\.yml:2: extends makes a cycle/],
    ["./0.yml", { "0.yml": "tools:\n  prettier: { inclde: a }\n" }, /0\.yml:2: .*inclde/],
    ["./0.yml", chain(21), /19\.yml:1: .*more than 20 deep/],
    ["./gone.yml", {}, /\.tidyhook\.yml:1: .*no file gone\.yml/],
    ["../out.yml", {}, /outside the repository/],
    ["style", {}, /package style, which is not installed[^]*Install/],
    ["base.yml", { "base.yml": "" }, /write \.\/base\.yml/],
    ["https://example.com/a.yml", {}, /cannot be a URL/],
    ["@team/style", {}, /Put it in quotes/],
  ])("%s with %j is a set-up error", (name, files, message) => {
    const repo = repository(
      { ".tidyhook.yml": `extends: ${name}\n`, ...files },
      { install: false },
    );
    expect(repo.tidyhook("list")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test("20 deep is allowed", () => {
    succeed(
      repository(
        { ".tidyhook.yml": "extends: ./0.yml\n", ...chain(20) },
        { install: false },
      ).tidyhook("list"),
    );
  });
});

describe("packages", () => {
  const monorepo = (files) =>
    repository({
      ".tidyhook.yml": yaml({ packages: ["apps/*"], tools: { a: appending("top") } }),
      "apps/one/.tidyhook.yml": yaml({
        tools: { a: { include: "/src/" }, here: { run: shell('basename "$PWD" >>"$HOME/ran"') } },
      }),
      "apps/two/.tidyhook.yml": yaml({ exclude: "/raw/", tools: { b: appending('"${PWD##*/}"') } }),
      "apps/off/.tidyhook.yml": yaml({ tools: { a: false } }),
      "other/.tidyhook.yml": yaml({ tools: { a: false } }),
      ...files,
    });

  test("each holds for its own files, from its own directory", () => {
    const expected = {
      "raw/a.txt": "top\n",
      "other/a.txt": "top\n",
      "apps/one/a.txt": "",
      "apps/one/src/a.md": "top\n",
      "apps/two/a.txt": "top\ntwo\n",
      "apps/two/raw/a.txt": "",
      "apps/off/a.txt": "",
    };
    const repo = monorepo();
    repo.stage(Object.fromEntries(Object.keys(expected).map((name) => [name, ""]))).commit();
    expect(Object.keys(expected).map((name) => repo.committed(name))).toEqual(
      Object.values(expected),
    );
    expect(repo.disk("../home/ran")).toBe("one\n");
    expect(repo.tidyhook("doctor").stdout.match(/\S+ has no effect/g)).toEqual([
      "other/.tidyhook.yml has no effect",
    ]);
  });

  test("a commit reads and runs only those that it touches", () => {
    const repo = monorepo().seed({ "apps/bad/.tidyhook.yml": "tools: [\n" });
    repo.stage({ "apps/two/a.txt": "" }).commit();
    expect(repo.exists("../home/ran")).toBe(false);
    expect(repo.stage({ "apps/bad/a": "" }).tryCommit().output).toMatch(
      /apps\/bad\/\.tidyhook\.yml:\d/,
    );
  });

  test("the local config may adjust a package's tool", () => {
    const repo = monorepo().write({ ".tidyhook.local.yml": "tools: { here: { timeout: 5m } }\n" });
    repo.stage({ "a.txt": "" }).commit();
    expect(repo.committed("a.txt")).toBe("top\n");
  });
});

test("the personal config serves only a repository that has none", () => {
  const repo = repository({}, { install: false }).write({
    "../home/.config/tidyhook/config.yml": "extends: ./more.yml\n",
    "../home/.config/tidyhook/more.yml": "tools: { forbid: true }\n",
  });
  succeed(repo.tidyhook("install"));
  expect(repo.stage({ a: "NOCOMMIT\n" }).tryCommit().status).toBe(1);
  expect(repo.with({ XDG_CONFIG_HOME: repo.path("../tmp") }).tidyhook("pre-commit").status).toBe(0);
  repo.stage({ ".tidyhook.yml": "tools: { syntax: true }\n" }).commit();
});

describe("conditions", () => {
  test.each([
    [
      ["main", "release/*", "!release/old"],
      ["main", "release/1"],
    ],
    ["!main", ["release/1", "release/old", "topic/main", "--detach"]],
  ])("branches: %j", (branches, expected) => {
    const repo = repositoryWith({ x: { ...FAILS, branches } });
    const runsOn = (name) => (
      repo.git("checkout", "-q", ...(name === "--detach" ? [name] : ["-B", name])),
      repo.tidyhook("pre-commit").status === 1
    );
    expect(["main", "release/1", "release/old", "topic/main", "--detach"].filter(runsOn)).toEqual(
      expected,
    );
  });

  test("on pre-push, the branch is the one pushed to", () => {
    const repo = repositoryWith({ x: { ...FAILS, hook: "pre-push", branches: "live" } });
    repo.git("init", "-q", "--bare", "../remote.git");
    expect(
      ["main", "main:live"].map(
        (refs) => repo.run(["git", "push", "-q", "../remote.git", refs]).status,
      ),
    ).toEqual([0, 1]);
  });

  test.each([
    ["merge", "topic"],
    ["rebase", "topic"],
    ["cherry-pick", "topic"],
    ["revert", "HEAD~"],
  ])("skip-during: %s", (operation, target) => {
    const tools = Object.fromEntries(
      ["merge", "rebase", "cherry-pick", "revert"].map((name) => [
        name,
        { ...FAILS, "skip-during": name },
      ]),
    );
    const repo = repositoryWith(tools).with({ NO_TIDYHOOK: "1" });
    repo.git("checkout", "-qb", "topic");
    repo.seed({ a: "theirs\n" }).git("checkout", "-q", "main");
    repo.seed({ a: "one\n" }).seed({ a: "two\n" }).run(["git", operation, target]);
    expect(repo.tidyhook("list").stdout.match(/\S+ +skipped .*under way/g)).toEqual([
      expect.stringMatching(`^${operation} `),
    ]);
  });

  test("no-commit-to-branch refuses a commit, and not a check", () => {
    const repo = repository({
      ".tidyhook.yml": yaml({
        defaults: { branches: "topic" },
        tools: { "no-commit-to-branch": true },
      }),
    });
    expect({
      "commit status": repo.stage({ a: "" }).tryCommit().status,
      "check status": repo.tidyhook("check").status,
    }).toEqual({ "commit status": 1, "check status": 0 });
    repo.git("checkout", "-qb", "topic");
    repo.commit();
  });
});

test("a package that extends a layer from above does not start that layer's globs anew", () => {
  const repo = repository({
    ".tidyhook.yml": yaml({
      extends: "./base.yml",
      packages: "apps/*",
      tools: { forbid: { include: "apps/*/src/**" } },
    }),
    "base.yml": yaml({ tools: { whitespace: { include: "apps/*/src/**" } } }),
    "apps/web/.tidyhook.yml": yaml({ extends: ["../../.tidyhook.yml", "../../base.yml"] }),
  });
  expect(repo.stage({ "apps/web/src/a.txt": "NOCOMMIT\n" }).tryCommit().output).toContain("forbid");
  repo.stage({ "apps/web/src/a.txt": "a \n" }).commit();
  expect(repo.committed("apps/web/src/a.txt")).toBe("a\n");
});

test.each([
  [["apps/a/x"], "a\n"],
  [["x"], "top\n"],
  [["x", "apps/a/x"], "a\n"],
  [["apps/a/x", "apps/b/x"], "a\nb\n"],
  [["x", "apps/slow/x", "apps/lax/x"], "top\n"],
  [["x", "apps/own/x"], "own\ntop\n"],
])(
  "a run command that packages adjust runs once, unless their variables differ: %j",
  (paths, runs) => {
    const run = shell('echo "$WHO" >>"$HOME/runs"');
    const adjusting = (WHO, more) => yaml({ tools: { tests: { env: { WHO }, ...more } } });
    const repo = repository({
      ".tidyhook.yml": yaml({ packages: "apps/*", tools: { tests: { run, env: { WHO: "top" } } } }),
      "apps/a/.tidyhook.yml": adjusting("a"),
      "apps/b/.tidyhook.yml": adjusting("b"),
      "apps/slow/.tidyhook.yml": yaml({ tools: { tests: { timeout: "10m" } } }),
      "apps/lax/.tidyhook.yml": yaml({ tools: { tests: { "on-fail": "warn" } } }),
      "apps/own/.tidyhook.yml": adjusting("own", { run }),
    });
    repo.stage(Object.fromEntries(paths.map((path) => [path, ""]))).commit();
    expect(repo.disk("../home/runs").match(/.*\n/g).sort().join("")).toBe(runs);
  },
);

test("extends into a submodule names the submodule", () => {
  const repo = repository();
  const style = repo.at("../style");
  style.git("init", "-q");
  style.seed({ "base.yml": "{}\n" });
  repo.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", style.root, "style");
  expect(
    repo.stage({ ".tidyhook.yml": "extends: ./style/base.yml\n" }).tidyhook("list"),
  ).toMatchObject({
    status: 2,
    output: expect.stringMatching(/\.tidyhook\.yml:1: .*in the submodule style\n.*Copy the file/),
  });
});

test("a branch that looks like a number keeps its spelling", () => {
  const repo = repository({ ".tidyhook.yml": "tools:\n  forbid:\n    branches: 3.10\n" });
  repo.git("switch", "-qc", "3.10");
  expect(repo.stage({ a: "NOCOMMIT\n" }).tryCommit().status).toBe(1);
});

test("check says when a detached HEAD keeps a required tool from running", () => {
  const repo = repositoryWith({
    x: { ...FAILS, branches: "main", required: true },
    y: { ...FAILS, branches: "main" },
  });
  repo.git("switch", "-q", "--detach");
  const { status, output } = repo.tidyhook("check");
  expect({ status, named: output.match(/\w+ is required, but was skipped/g) }).toEqual({
    status: 0,
    named: ["x is required, but was skipped"],
  });
});

test("list shows the include that a config gives", () => {
  const { stdout } = repositoryWith({ prettier: { include: ["*.js", "!a.js"] } }).tidyhook("list");
  expect(stdout).toContain("(include: *.js, !a.js)");
});

test.each([
  ["fail", "warn"],
  ["warn", "fail"],
])(
  "a run command with on-fail: %s at the top and %s in a package stops a commit to both",
  (top, own) => {
    const repo = repository({
      ".tidyhook.yml": yaml({ packages: "a", tools: { tests: { ...FAILS, "on-fail": top } } }),
      "a/.tidyhook.yml": yaml({ tools: { tests: { "on-fail": own } } }),
    });
    expect(repo.stage({ x: "", "a/x": "" }).tryCommit().status).toBe(1);
  },
);
