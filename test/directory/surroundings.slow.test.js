// Tools find what lies above the real project, and nothing that lies above the copy or is left in it.
import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, succeed } from "../support/repository.js";

const indented = (indent) => `if true; then\n${indent}echo\nfi\n`;
const spaces = (size) => `[*]\nindent_style = space\nindent_size = ${size}\n`;

testWith("shfmt").each([false, true])(
  "shfmt writes what it does by hand, with tree: %s",
  (tree) => {
    const repo = repositoryWith({ shfmt: { tree } });
    const steps = [
      { "../tmp/.editorconfig": spaces(7), "../home/.editorconfig": spaces(5) },
      { "../.editorconfig": spaces(2) },
    ];
    const results = steps.map((files, i) => {
      const byHand = repo
        .write(files)
        .stage({ [`${i}.sh`]: indented("") })
        .run(["shfmt", `${i}.sh`]).stdout;
      repo.commit();
      expect(repo.committed(`${i}.sh`)).toBe(byHand);
      return byHand;
    });
    expect(results).toEqual([indented("\t"), indented("  ")]);
  },
);

test("a package in the temp directory or the home is not found, and a neighbour is", () => {
  const repo = repositoryWith({ x: { run: shell("cat ../common/a && ! node -r stray -e 0") } });
  for (const place of ["tmp", "home"])
    repo.write({ [`../${place}/node_modules/stray/index.js`]: "" });
  repo.write({ "../common/a": "" }).stage({ a: "" }).commit();
  fs.rmSync(repo.path("../common"), { recursive: true });
  expect(repo.stage({ b: "" }).tryCommit().status).toBe(1);
});

test("a cache directory that others can write to is not used", () => {
  const repo = repositoryWith({ x: { run: shell('pwd >"$HOME/seen"') } });
  fs.chmodSync(repo.at("../open").root, 0o777);
  repo
    .with({ XDG_CACHE_HOME: repo.path("../open/cache") })
    .stage({ a: "" })
    .commit();
  expect(repo.disk("../home/seen")).toContain("/home/.cache/tidyhook/");
});

test("output is gone in the next run, caches stay, and clean discards them", () => {
  const code = `find . -name .git -prune -o -type f -print | sort >"$HOME/seen"
    mkdir -p dist .mypy_cache target && touch dist/a.js .mypy_cache/a .eslintcache target/CACHEDIR.TAG; false`;
  const repo = repositoryWith({ x: { run: shell(code) } }, { ".gitignore": "*\n" }).stage({
    a: "",
  });
  const seen = () => repo.disk("../home/seen").match(/\.\/.*(cache|dist|target).*/g);
  repo.tryCommit();
  repo.tryCommit();
  expect(seen().sort()).toEqual(["./.eslintcache", "./.mypy_cache/a", "./target/CACHEDIR.TAG"]);
  succeed(repo.tidyhook("clean"));
  repo.tryCommit();
  expect(seen()).toBe(null);
});

test("tsc's output stays with its build info, until a source is removed", () => {
  const compilerOptions = {
    outDir: "dist",
    rootDir: "src",
    incremental: true,
    types: [],
    lib: ["es5"],
  };
  const code = 'ls dist >"$HOME/before"; tsc && ls dist >"$HOME/after"';
  const repo = repositoryWith(
    { x: { run: shell(code) } },
    {
      ".gitignore": "node_modules\ndist\n*.tsbuildinfo\n",
      "tsconfig.json": JSON.stringify({ compilerOptions }),
    },
  ).install("typescript", { from: "." });
  const seen = () =>
    ["before", "after"].map((name) => repo.disk(`../home/${name}`).match(/\w+\.js/g));
  repo.stage({ "src/a.ts": "export {};\n", "src/b.ts": "export {};\n" }).commit();
  repo.stage({ "src/a.ts": "export const a = 1;\n" }).commit();
  expect(seen()).toEqual([
    ["a.js", "b.js"],
    ["a.js", "b.js"],
  ]);
  repo.git("rm", "-q", "src/b.ts");
  repo.commit();
  expect(seen()).toEqual([null, ["a.js"]]);
});

test("no clear text is kept once a filter is gone", () => {
  const repo = repositoryWith(
    { x: { run: ["true"] } },
    { ".gitattributes": "secret filter=rot\n" },
  );
  for (const key of ["clean", "smudge"]) repo.git("config", `filter.rot.${key}`, "tr a-z n-za-m");
  const hasClearText = () =>
    repo.run(["grep", "-rq", "password", ...repo.snapshots()]).status === 0;
  repo.stage({ secret: "password\n" }).commit();
  expect(hasClearText()).toBe(true);
  repo.git("config", "--remove-section", "filter.rot");
  repo.stage({ a: "" }).commit();
  expect(hasClearText()).toBe(false);
});

test("check takes the staged settings of its tools, with or without a path, and all else from disk", () => {
  const words = { lint: shell('! grep -H -f .wordsrc -f data.json "$@" | grep ^a.txt') };
  const repo = repositoryWith(
    { words },
    { ".wordsrc": "bad\n", "data.json": "1\n", "a.txt": "bad\n" },
  );
  const verdicts = () => [[], ["a.txt"]].map((paths) => repo.tidyhook("check", ...paths).status);
  expect(repo.write({ ".wordsrc": "other\n" }).tidyhook("check").output).toMatch(
    /\.wordsrc .*has unstaged edits/,
  );
  expect(verdicts()).toEqual([1, 1]);
  expect(repo.write({ "a.txt": "2\n" }) && verdicts()).toEqual([0, 0]);
  expect(repo.write({ "data.json": "2\n" }) && verdicts()).toEqual([1, 1]);
});

test("check sees an edited link, which does not lead to the real file", () => {
  const repo = repositoryWith(
    { x: { run: shell("grep b current && echo written >current") } },
    { a: "a", b: "b" },
  );
  fs.symlinkSync("a", repo.path("current"));
  repo.git("add", "current");
  fs.rmSync(repo.path("current"));
  fs.symlinkSync("b", repo.path("current"));
  expect(repo.tidyhook("check").output).toContain("that change is not kept");
  expect(repo.disk("b")).toBe("b");
});

test("git in a partial copy does not reach a repository above the project", () => {
  const format = shell("git add --all . >&2; cat");
  const repo = repositoryWith({ x: { format, include: "*.txt" } });
  repo.git("init", "-q", "..");
  repo.stage({ "a.txt": "a\n" }).commit();
  expect(repo.git("-C", "..", "ls-files")).toBe("");
});

testWith("shfmt")(
  "a copy in the git directory does not find the project's unstaged settings",
  () => {
    const repo = repositoryWith({ shfmt: {} });
    repo.write({ ".editorconfig": spaces(7) }).stage({ "a.sh": indented("") });
    repo.git("config", "user.name", "A");
    repo.git("config", "user.email", "a@example.com");
    repo
      .with({ HOME: repo.root, XDG_CACHE_HOME: "", XDG_RUNTIME_DIR: "", TMPDIR: "/tmp" })
      .commit();
    expect(repo.committed("a.sh")).toBe(indented("\t"));
  },
);

test("output in a submodule is gone in the next run", () => {
  const repo = repositoryWith({ x: { run: shell("test -e sub/a && mkdir sub/dist") } });
  const other = repositoryWith({ x: { run: shell("true") } }, { a: "" });
  repo.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", other.root, "sub");
  repo.commit();
  expect(repo.stage({ b: "" }).tryCommit().status).toBe(0);
});

test("build info from noEmit keeps no output of another program", () => {
  const compilerOptions = { noEmit: true, incremental: true, types: [], lib: ["es5"] };
  const repo = repositoryWith(
    { x: { run: shell("tsc && mkdir dist && touch dist/a.js") } },
    { ".gitignore": "node_modules\n", "tsconfig.json": JSON.stringify({ compilerOptions }) },
  ).install("typescript", { from: "." });
  repo.stage({ "a.ts": "export {};\n" }).commit();
  expect(repo.stage({ b: "" }).tryCommit().status).toBe(0);
});

test("a neighbour in a crowded directory is not linked, and a failure that names it says why", () => {
  const repo = repositoryWith({ x: { run: ["cat", "../common/a.txt"] } }).stage({ a: "" });
  repo.write({ "../common/a.txt": "" }).commit();
  for (let i = 0; i < 200; i++) repo.write({ [`../file${i}`]: "" });
  expect(repo.stage({ b: "" }).tryCommit().output).toMatch(
    /Left out .*: \.\.\/common \(.* has over 200 entries.*`in-place: true`/,
  );
});

test("a tool that misses a staged file in a partial copy is pointed to tree", () => {
  const lint = shell('cat "$(cat "$1")"');
  const repo = repositoryWith({ x: { lint, include: "*.ref", tree: false } }, { "data/b.txt": "" });
  expect(repo.stage({ "a.ref": "data/b.txt" }).tryCommit().output).toMatch(
    /Left out .*: data\/b\.txt .*`tree: true`/,
  );
});
