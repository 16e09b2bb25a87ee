// A new worktree uses the packages of another that has the same lock file.
import fs from "node:fs";
import { expect, test } from "vitest";
import { repositoryWith, shell } from "../support/repository.js";

const json = JSON.stringify;
const lock = (version) => json({ packages: { "node_modules/a": { version } } });
const PROJECT = {
  ".gitignore": "node_modules\n",
  "package.json": json({ devDependencies: { eslint: "9", prettier: "2" } }),
  "package-lock.json": lock("1"),
  "eslint.config.mjs": 'export default [{ rules: { "prefer-const": "error" } }];\n',
};

function newWorktree(repo) {
  repo.git("worktree", "add", "-q", "-b", "topic", "../topic");
  return repo.at("../topic");
}

const withEslint = () =>
  repositoryWith({ eslint: true }, PROJECT).install("eslint9", { as: "eslint" });

test("ESLint runs, and nothing is written to either worktree", () => {
  const repo = withEslint();
  const listing = () => repo.run(shell("find node_modules -printf '%p %T@\\n'")).stdout;
  const before = listing();
  const topic = newWorktree(repo);
  topic.stage({ "a.js": "let a = 1;\nexport { a };\n" }).commit();
  expect({
    committed: topic.committed("a.js"),
    hasPackages: topic.exists("node_modules"),
    ofMain: listing(),
  }).toEqual({
    committed: "const a = 1;\nexport { a };\n",
    hasPackages: false,
    ofMain: before,
  });
});

test.each([
  ["another lock file is staged", (_, topic) => topic.stage({ "package-lock.json": lock("2") })],
  [
    "the other worktree has not installed its own",
    (repo) => repo.write({ "node_modules/.package-lock.json": lock("0") }),
  ],
])("if %s, the advice is to install", (_, prepare) => {
  const repo = withEslint();
  const topic = newWorktree(repo);
  topic.env.PATH = topic.env.PATH.replace(/[^:]*node_modules\/\.bin:/g, "");
  prepare(repo, topic);
  expect(topic.stage({ "a.js": "export {};\n" }).tryCommit().output).toContain("`npm install`");
});

test("a workspace package leads to the text that is staged here", () => {
  const run = shell(`node -p 'require("own")' >"$HOME/seen"`);
  const repo = repositoryWith(
    { x: { run } },
    { ...PROJECT, "own/index.js": 'module.exports = "main";' },
  );
  fs.mkdirSync(repo.path("node_modules"));
  fs.symlinkSync("../own", repo.path("node_modules/own"));
  newWorktree(repo)
    .stage({ "own/index.js": 'module.exports = "staged";' })
    .write({ "own/index.js": "" })
    .commit();
  expect(repo.disk("../home/seen")).toBe("staged\n");
});

test.each([
  [
    "its version",
    {},
    "a.js",
    "f(\n  a,\n  () => {\n    b;\n  },\n  c,\n);\n",
    "f(\n  a,\n  () => {\n    b;\n  },\n  c\n);\n",
  ],
  ["a plugin", { plugins: ["prettier-plugin-ini"] }, "a.ini", "a   =   1\n", "a=1\n"],
])("prettier is the project's, with %s", (_, settings, name, typed, tidy) => {
  const repo = repositoryWith({}, { ...PROJECT, ".prettierrc": json(settings) });
  repo.install("prettier", settings.plugins ? { from: "." } : {}).link("prettier-plugin-ini");
  const topic = newWorktree(repo);
  topic.stage({ [name]: typed }).commit();
  expect(topic.committed(name)).toBe(tidy);
});

test("commitlint finds its shared config", () => {
  const repo = repositoryWith(
    { commitlint: { run: ["commitlint", "--edit", "{args}"], hook: "commit-msg" } },
    { ...PROJECT, ".commitlintrc.json": json({ extends: ["@commitlint/config-conventional"] }) },
  );
  repo.install("@commitlint/cli").link("@commitlint/config-conventional");
  const topic = newWorktree(repo).stage({ a: "" });
  expect(topic.tryCommit().output).toContain("type-empty");
  expect(topic.run(["git", "commit", "-qm", "feat: a"]).output).toBe("");
});
