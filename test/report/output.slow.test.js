// What a person sees, on a terminal and without one.
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import {
  BROKEN,
  repository,
  repositoryWith,
  shell,
  TIDYHOOK,
  UNTIDY,
} from "../support/repository.js";
import { waitingFor } from "../support/terminal.js";
import { onTerminal } from "./output.support.js";

testWith("script")(
  "slow work shows a progress line on a terminal, which is not redrawn elsewhere",
  () => {
    const repo = repositoryWith({
      slow: { include: "*.txt", format: ["sh", "-c", "sleep 1; cat"] },
    }).stage({ "a.txt": "a\n" });
    expect(onTerminal(repo, `node ${TIDYHOOK} pre-commit`)).toMatch(/tidyhook: slow 0\/1.*\r/);
    expect(repo.tidyhook("pre-commit").output).toBe("");
  },
);

testWith("script")("the progress line names the tools that are still running, with seconds", () => {
  const tools = {
    tests: { run: waitingFor("tidyhook: tests .[1-9][0-9]* s.[^,]") },
    quick: { lint: ["true"] },
  };
  const repo = repositoryWith(tools).stage({ "a.txt": "a\n" }).with({ TERM: "xterm" });
  const { status, stdout } = repo.run([
    "script",
    "-qefc",
    `node ${TIDYHOOK} pre-commit`,
    `${repo.env.HOME}/log`,
  ]);
  const last = stripVTControlCharacters(stdout).trim().split("\r").at(-1);
  expect({ status, last }).toEqual({
    status: 0,
    last: expect.stringMatching(/^tidyhook: (tests \(\d+ s\)|reading files)$/),
  });
  expect(stdout).toMatch(/tidyhook: tests \(\d+ s\)/);
});

test("with no terminal, a plain line says what is being waited for", () => {
  const repo = repositoryWith({ tests: { run: waitingFor("waiting") } }).stage({ "a.txt": "a\n" });
  expect(repo.run(shell('git commit -qm Change 2>"$HOME/log"')).status).toBe(0);
  expect(repo.disk("../home/log")).toMatch(/^tidyhook: waiting for tests \(\d+ s\)\n/);
});

test("the line that is shown is the staged one, under its number on disk, and never a key", () => {
  const repo = repository()
    .stage({ "a.js": BROKEN })
    .write({ "a.js": `// New\n${BROKEN}` });
  expect(repo.tryCommit().output).toContain("    3 | const = ;\n");
  const key = `{ "key": "-----BEGIN ${"PRIVATE"} KEY-----secret",, }\n`;
  expect(repo.stage({ "a.js": "", "b.json": key }).tryCommit().output).not.toContain("secret");
});

testWith("script")("a long list is cut, errors last, and says how to see all", () => {
  const repo = repositoryWith({
    notes: { lint: shell('seq 100 | sed "s/.*/a.txt:&: note/"') },
    forbid: { patterns: "TODO" },
  }).stage({ "a.txt": "x\n".repeat(100), "z.txt": "TODO\n" });
  const { output } = repo.tryCommit();
  expect(output).toMatch(
    /z\.txt:1:1.*\n {2}and 71 more warnings\. All are listed in \.git\/tidyhook\/findings\.txt/,
  );
  expect(repo.disk(".git/tidyhook/findings.txt").match(/\.txt:\d+/g)).toHaveLength(101);
  expect(onTerminal(repo, `node ${TIDYHOOK} check --staged`)).toMatch(/71 more warnings[^]*less/);
  expect(repo.tidyhook("check", "--staged").stdout.match(/\.txt:\d+/g)).toHaveLength(101);
});

test("fix mentions the untracked files that a formatter would have taken", () => {
  const repo = repository({ ".prettierrc": "{}\n", ".gitignore": "out.js\n", "d/a.js": "" });
  repo.write({ "d/new.js": UNTIDY, "d/out.js": UNTIDY, "d/notes.txt": "", "other.js": UNTIDY });
  expect(repo.at("d").tidyhook("fix", ".")).toMatchObject({
    status: 0,
    output: expect.stringMatching(/^tidyhook: new\.js: left alone, as it is untracked.*\n$/),
  });
  expect(repo.disk("d/new.js")).toBe(UNTIDY);
  expect(repo.tidyhook("fix", "d/new.js").output).not.toContain("untracked");
});

testWith("script")(
  "a patch shows escape sequences as text in a terminal, and is exact in a pipe",
  () => {
    const repo = repositoryWith({ whitespace: true }, { "a.txt": "é \x1b[2J \n" });
    const command = `NO_COLOR=1 node ${TIDYHOOK} check --diff`;
    const shown = repo.with({ TERM: "xterm" }).run(["script", "-qec", command, "/dev/null"]).stdout;
    expect({
      "has +é \\x1b[2J": shown.includes("+é \\x1b[2J"),
      "has \u001b[2J": shown.includes("\x1b[2J"),
    }).toEqual({ "has +é \\x1b[2J": true, "has \u001b[2J": false });
    expect(repo.tidyhook("check", "--diff").stdout).toContain("+é \x1b[2J\n");
  },
);
