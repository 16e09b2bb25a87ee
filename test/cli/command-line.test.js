import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import {
  BROKEN,
  repository,
  repositoryWith,
  sandbox,
  succeed,
  TIDYHOOK,
  UNTIDY,
} from "../support/repository.js";

test("list shows every tool, on or off, and why", () => {
  const tools = {
    podtidy: false,
    x: { run: ["true"], hook: "pre-push", description: "Tests" },
    black: {},
  };
  const { stdout } = repositoryWith(tools, { "d/.prettierrc": "{}" })
    .with({ SKIP: "black" })
    .tidyhook("list");
  expect(stdout).toMatch(/x +on +named in \.tidyhook\.yml; Tests \(on pre-push\)/);
  expect(stdout).toMatch(/prettier +on +d\/\.prettierrc is staged/);
  expect(stdout).toMatch(/black +skipped +SKIP names it/);
  expect(stdout).toMatch(/podtidy +off +\.tidyhook\.yml turns it off/);
  expect(stdout).toMatch(/perltidy +off +no \.perltidyrc is staged/);
});

test("list PATH shows what would run, in order, and why the rest would not", () => {
  const tools = { forbid: {}, whitespace: {}, black: {}, x: { lint: ["true"], exclude: "*.js" } };
  const files = {
    ".prettierrc": "{}",
    ".prettierignore": "b.js",
    "a.js": "",
    "b.js": "",
    "c.png": "\0",
  };
  const list = (path) => repositoryWith(tools, files).tidyhook("list", path).stdout;
  expect(list("a.js")).toMatch(
    /^a\.js\n +whitespace +runs.*\n +prettier +runs.*\n +forbid +runs.*\n +black +no +`include`[^]* x +no +`exclude`/,
  );
  expect(list("b.js")).toMatch(/prettier +no +\.prettierignore lists it/);
  expect(list("c.png")).toMatch(/whitespace +no +it is binary/);
});

test.each([
  [["chek"], 'Did you mean "check"?'],
  [["check", "--stagd"], "Did you mean --staged?"],
  [["hook", "pre-psuh"], 'Did you mean "pre-push"?'],
  [["check", "--since"], "tidyhook check --help"],
])("%j is a usage error with a suggestion", (args, message) => {
  expect(sandbox().tidyhook(...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("help has examples, and the version is the package's", () => {
  expect(sandbox().tidyhook("check", "-h")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Examples:\n +tidyhook check/),
  });
  expect(sandbox().tidyhook("-V").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test("shell completion offers commands and flags", () => {
  const shell = sandbox().standIn("tidyhook", `exec node ${TIDYHOOK} "$@"`);
  const complete = (words) =>
    succeed(
      shell.run([
        "bash",
        "-c",
        `source <(tidyhook completion); COMP_WORDS=(tidyhook ${words.join(" ")}); COMP_CWORD=${words.length}
        $(complete -p tidyhook | grep -o '_[a-z_]*completions'); echo "\${COMPREPLY[@]}"`,
      ]),
    ).stdout;
  expect(complete(["doc"])).toBe("doctor\n");
  expect(complete(["check", "--si"])).toBe("--since\n");
});

const onTerminal = (repo, command) =>
  repo.with({ TERM: "xterm" }).run(["script", "-qec", `stty cols 60; ${command}`, "/dev/null"])
    .stdout;

testWith("script")("a terminal gets colour, and lines that fit it", () => {
  const repo = repository().stage({ "a/rather/long/path/to/the/file.js": BROKEN, "b.js": UNTIDY });
  for (const command of ["pre-commit", "list", "doctor"]) {
    const output = onTerminal(repo, `node ${TIDYHOOK} ${command}`);
    expect(output).toContain("\x1b[3");
    expect(
      stripVTControlCharacters(output)
        .split(/[\r\n]/)
        .filter((line) => line.length > 60),
    ).toEqual([]);
  }
  expect(onTerminal(repo, `NO_COLOR=1 node ${TIDYHOOK} list`)).not.toContain("\x1b[3");
});

testWith("script")("slow work shows a progress line on a terminal, and only there", () => {
  const repo = repositoryWith({
    slow: { include: "*.txt", format: ["sh", "-c", "sleep 1; cat"] },
  }).stage({ "a.txt": "a\n" });
  expect(onTerminal(repo, `node ${TIDYHOOK} pre-commit`)).toMatch(/tidyhook: slow 0\/1.*\r/);
  expect(repo.tidyhook("pre-commit").output).toBe("");
});

test("a pipe gets no colour, in CI too, unless it is forced", () => {
  const hasColour = (env) => sandbox().with(env).tidyhook("nope").stderr.includes("\x1b");
  expect([{}, { CI: "true" }, { FORCE_COLOR: "1" }].map(hasColour)).toEqual([false, false, true]);
});
