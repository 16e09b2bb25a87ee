import fs from "node:fs";
import { expect, test } from "vitest";
import { settingsError } from "../support/in-process.js";
import { PROJECT, repository, repositoryWith, TIDY, UNTIDY } from "../support/repository.js";
import { SAVED_FORMS } from "../support/saved-forms.js";
import { fitsSchema } from "../support/schema.js";

const UPPER = { include: "*.txt", format: ["tr", "a-z", "A-Z"] };

const withConfig = (text, name = ".tidyhook.yml") =>
  repository({ ".prettierrc": "{}\n", [name]: text }, { install: false });

test.each([
  ["exlude: [a]", /:1: exlude is not known\nDid you mean "exclude"/],
  ["tools:\n  pretier: {}", /:2: tools\.pretier .*\nDid you mean "prettier"/],
  ["tools:\n  prettier:\n    on_fail: warn", /:3: tools\.prettier\.on_fail .*\n.*"on-fail"/],
  ["tools:\n  prettier:\n    hook:\n    - pre-psh", /:4: tools\.prettier\.hook .*\n.*"pre-push"/],
  ["tools:\n  x:\n    fromat: [cat]", /:3: tools\.x\.fromat .*\n.*"format"/],
  ["tools:\n  x:\n    lint: [a]\n    run: [b]", /:4: tools\.x\.run cannot stand beside lint/],
  ["tools:\n  x:\n    run: make test", /:3: tools\.x\.run must be a list of words/],
  ["tools:\n  black: yes", /:2: tools\.black must be true.*\nWrite `black: true`/],
  ["tools:\n  black: off", /:2: .*\nWrite `black: false`/],
  ["tools:\n  x: a && b", /:2: .*\nWrite `x: \{ run: \[sh, -c, "a && b"\] \}`/],
  ["tools:\n  black:\n    args: --quiet -l 80", /:3: .*\nWrite `args: \[--quiet, -l, 80\]`/],
  ["tools:\n\u00a0\u00a0black: true", /:2: has a no-break space/],
  [
    "tools:\n  pyright: true",
    /:2: tools\.pyright is not a built-in tool[^]*pyright: \{ lint: \[pyright, "\{files\}"\] \}/,
  ],
  ["defaults:\n  timeout: soon", /:2: defaults\.timeout must be a length of time/],
  ["\nconcurrency: 0", /:2: concurrency must be at least 1/],
  ["tools: [prettier]", /:1: tools must be a map/],
  ["version: 2", /:1: version must be 1/],
])("%j is refused with its line, by the schema too", async (text, message) => {
  expect(await settingsError(withConfig(text))).toMatch(
    new RegExp(`\\.tidyhook\\.yml${message.source}`),
  );
  expect(fitsSchema(text)).toBe(false);
});

test.each([
  ["exclude:\n  - *.min.js", /:2: .*alias\nPut a glob in quotes/],
  ["tools:\n  x:\n    lint: [a, {files}]", /:3: .*\nPut it in quotes/],
  ['tools:\n  x:\n    lint: [""]', /:3: tools\.x\.lint must name a program/],
  ['tools:\n  x:\n    lint: [a, "\\0"]', /:3: tools\.x\.lint must not have a NUL/],
  ["defaults:\n  env: { A=B: c }", /:2: defaults\.env\.A=B is not the name of a variable/],
  ["tools:\n  prettier: true\n  black:\u00a0true", /:3: has a no-break space/],
  ["tools:\n  x: { run: [echo,\u00a0a] }", /:2: has a no-break space/],
  ["tools:\n\tprettier: {}", /:2: is not valid YAML/],
  [`# ${"x".repeat(2 ** 20)}`, /is over 1 MiB/],
  [
    Array.from(
      { length: 30 },
      (_, i) => `a${i}: &a${i} [${i ? `*a${i - 1}, `.repeat(9) : ""}x]`,
    ).join("\n"),
    /aliases cannot be expanded/,
  ],
])("bad YAML %# is refused with its cause", async (text, message) => {
  expect(await settingsError(withConfig(text))).toMatch(message);
});

test("a mistake in the config stops the hook with its place, its cause and the next step", () => {
  expect(withConfig("exlude: [a]").tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(/\.tidyhook\.yml:1: exlude is not known\nDid you mean "exclude"/),
  });
});

test("every config in the docs is accepted, by the schema too", () => {
  const pages = ["README.md", ...fs.readdirSync(`${PROJECT}/docs`).map((name) => `docs/${name}`)];
  const configs = pages
    .flatMap((page) => [
      ...fs.readFileSync(`${PROJECT}/${page}`, "utf8").matchAll(/```yaml\n([^]*?)```/g),
    ])
    .map(([, text]) => text.replaceAll(new RegExp(`^${/^ */.exec(text)[0]}`, "gm"), ""))
    .filter((text) => /^tools:/m.test(text));
  expect(configs.length).toBeGreaterThan(2);
  for (const text of configs) {
    const bases = {
      "config/base.yml": "",
      "node_modules/@team/style/package.json": "{}",
      "node_modules/@team/style/tidyhook.yml": "",
    };
    expect(withConfig(text).stage(bases).tidyhook("trust"), text).toMatchObject({ status: 0 });
    expect(fitsSchema(text), text).toBe(true);
  }
});

test.each(Object.keys(SAVED_FORMS))("a config with %s means the same", (form) => {
  const repo = withConfig(
    SAVED_FORMS[form]("exclude: b.js\ntools:\n  prettier: true\n"),
    ".tidyhook.yaml",
  );
  repo.stage({ "a.js": UNTIDY, "b.js": UNTIDY }).tidyhook("pre-commit");
  expect({ "a.js staged": repo.staged("a.js"), "b.js staged": repo.staged("b.js") }).toEqual({
    "a.js staged": TIDY,
    "b.js staged": UNTIDY,
  });
});

test.each(["", "# nothing\n", "tools:\n"])("the config %j changes nothing", (text) => {
  const repo = withConfig(text).stage({ "a.js": UNTIDY });
  expect({ status: repo.tidyhook("pre-commit").status, staged: repo.staged("a.js") }).toEqual({
    status: 0,
    staged: TIDY,
  });
});

test("the staged config decides, and one that was never added stops the commit", () => {
  const repo = repository().write({ ".tidyhook.yml": "tools: { prettier: false }\n" });
  expect(repo.stage({ "a.js": UNTIDY }).tryCommit().output).toContain("is not committed");
  repo.git("add", ".tidyhook.yml");
  repo.write({ ".tidyhook.yml": "nonsense" }).commit();
  expect(repo.committed("a.js")).toBe(UNTIDY);
});

test("a config with merge conflicts says so", () => {
  const repo = withConfig("exclude: a\n");
  repo.git("branch", "other");
  repo.seed({ ".tidyhook.yml": "exclude: b\n" }).git("checkout", "-q", "other");
  repo.seed({ ".tidyhook.yml": "exclude: c\n" }).run(["git", "merge", "main"]);
  expect(repo.tidyhook("pre-commit").output).toContain(".tidyhook.yml has merge conflicts");
});

test.each([
  ["*.txt", ["a.txt", "d/b.txt", "d/e/.c.txt"]],
  ["/*.txt", ["a.txt"]],
  ["d", ["d/b.txt", "d/e/.c.txt"]],
  ["d/*.txt", ["d/b.txt"]],
  [["d/**", "!e/"], ["d/b.txt"]],
])("include: %j takes %j", (include, expected) => {
  const names = ["a.txt", "d/b.txt", "d/e/.c.txt"];
  const repo = repositoryWith({ upper: { ...UPPER, include } });
  repo.stage(Object.fromEntries(names.map((name) => [name, "a\n"]))).commit();
  expect(names.filter((name) => repo.committed(name) === "A\n")).toEqual(expected);
});

test("defaults hold for every tool, and a tool's own options win", () => {
  const tools = { a: { run: ["false"] }, b: { run: ["false"], "on-fail": "fail" } };
  const config = JSON.stringify({ defaults: { "on-fail": "warn" }, tools });
  const repo = repository({ ".tidyhook.yml": config }).stage({ "a.txt": "a\n" });
  expect(repo.tryCommit().status).toBe(1);
  expect(repo.with({ SKIP: "b" }).commit().output).toContain("1 warning");
});

test.each([
  [{ SKIP: "Prettier, unknown" }, [UNTIDY, "A\n", "B\n"]],
  [{ SKIP: "upper,must" }, [TIDY, "a\n", "B\n"]],
  [{ SKIP: "old-upper,old-must" }, [TIDY, "a\n", "B\n"]],
  [{ TIDYHOOK_ONLY: "prettier" }, [TIDY, "a\n", "B\n"]],
  [{ TIDYHOOK_ONLY: "Old-Upper" }, [UNTIDY, "A\n", "B\n"]],
])("%j leaves required tools on", (env, expected) => {
  const must = { ...UPPER, include: "*.must", required: true, alias: "old-must" };
  const repo = repositoryWith({ prettier: {}, upper: { ...UPPER, alias: "old-upper" }, must });
  const files = { "a.js": UNTIDY, "a.txt": "a\n", "b.must": "b\n" };
  repo.stage(files).with(env).commit();
  expect(Object.keys(files).map((name) => repo.committed(name))).toEqual(expected);
});

test("a local config is merged over the shared one, and must not be tracked", () => {
  const repo = repositoryWith({ prettier: {}, upper: UPPER });
  repo.write({ ".tidyhook.local.yml": "tools: { prettier: false, upper: { exclude: b.txt } }" });
  repo.stage({ "a.js": UNTIDY, "a.txt": "a\n", "b.txt": "b\n" }).commit();
  expect(["a.js", "a.txt", "b.txt"].map((name) => repo.committed(name))).toEqual([
    UNTIDY,
    "A\n",
    "b\n",
  ]);
  repo.git("add", ".tidyhook.local.yml");
  expect(repo.tryCommit().output).toMatch(/is tracked[^]*git rm --cached/);
});

test.each([
  "tools: { prettier: false }",
  "tools: { prettier: { required: false } }",
  "tools: { prettier: { exclude: '*' } }",
  "max-file-size: 1",
])("the local config %j is refused when the tool is required", (text) => {
  const repo = repositoryWith({ prettier: { required: true } });
  const { output } = repo
    .write({ ".tidyhook.local.yml": text })
    .stage({ "a.js": UNTIDY })
    .tryCommit();
  expect(output).toMatch(/\.tidyhook\.local\.yml:1: .*required/);
});

test("local excludes and defaults do not hold for a required tool", () => {
  const repo = repositoryWith({ prettier: { required: true } });
  repo.write({ ".tidyhook.local.yml": "exclude: '*'\ndefaults: { exclude: '*' }" });
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
});
