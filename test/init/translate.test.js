// init, for a team that has a hook already.
import { expect, test } from "vitest";
import { lint, staging, fromLintStaged } from "./translate.support.js";

const inPlace = (options) => ({ ...options, "in-place": true });

test.each([
  ["npx prettier --write --ignore-unknown --cache", { prettier: {} }],
  ["eslint --fix --cache --cache-location .c --max-warnings 0", { eslint: { "on-warn": "fail" } }],
  ["black -l 100", { black: { args: ["-l", "100"] } }],
  ["shfmt -w -l -i 2", { shfmt: { args: ["-i", "2"] } }],
  ["ruff format", { "ruff-format": {} }],
  ["eslint", { eslint: { lint: ["eslint", "{files}"] } }],
  ["prettier --check", { prettier: { lint: ["prettier", "--check", "{files}"] } }],
  ["eslint --fix src", { eslint: staging(lint("eslint", "--fix", "src")) }],
  ["rubocop -A", { rubocop: { fix: ["rubocop", "-A", "{files}"] } }],
  ["npm run sort --", { sort: staging(lint("npm", "run", "sort", "--")) }],
  ["poetry run mypy", { mypy: inPlace({ lint: ["poetry", "run", "mypy", "{files}"] }) }],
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
