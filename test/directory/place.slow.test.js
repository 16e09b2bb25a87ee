// Where the snapshot lies, and what its repository has.
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, succeed } from "../support/repository.js";

const WHERE = { x: { run: shell('pwd >"$HOME/seen"') } };

test("tidyhook.snapshots chooses the place, and uninstall clears it", () => {
  const repo = repositoryWith(WHERE);
  repo.stage({ a: "" }).commit();
  repo.git("config", "tidyhook.snapshots", "~/copies");
  repo.stage({ b: "" }).commit();
  const top = repo.disk("../home/seen").trim();
  expect({ top, old: repo.snapshots() }).toEqual({
    top: expect.stringContaining("/home/copies/tidyhook/"),
    old: [],
  });
  succeed(repo.tidyhook("uninstall"));
  expect(repo.at("/").exists(top)).toBe(false);
});

test.each([
  ["copies", /not an absolute path/],
  ["~/../repo/copies", /lies in the project/],
])("tidyhook.snapshots %s is refused", (place, cause) => {
  const repo = repositoryWith(WHERE).stage({ a: "" });
  repo.git("config", "tidyhook.snapshots", place);
  expect(repo.tryCommit().output).toMatch(cause);
});

test("a place that refuses writes which its permissions allow is passed over", () => {
  const repo = repositoryWith(WHERE);
  repo.stage({ a: "" }).commit();
  const sandboxed = repo.preloading(`
    const fs = require("fs");
    for (const name of ["mkdirSync", "writeFileSync"]) {
      const real = fs[name];
      fs[name] = (file, ...rest) => {
        if (!String(file).includes("/.cache/")) return real(file, ...rest);
        throw Object.assign(new Error("EACCES"), { code: "EACCES", syscall: name });
      };
    }`);
  sandboxed.stage({ b: "" }).commit();
  expect(repo.disk("../home/seen")).toContain(repo.env.TMPDIR);
});

test("Jest does not pass in silence where it ignores the snapshot's path", () => {
  const jest = (testPathIgnorePatterns) => ({
    "package.json": JSON.stringify({ jest: { testPathIgnorePatterns } }),
  });
  const repo = repositoryWith(
    { tests: { lint: ["jest", "--findRelatedTests", "--passWithNoTests"], include: "*.js" } },
    {
      ...jest(["<rootDir>/.cache"]),
      ".gitignore": "node_modules\n",
      "a.test.js": 'test("a", () => expect(require("./a")).toBe(1));\n',
    },
  ).install("jest");
  repo.stage({ "untested.js": "" }).commit();
  repo.seed(jest(["/\\.cache/"])).stage({ "a.js": "module.exports = 2;\n" });
  expect(repo.tryCommit().output).toMatch(/Jest finds no tests[^]*tidyhook\.snapshots/);
  repo.git("config", "tidyhook.snapshots", "~/copies");
  expect(repo.tryCommit().output).toContain("Expected: 1");
});

test.each([
  ["expected 200, got 404", true],
  ["expected 3", false],
])("with Express, the failure %j names the setting: %s", (text, isNamed) => {
  const repo = repositoryWith({ x: { run: shell(`echo ${text}; false`) } });
  repo.write({ "node_modules/express/package.json": "{}" }).stage({ a: "" });
  expect(repo.tryCommit().output.includes("tidyhook.snapshots")).toBe(isNamed);
});

test("its repository keeps symbolic refs", () => {
  const repo = repositoryWith({
    x: { run: shell('git symbolic-ref refs/remotes/origin/HEAD >"$HOME/seen"') },
  });
  repo.git("update-ref", "refs/remotes/origin/main", "HEAD");
  repo.git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/main");
  repo.stage({ a: "" }).commit();
  expect(repo.disk("../home/seen")).toBe("refs/remotes/origin/main\n");
});

testWith("pygit2")("libgit2 can open its repository", () => {
  const run = ["/usr/bin/python3", "-c", "import pygit2; pygit2.Repository('.').head"];
  expect(repositoryWith({ x: { run } }).stage({ a: "" }).tryCommit().output).toBe("");
});

test("Jest's config is also found in the script that names it", () => {
  const repo = repositoryWith(
    { tests: { run: ["npm", "test"] } },
    {
      "package.json": JSON.stringify({ scripts: { test: "jest --passWithNoTests -c own.json" } }),
      "own.json": JSON.stringify({ testPathIgnorePatterns: ["/\\.cache/"] }),
      ".gitignore": "node_modules\n",
    },
  ).install("jest");
  expect(repo.stage({ "a.test.js": "" }).tryCommit().output).toContain("Jest finds no tests");
});
