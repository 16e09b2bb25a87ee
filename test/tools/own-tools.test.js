import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, TIDY, UNTIDY } from "../support/repository.js";

const GREP = shell('! grep -Hn bad "$@"', "{files}");
const appending = (word) => ({ include: "*.js", format: shell(`cat; echo "// ${word}"`) });

test("format reads stdin, and {file} is the file's path", () => {
  const repo = repositoryWith({
    x: { include: "*.txt", format: shell('cat; echo "$1"', "{file}") },
  });
  repo.stage({ "d/a $(b).txt": "a\n" }).commit();
  expect(repo.committed("d/a $(b).txt")).toBe("a\nd/a $(b).txt\n");
});

test("fix rewrites files, and a name cannot become an option", () => {
  const repo = repositoryWith({ x: { include: "*.txt", fix: ["sed", "-i", "s/a/b/", "{files}"] } });
  repo.stage({ "-n.txt": "a\n", "*.txt": "aa\n" }).commit();
  expect({
    "-n.txt committed": repo.committed("-n.txt"),
    "*.txt committed": repo.committed("*.txt"),
    isClean: repo.isClean(),
  }).toEqual({ "-n.txt committed": "b\n", "*.txt committed": "ba\n", isClean: true });
});

test("{files} is split to fit the system's limit, and each file is given once", () => {
  const lint = shell('printf "%s\\n" "$@" >>"$HOME/seen"', "{files}");
  const repo = repositoryWith({ x: { include: "*.txt", lint, serial: true } });
  const directory = Array(12).fill("d".repeat(250)).join("/");
  const names = Array.from({ length: 800 }, (_, i) => `${directory}/${i}.txt`);
  repo.write(Object.fromEntries(names.map((name) => [name, "a\n"]))).git("add", ".");
  repo.commit();
  expect(repo.disk("../home/seen").trimEnd().split("\n").sort()).toEqual(names.sort());
});

test("formatters keep their order, and one that is not listed comes last", () => {
  const repo = repositoryWith({ b: appending("b"), a: appending("a") }, { ".prettierrc": "{}" });
  expect(repo.stage({ "a.js": UNTIDY }).commit().output).toContain("a.js  b, a, prettier");
  expect(repo.committed("a.js")).toBe(`${TIDY}// b\n// a\n`);
});

test("with tree: false, a tool has only its files and the staged settings above them", () => {
  const lint = shell('grep -r "" . --exclude=.tidyhook.yml | sort >"$HOME/seen"');
  const repo = repositoryWith(
    { x: { include: "*.txt", lint, tree: false } },
    { ".xrc": "top\n", "d/x.toml": "near\n", "e/x.toml": "far\n", "d/old.txt": "old\n" },
  );
  repo
    .stage({ "d/a.txt": "staged\n" })
    .write({ "d/a.txt": "no\n", ".xrc": "no\n", "d/.new": "no\n" });
  repo.commit();
  expect(repo.disk("../home/seen")).toBe("./.xrc:top\n./d/a.txt:staged\n./d/x.toml:near\n");
});

testWith("make")("run has the whole staged tree, and so misses a file that was not added", () => {
  const repo = repositoryWith(
    { tests: { run: ["make", "test"] } },
    { Makefile: "test:\n\tcat a b\n" },
  );
  const result = repo.stage({ a: "a\n" }).write({ b: "b\n" }).tryCommit();
  expect(result).toMatchObject({ status: 1, output: expect.stringContaining("b: No such file") });
  repo.stage({ b: "b\n" }).commit();
});

test("dependency directories are linked in, and clean-up leaves them whole", () => {
  const lint = shell("lint && cat .venv/a local/a old.txt");
  const ignored = { "node_modules/.bin/lint": "#!/bin/sh\n", ".venv/a": "", "local/a": "" };
  const repo = repositoryWith(
    { x: { lint, tree: true } },
    { ".gitignore": "node_modules\n.venv\nlocal\n", "old.txt": "" },
  );
  repo.write(ignored).stage({ "a.txt": "a\n" }).commit();
  expect(Object.keys(ignored).filter((name) => !repo.exists(name))).toEqual([]);
  expect(repo.tempFiles()).toEqual([]);
});

test("a script of the repository runs as it is staged, with args and env, and without our index", () => {
  const script = '#!/bin/sh\ncat; echo "$1 $WORD ${GIT_INDEX_FILE-none}"\n';
  const x = { include: "*.txt", format: ["bin/x"], args: ["one"], env: { WORD: "two" } };
  const repo = repositoryWith({ x }, { "bin/x": script }).write({ "bin/x": "#!/bin/sh\nexit 1\n" });
  repo.stage({ "a.txt": "a\n" }).commit();
  expect(repo.committed("a.txt")).toBe("a\none two none\n");
});

test("findings have real paths, and the lines of the file on disk", () => {
  const lint = shell('echo "$PWD/$1:1:3: wrong"; echo "see $PWD/doc"; exit 1', "{files}");
  const repo = repositoryWith({ x: { include: "*.txt", lint } });
  const { output } = repo
    .stage({ "d/a.txt": "a\n" })
    .write({ "d/a.txt": "new\nnew\na\n" })
    .tryCommit();
  expect(output).toContain("  d/a.txt:3:3  x  wrong\n    see doc\n");
});

test("lines: changed reports only the commit's lines, also in a renamed file", () => {
  const old = "one\ntwo\nthree\nbad old\n";
  const repo = repositoryWith({ x: { lint: GREP, lines: "changed" } }, { "a.txt": old });
  repo.git("mv", "a.txt", "b.txt");
  const { output } = repo.stage({ "b.txt": `bad new\n${old}` }).tryCommit();
  expect(output.match(/b\.txt:.*/g)).toEqual(["b.txt:1  x  bad new"]);
  repo.stage({ "b.txt": `good\n${old}` }).commit();
});

test("lines: changed never hides a tool that failed without findings", () => {
  const repo = repositoryWith({ x: { lint: shell("echo no config; exit 1"), lines: "changed" } });
  expect(repo.stage({ "a.txt": "a\n" }).tryCommit()).toMatchObject({
    status: 1,
    output: expect.stringContaining("no config"),
  });
});

test.each([
  [{ "on-fail": "warn" }, 0, true],
  [{ "on-fail": "warn", "on-warn": "pass" }, 0, true],
  [{ "ignore-messages": "b.d" }, 0, false],
  [{ "ignore-messages": "other" }, 1, true],
  [{ "warn-messages": "b.d", "on-warn": "fail" }, 0, true],
  [{ "warn-messages": "other" }, 1, true],
  [{ lint: shell('grep -Hn bad "$@"', "{files}") }, 0, true],
  [{ lint: shell('grep -Hn bad "$@"', "{files}"), "on-warn": "fail" }, 1, true],
  [{ lint: shell('grep -Hn bad "$@"', "{files}"), "on-warn": "pass" }, 0, false],
])("with %j the exit code is %i", (options, code, isShown) => {
  const repo = repositoryWith({ x: { lint: GREP, ...options } });
  const { status, output } = repo.stage({ "a.txt": "bad\n" }).tryCommit();
  expect({ status, "has a.txt:1": output.includes("a.txt:1") }).toEqual({
    status: code,
    "has a.txt:1": isShown,
  });
});

test("shebang selects scripts, and serial runs one process at a time", () => {
  const format = shell('mkdir "$HOME/lock" && sleep 0.1 && tr a b && rmdir "$HOME/lock"');
  const repo = repositoryWith({ x: { shebang: "ruby", format, serial: true } });
  const script = "#!/usr/bin/env ruby3.1\na\n";
  repo.stage({ one: script, two: `${script}\n`, other: "#!/bin/sh\na\n" }).commit();
  expect(["one", "two", "other"].map((name) => repo.committed(name).split("\n")[1])).toEqual([
    "b",
    "b",
    "a",
  ]);
});

test("a missing program gives its install-hint", () => {
  const repo = repositoryWith({
    x: { lint: ["no-such-linter"], "install-hint": "Run make deps." },
  });
  expect(repo.stage({ a: "a\n" }).tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(/no-such-linter is not installed\nRun make deps\./),
  });
});

test("a fix command that removes a file is an error, and nothing is lost", () => {
  const repo = repositoryWith({ x: { include: "*.txt", fix: ["rm"] } }).stage({ "a.txt": "a\n" });
  expect(repo.tryCommit().output).toMatch(/a\.txt +x +the tool removed/);
  expect(fs.readFileSync(repo.path("a.txt"), "utf8")).toBe("a\n");
});

test.each([false, true])(
  "cwd gives the directory, the files and their names (in-place: %s)",
  (isInPlace) => {
    const x = {
      lint: ["house"],
      cwd: "./web/",
      include: ["src/*.js", "web/b.js"],
      "in-place": isInPlace,
    };
    const repo = repositoryWith({ x }, { "web/package.json": "{}" });
    repo.write({
      "web/node_modules/.bin/house":
        '#!/bin/sh\necho "${PWD##*/} $*"; echo "$1:1: wrong"; exit 1\n',
    });
    const { output } = repo
      .stage({ "src/a.js": "a\n", "web/src/a.js": "a\n", "web/b.js": "b\n", "web/c.js": "c\n" })
      .tryCommit();
    expect(output).toContain("web/b.js:1  x  wrong\n    web b.js src/a.js\n");
  },
);

test("a run tool with cwd runs only for changes below it, and a wrong cwd is an error", () => {
  const repo = repositoryWith(
    { x: { run: ["./no"], cwd: "web" } },
    { "web/no": "#!/bin/sh\nexit 1\n" },
  );
  repo.stage({ a: "" }).commit();
  expect(repo.stage({ "web/a": "" }).tidyhook("pre-commit").status).toBe(1);
  repo.git("rm", "-qrf", "web");
  expect(repo.tidyhook("check").output).toContain("web/, is not a directory");
  expect(
    repositoryWith({ x: { run: ["true"], cwd: "../x" } }, {}, { install: false }).tidyhook("check")
      .output,
  ).toContain("must be a directory of the repository");
});

test.each([
  [0, 0],
  [2, 0],
  [1, 1],
])("with ok-exit-codes: [0, 2], exit code %i gives %i", (code, status) => {
  const repo = repositoryWith({ x: { lint: shell(`exit ${code}`), "ok-exit-codes": [0, 2] } });
  expect(repo.stage({ a: "" }).tidyhook("pre-commit").status).toBe(status);
});

test.each(["npm test", "node scripts/check.js"])(
  "`run: [%s]` is told how to write a list",
  (line) => {
    const { output } = repositoryWith({ x: { run: [line] } })
      .stage({ "a.txt": "" })
      .tryCommit();
    expect(output).toContain(`[${line.replace(" ", ", ")}]`);
  },
);

test("a script with a space in its path still runs, and a no-break space may be in a text", () => {
  const config = "tools:\n  x:\n    run: [my scripts/check]\n    description: See:\u00a0docs\n";
  const repo = repositoryWith(
    {},
    { ".tidyhook.yml": config, "my scripts/check": "#!/bin/sh\necho ran; exit 1\n" },
  );
  expect(repo.stage({ "a.txt": "" }).tryCommit().output).toContain("ran");
});
