import { expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDYHOOK } from "../support/repository.js";

const FILES = {
  "eslint.config.mjs":
    'export default [{ rules: { "prefer-const": "error", "no-undef": "error", semi: "error" } }];\n',
  "biome.json": "{}\n",
  ".gitignore": "node_modules\n",
};
const UNTIDY = "let total = missing\nf(total)\n";
const TIDY = "let total = missing;\nf(total);\n";

test.each([
  ["eslint", true, "eslint9", "eslint"],
  ["eslint", true, "eslint8", "eslint"],
  ["eslint", { args: ["--quiet", "--fix-type", "suggestion,layout"] }, "eslint9", "eslint"],
  ["biome", { args: ["--unsafe"] }, "@biomejs/biome", "@biomejs/biome"],
])("%s with %j changes only layout, from %s", (tool, options, name, as) => {
  const repo = repositoryWith({ [tool]: options }, FILES).install(name, { as });
  const { output } = succeed(
    repo.write({ "a.js": UNTIDY }).tidyhook("fix", "--format-only", "a.js"),
  );
  expect(repo.disk("a.js")).toBe(TIDY);
  expect(output).toContain(`${tool} (all but layout)`);
  repo.tidyhook("fix", "a.js");
  expect(repo.disk("a.js"), "a plain fix").toContain("const total");
});

const appending = (word) => shell(`for f; do grep -q ${word} "$f" || echo ${word} >>"$f"; done`);
const TOOLS = {
  fixer: { fix: appending("fixer"), include: "*.txt" },
  layout: { fix: appending("layout"), include: "*.txt", formats: true },
  whitespace: { formats: false },
  linter: { lint: ["false"] },
};

test.each([
  ["--changed", (repo) => repo.write({ "a.txt": "a \n" }), [], (repo) => repo.disk("a.txt")],
  ["--staged", (repo) => repo.stage({ "a.txt": "a \n" }), [], (repo) => repo.staged("a.txt")],
  [
    "--commits",
    (repo) => repo.seed({ "a.txt": "a \n" }),
    ["--since=HEAD~"],
    (repo) => repo.committed("a.txt"),
  ],
  ["--stdin", () => undefined, ["a.txt"], (_, stdout) => stdout],
])("with %s, only formatters run, and the fixers are named", (flag, prepare, more, resultOf) => {
  const repo = repositoryWith(TOOLS);
  prepare(repo);
  const { stdout, output } = succeed(
    repo.run(["node", TIDYHOOK, "fix", "--format-only", flag, ...more], "a \n"),
  );
  expect(resultOf(repo, stdout)).toBe("a \nlayout\n");
  expect(output).toMatch(/left out.*: fixer, whitespace\n/);
});
