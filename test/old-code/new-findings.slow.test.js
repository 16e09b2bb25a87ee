// findings: new
import fs from "node:fs";
import { expect, test } from "vitest";
import { runsDuring, settled, workingAhead } from "../support/ahead.js";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, succeed } from "../support/repository.js";
import { words, OLD, places } from "./new-findings.support.js";

test("the base is checked only if there are findings, and one commit's run is the next one's base", () => {
  const repo = repositoryWith(words(), { "a.txt": OLD, "clean.txt": "" });
  const runsFor = (files) => runsDuring(repo, () => repo.stage(files).commit());
  expect({
    clean: runsFor({ "clean.txt": "fine\n" }),
    first: runsFor({ "a.txt": `${OLD}four\n` }),
    second: runsFor({ "a.txt": `${OLD}five\n` }),
  }).toEqual({ clean: 1, first: 2, second: 1 });
});

test("in a merge, the findings of each parent are old", () => {
  const repo = repositoryWith(words(), { "a.txt": OLD });
  repo.git("branch", "topic");
  repo.seed({ "a.txt": `bad theirs\n${OLD}` }).git("checkout", "-q", "topic");
  repo.seed({ "a.txt": `${OLD}bad ours\n` }).git("merge", "-q", "--no-commit", "main");
  const merged = repo.disk("a.txt");
  expect(places(repo.stage({ "a.txt": `${merged}bad merge\n` }).tryCommit())).toEqual(["a.txt:7"]);
  repo.stage({ "a.txt": `${merged}fine\n` }).commit();
});

test("on pre-push, the base is what the remote has", () => {
  const run = shell("! grep -Hno 'bad [a-z]*' *.txt");
  const repo = repositoryWith(
    { words: { run, hook: "pre-push", findings: "new" } },
    { "a.txt": OLD },
  );
  repo.git("init", "-q", "--bare", "../origin.git");
  repo.git("remote", "add", "origin", "../origin.git");
  repo.git("push", "-q", "--no-verify", "-u", "origin", "main");
  repo.seed({ "a.txt": `${OLD}four\n` }).git("push", "-q");
  const refused = repo.seed({ "b.txt": "bad new\n" }).seed({ c: "" }).run(["git", "push", "-q"]);
  expect({ status: refused.status, places: places(refused) }).toEqual({
    status: 1,
    places: ["b.txt:1"],
  });
});

test("working ahead checks the base too", async () => {
  const repo = await workingAhead(words(), { "a.txt": OLD });
  await settled(repo.stage({ "a.txt": `${OLD}four\n` }));
  expect(runsDuring(repo, () => repo.commit())).toBe(0);
  await settled(repo.stage({ "a.txt": `${OLD}bad new\n` }));
  expect(places(repo.tryCommit())).toEqual(["a.txt:5"]);
});

test.each([
  ["a failure with no finding", "echo it broke; false"],
  [
    "a new failing test beside old findings",
    "grep -Hno bad a.txt; grep -q four a.txt && echo FAILED test; false",
  ],
])("%s is never old", (_, code) => {
  const repo = repositoryWith({ tests: { run: shell(code), findings: "new" } }, { "a.txt": OLD });
  expect(repo.stage({ "a.txt": `${OLD}four\n` }).tryCommit().status).toBe(1);
});

test("ESLint: a syntax error is never old, and an error that a commit causes on an old line is new", () => {
  const repo = repositoryWith(
    { eslint: { findings: "new" } },
    {
      "eslint.config.mjs": 'export default [{ rules: { "no-undef": 2 } }];\n',
      "a.js": "const a = 1;\na(old);\n",
      "broken.js": "const = ;\n",
    },
  ).install("eslint9", { as: "eslint" });
  repo.stage({ "a.js": "const a = 2;\na(old);\n" }).commit();
  const refused = repo.stage({ "a.js": "a(old);\n", "broken.js": "const = ;\n;\n" }).tryCommit();
  expect(places(refused).toSorted()).toEqual(["a.js:1", "broken.js:1"]);
  expect(refused.output).not.toContain("'old'");
});

test("typed ESLint sees the base's types in the base", () => {
  const use = 'import { b } from "./b";\nb();\nPromise.resolve();\n';
  const repo = repositoryWith(
    { eslint: { findings: "new" } },
    {
      "tsconfig.json": '{ "compilerOptions": { "types": [], "lib": ["es2015"] } }\n',
      "eslint.config.mjs": `import typescript from "typescript-eslint";
        export default [{
          ...typescript.configs.base,
          files: ["*.ts"],
          languageOptions: { parser: typescript.parser, parserOptions: { projectService: true } },
          rules: { "@typescript-eslint/no-floating-promises": 2 },
        }];`,
      "b.ts": "export function b() {}\n",
      "use.ts": use,
    },
  )
    .install("eslint", { from: "." })
    .link("typescript-eslint", ".");
  repo.stage({ "b.ts": "export async function b() {}\n", "use.ts": `${use}// edited\n` });
  expect(places(repo.tryCommit())).toEqual(["use.ts:2"]);
});

test("tsc: old errors pass, until a commit breaks a file that it does not touch", () => {
  const repo = repositoryWith(
    { tsc: { findings: "new" } },
    {
      "tsconfig.json": '{ "compilerOptions": { "types": [], "lib": ["es5"] } }\n',
      "a.ts": "export const a = 1;\n",
      "b.ts":
        'import { a } from "./a";\nexport const b: number = a;\nexport const old: string = 1;\n',
    },
  ).install("typescript", { from: "." });
  succeed(repo.stage({ "a.ts": "export const a = 2;\n" }).tryCommit());
  expect(places(repo.stage({ "a.ts": 'export const a = "";\n' }).tryCommit())).toEqual(["b.ts:2"]);
});

test("a tool that waits for a build gets today's output, and not the base's", () => {
  const repo = repositoryWith(
    {
      build: { run: shell("cp a.txt out; ! grep -Hno bad a.txt"), findings: "new" },
      tests: { run: shell("! grep four out"), after: "build" },
    },
    { "a.txt": OLD, ".gitignore": "out\n" },
  );
  expect(repo.stage({ "a.txt": `${OLD}four\n` }).tryCommit().output).toContain("SKIP=tests");
});

testWith("mypy")("mypy's cache does not take the base for the commit", () => {
  const repo = repositoryWith(
    { mypy: { findings: "new" } },
    {
      "a.py": "def f() -> int:\n    raise Exception\n",
      "b.py": "from a import f\nx: int = f()\n",
      ".gitignore": ".mypy_cache\n",
    },
  );
  repo.tidyhook("check");
  repo.stage({ "a.py": "def f() -> str:\n    raise Exception\n" });
  expect([1, 2, 3].map(() => repo.tryCommit().status)).toEqual([1, 1, 1]);
});

const TSCONFIG = '{ "compilerOptions": { "types": [], "lib": ["es5"], "jsx": "preserve" } }\n';

test.each([
  [
    "an error that a commit puts into the settings",
    {},
    { "tsconfig.json": TSCONFIG.replace("es5", "es4") },
    1,
  ],
  [
    "an old unclosed tag, which hides all types",
    { "b.tsx": "export const b = <a><b></a>;\n" },
    {},
    1,
  ],
  [
    "an old type error with a low code",
    { "b.ts": 'import c from "./c";\nc;\n', "c.ts": "export {};\n" },
    {},
    0,
  ],
])("tsc: %s", (_, old, staged, status) => {
  const repo = repositoryWith({ tsc: { findings: "new" } }, { "tsconfig.json": TSCONFIG, ...old });
  repo.install("typescript", { from: "." }).stage({ "a.ts": "export {};\n", ...staged });
  expect(repo.tryCommit().status).toBe(status);
});

test("a finding in changed settings is new, and so is a syntax error of any command", () => {
  const lint = (code) =>
    repositoryWith(
      { own: { run: shell(code), findings: "new" } },
      { "a.txt": "", "package.json": "{}\n" },
    );
  expect({
    settings: lint("! grep -Hno bad package.json")
      .stage({ "package.json": '{ "bad": 1 }\n' })
      .tryCommit().status,
    syntax: lint("echo 'a.txt:1: E999 SyntaxError'; false").stage({ b: "" }).tryCommit().status,
  }).toEqual({ settings: 1, syntax: 1 });
});

test("an error from a removed symlink is not old", () => {
  const run = shell("[ -e link ] || { echo a.txt:1: link is missing; false; }");
  const repo = repositoryWith({ own: { run, findings: "new" } }, { "a.txt": "" });
  fs.symlinkSync("a.txt", repo.path("link"));
  repo.git("add", "link");
  repo.seed({}).git("rm", "-q", "link");
  expect(places(repo.tryCommit())).toEqual(["a.txt:1"]);
});
