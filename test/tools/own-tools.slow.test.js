import fs from "node:fs";
import { expect, test } from "vitest";
import { repositoryWith, shell } from "../support/repository.js";

const GREP = shell('! grep -Hn bad "$@"', "{files}");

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
