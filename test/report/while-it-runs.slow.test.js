// A failure in a terminal: at once, with the output of slow commands, and in colour.
import { describe, expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { BROKEN, repositoryWith, shell, TIDYHOOK } from "../support/repository.js";
import { inTerminal, waitingFor } from "../support/terminal.js";

const COMMIT = "git commit -qm Change";
const QUICK = { lint: shell('echo "$1:1: this line is wrong"; exit 1'), include: "*.txt" };
const count = (text, part) => text.split(part).length - 1;

describe("a failure is printed when its tool ends", () => {
  testWith("script")("once, and all failures are still shown", () => {
    const tests = { run: waitingFor("is wrong", "", "echo expected 3; exit 1") };
    const repo = repositoryWith({ tests, quick: QUICK }).stage({ "a.txt": "a\n" });
    expect(inTerminal(repo, COMMIT).screen).toBe(
      [
        "tidyhook: quick failed; still running: tests",
        "  a.txt:1  quick  this line is wrong",
        "tidyhook: commit stopped; nothing was changed",
        "  tests  tests failed, with exit code 1",
        "    expected 3",
        "  quick  1 error, shown above",
        "Fix and stage these, or skip the tools once with SKIP=tests,quick.\n",
      ].join("\n"),
    );
  });

  testWith("script")("and so is on the screen after Ctrl-C", () => {
    const tests = { run: waitingFor("is wrong", "", "kill -INT $PPID; sleep 60") };
    const repo = repositoryWith({ tests, quick: QUICK }).stage({ "a.txt": "a\n" });
    expect(inTerminal(repo, COMMIT).screen).toMatch(/this line is wrong\ntidyhook: interrupted\n$/);
  });

  test.each([
    ["a fixer", { fix: waitingFor("a.js:2"), include: "*.txt" }],
    ["a command whose changes are staged", { run: waitingFor("a.js:2"), "on-change": "stage" }],
    ["a check", { run: waitingFor("a.js:2") }],
  ])("also that of a formatter, with no terminal, beside %s", (_, slow) => {
    const repo = repositoryWith({ prettier: true, slow });
    repo.stage({ "a.js": BROKEN, "a.txt": "" });
    expect(repo.run(shell(`${COMMIT} 2>"$HOME/log"`)).status).toBe(1);
    expect(count(repo.disk("../home/log"), "a.js:2")).toBe(1);
  });

  test("but not with --json", () => {
    const repo = repositoryWith({ tests: { run: ["sleep", "1"] }, quick: QUICK });
    const { stdout, stderr } = repo
      .stage({ "a.txt": "a\n" })
      .tidyhook("check", "--staged", "--json");
    expect({ stderr, findings: JSON.parse(stdout).findings.length }).toEqual({
      stderr: "",
      findings: 1,
    });
  });
});

describe("the last lines of a slow command", () => {
  const PRINTS = String.raw`seq 1 9 | sed 's/^/step /'; printf '10%%\r\033[2J50%% %0200d\n' 0; pwd`;

  testWith("script")(
    "are shown under the progress line, cut to the width, and then cleared",
    () => {
      const repo = repositoryWith({ tests: { run: waitingFor("step 9", PRINTS) } }).stage({
        a: "",
      });
      const { status, raw, screen } = inTerminal(repo, COMMIT, 60);
      const shown = new Set(raw.match(/ {2}\| [ -~]*/g));
      expect({ status, screen }).toEqual({ status: 0, screen: "" });
      expect([...shown].slice(-4)).toEqual([
        "  | step 8",
        "  | step 9",
        "  | 50% ".padEnd(59, "0"),
        `  | ${repo.root}`.slice(0, 59),
      ]);
      expect(raw).not.toContain("\x1b[2J");
    },
  );

  testWith("script")("are never the text that a formatter prints", () => {
    const format = waitingFor("slow 0/1 .2 s", "cat");
    const repo = repositoryWith({ slow: { format, include: "*.txt" } }).stage({
      "a.txt": "secret\n",
    });
    expect(inTerminal(repo, COMMIT).raw).not.toContain("secret");
  });
});

describe("a failing command", () => {
  const printing = (text) =>
    repositoryWith({ x: { run: shell(`printf '${text}'; exit 1`) } }).stage({ a: "" });

  testWith("script")("keeps its colours, and no other control code", () => {
    const repo = printing(
      String.raw`\033[31mred\nstill\033[39m\033[2J\033]0;title\007 \033[8mhidden\b\n`,
    );
    const { raw } = inTerminal(repo, COMMIT);
    expect(raw).toContain(
      "    \x1b[31mred\x1b[0m\r\n    \x1b[31mstill\x1b[39m hidden\\x08\x1b[0m\r\n",
    );
    expect(inTerminal(repo, `NO_COLOR=1 ${COMMIT}`).raw).toContain("    red\r\n    still hidden");
    expect(repo.tryCommit().output).toContain("    red\n    still hidden");
    expect(inTerminal(repo, `node ${TIDYHOOK} check --json`).raw).not.toContain("u001b");
  });

  testWith("script")("has its findings read through the colours", () => {
    const repo = printing(String.raw`\033[36ma\033[0m:1:2: wrong\n\033[32mcontext\033[0m\n`);
    const { raw, screen } = inTerminal(repo, COMMIT);
    expect(screen).toContain("  a:1:2  x  wrong\n    context\n");
    expect(raw).toContain("\x1b[32mcontext");
  });

  testWith("script")("is asked for colours through its npm script, only in a terminal", () => {
    const repo = repositoryWith(
      { lint: { run: ["npm", "run", "lint"] } },
      {
        "package.json": JSON.stringify({ scripts: { lint: "node -p 1+1 && eslint ." } }),
        "eslint.config.mjs": 'export default [{ rules: { "no-undef": "error" } }];\n',
        ".gitignore": "node_modules\n",
      },
    ).install("eslint9", { as: "eslint" });
    const { raw } = inTerminal(repo.stage({ "a.js": "b;\n" }), COMMIT);
    expect(raw).toContain("\x1b[31m\x1b[1m\u2716 1 problem");
    expect(raw, "what else the script runs has no colour").toContain("    2\r\n");
    expect(repo.tryCommit().output).toContain("> node -p 1+1 && eslint .\n");
  });
});

testWith("script").each([
  ["eslint", "eslint9", /\n {4}https:\/\/eslint\.org\/docs\/latest\/rules\/no-debugger\n/],
  ["biome", "@biomejs/biome", /\n {4}`npx --no-install biome explain noDebugger` says why/],
])(
  "%s's first finding of a rule comes with its code and its explanation",
  (tool, name, pattern) => {
    const repo = repositoryWith(
      { [tool]: true },
      {
        "eslint.config.mjs": 'export default [{ rules: { "no-debugger": "error" } }];\n',
        "biome.json": "{}\n",
      },
    ).install(name, { as: name.replace("9", "") });
    repo.stage({ "a.js": "debugger;\ndebugger;\n" });
    const { screen } = inTerminal(repo, COMMIT);
    expect(screen).toMatch(pattern);
    expect({
      inTerminal: count(screen, " | debugger;"),
      inPipe: count(repo.tryCommit().output, " | debugger;"),
      verbose: count(repo.tidyhook("check", "--staged", "--verbose").output, " | debugger;"),
    }).toEqual({ inTerminal: 1, inPipe: 0, verbose: 2 });
  },
);
