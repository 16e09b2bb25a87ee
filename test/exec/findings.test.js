// The places in what real compilers print.
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith } from "../support/repository.js";

const findingsOf = (repo) => JSON.parse(repo.tidyhook("check", "--json").stdout).findings;

test("tsc", () => {
  const compilerOptions = { types: [], lib: ["es5"], strict: true };
  const repo = repositoryWith(
    { types: { run: ["tsc", "--noEmit"], cwd: "web" } },
    {
      "web/tsconfig.json": JSON.stringify({ compilerOptions }),
      "web/(shop)/a.ts":
        'export const a = 1;\nexport const b: () => number = () => "2" as string | null;\n',
    },
  ).install("typescript", { from: "." });
  expect(findingsOf(repo)).toMatchObject([
    {
      severity: "error",
      path: "web/(shop)/a.ts",
      line: 2,
      rule: "TS2322",
      message: expect.stringMatching(/^Type .* is not assignable/),
      detail: expect.stringMatching(/^ {2}Type/),
    },
  ]);
});

testWith("rustc")("rustc, whose notes stay with their finding", () => {
  const repo = repositoryWith(
    { rustc: { run: ["rustc", "--emit=metadata", "main.rs"] } },
    { "main.rs": 'fn f(_: i32) {}\nfn main() {\n    f("a");\n    let _ = (1);\n}\n' },
  );
  expect(findingsOf(repo)).toMatchObject([
    {
      severity: "error",
      path: "main.rs",
      line: 3,
      column: 7,
      rule: "E0308",
      message: "mismatched types",
      detail: expect.stringContaining("note: function defined here"),
    },
    { severity: "warning", line: 4, message: expect.stringContaining("unnecessary parentheses") },
  ]);
});

test("lines: changed does not hide a type error that a change has caused elsewhere", () => {
  const repo = repositoryWith(
    { types: { run: ["tsc", "--noEmit"], lines: "changed" } },
    {
      "tsconfig.json": JSON.stringify({ compilerOptions: { types: [], lib: ["es5"] } }),
      "a.ts": "export const a = 1;\n",
      "b.ts": 'import { a } from "./a";\nexport const b: number = a;\n',
    },
  ).install("typescript", { from: "." });
  expect(repo.stage({ "a.ts": 'export const a = "1";\n' }).tryCommit()).toMatchObject({
    status: 1,
    output: expect.stringContaining("b.ts:2:14"),
  });
});

test("ESLint as a command, with the lines of the file on disk", () => {
  const repo = repositoryWith(
    { prettier: true, lint: { lint: ["eslint"], include: "*.js" } },
    { "eslint.config.mjs": 'export default [{ rules: { "no-undef": 2, "no-var": 1 } }];\n' },
  ).install("eslint9", { as: "eslint" });
  repo.stage({ "a.js": "{ var a; { b(a) } }\nc()\n", "b.js": "d();\n" });
  expect(
    findingsOf(repo)
      .map(({ path, line, severity, rule }) => `${path}:${line} ${severity} ${rule}`)
      .sort(),
  ).toEqual([
    "a.js:1 error no-undef",
    "a.js:1 warning no-var",
    "a.js:2 error no-undef",
    "b.js:1 error no-undef",
  ]);
});
