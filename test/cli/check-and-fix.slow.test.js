import { expect, test } from "vitest";
import {
  BROKEN,
  repository,
  repositoryWith,
  succeed,
  TIDY,
  TIDYHOOK,
  UNTIDY,
} from "../support/repository.js";

test("--diff prints a patch alone, which git applies to the same effect as fix", () => {
  const repo = repositoryWith(
    { prettier: {}, whitespace: {} },
    { ".gitattributes": "auto.js eol=crlf\n" },
  );
  const files = {
    "a b.js": UNTIDY,
    'ü"\t\n.js': UNTIDY,
    "crlf.txt": "a \r\nb\r\n",
    "auto.js": UNTIDY.replace("\n", "\r\n"),
    "unended.js": "let  a",
    "blank.txt": "\n\n",
    "latin.txt": Buffer.from("caf\xe9 \n", "latin1"),
    "run.js": `#!/usr/bin/env node\n${UNTIDY}`,
    "rewritten.txt": Array.from({ length: 2500 }, (_, i) => `${i} `).join("\n"),
    "main.js": "/** Hello. */\n",
    ".readme_from": "main.js\n",
    README: "Stale\n",
  };
  const before = repo.seed(files).state();
  const patch = repo.with({ FORCE_COLOR: "1", GITHUB_ACTIONS: "true" }).tidyhook("check", "--diff");
  expect({ status: patch.status, stdout: patch.stdout.slice(0, 10) }).toEqual({
    status: 1,
    stdout: "diff --git",
  });
  succeed(repo.tidyhook("fix"));
  const fixed = repo.state();
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
  succeed(repo.run(["git", "apply"], patch.bytes));
  expect(repo.state()).toEqual(fixed);
  expect(repo.tidyhook("check", "--diff")).toMatchObject({ status: 0, stdout: "" });
});

test("--json prints one object, for a set-up error too", () => {
  const repo = repository().seed({ "a.js": UNTIDY, "d/b.js": BROKEN });
  expect(JSON.parse(repo.at("d").tidyhook("check", "--json").output)).toEqual({
    version: 1,
    exitCode: 1,
    examined: 3,
    written: false,
    files: [{ path: "a.js", tools: ["prettier"], generatedFrom: null }],
    findings: [
      {
        severity: "error",
        tool: "prettier",
        path: "d/b.js",
        line: 2,
        column: 7,
        stagedOnly: false,
        message: "Unexpected token",
        rule: null,
        detail: null,
        next: null,
      },
    ],
  });
  const result = repo.stage({ ".tidyhook.yml": "tool: {}" }).tidyhook("fix", "--json");
  expect({ status: result.status, findings: JSON.parse(result.output).findings }).toMatchObject({
    status: 2,
    findings: [{ severity: "setup", path: ".tidyhook.yml", line: 1 }],
  });
});

test("under GitHub Actions, findings are annotations too", () => {
  const lint = ["sh", "-c", 'echo "$1:1: 100%"; echo more; exit 1', "sh"];
  const repo = repositoryWith({ prettier: { include: "*.js" }, x: { include: "*.txt", lint } });
  repo.seed({ "a,b:.txt": "a\n", "c.js": `// Fine\n${UNTIDY}` });
  expect(repo.with({ GITHUB_ACTIONS: "true" }).tidyhook("check").stdout.match(/^::.*/gm)).toEqual([
    "::error file=a%2Cb%3A.txt,line=1,title=x::100%25%0Amore",
    "::error file=c.js,line=2,title=prettier::This file is not tidy. Run `tidyhook fix`.%0A@@ -1,2 +1,2 @@%0A // Fine%0A-const a   =  1%0A+const a = 1;",
  ]);
});

test("fix stages nothing, and a file that does not parse holds no other back", () => {
  const repo = repository().seed({ "a.js": UNTIDY, "b.js": BROKEN }).write({ "new.js": UNTIDY });
  expect(repo.tidyhook("fix")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("b.js:2:7"),
  });
  expect(["a.js", "b.js", "new.js"].map((name) => repo.disk(name))).toEqual([TIDY, BROKEN, UNTIDY]);
  succeed(repo.tidyhook("fix", "new.js"));
  expect({ onDisk: repo.disk("new.js"), gitStatus: repo.status() }).toEqual({
    onDisk: TIDY,
    gitStatus: " M a.js\n?? new.js\n",
  });
});

test("fix --staged does the hook's job", () => {
  const repo = repository()
    .stage({ "a.js": UNTIDY })
    .write({ "a.js": `${UNTIDY}let  b\n` });
  succeed(repo.with({ NO_TIDYHOOK: "1" }).tidyhook("fix", "--staged"));
  expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    staged: TIDY,
    onDisk: `${TIDY}let b;\n`,
  });
});

test("fix leaves a file with merge conflicts alone", () => {
  const repo = repository().seed({ "a.md": "a\n" });
  repo.git("branch", "other");
  repo.seed({ "a.md": "b\n" }).git("checkout", "-q", "other");
  repo.seed({ "a.md": "c\n" }).run(["git", "merge", "main"]);
  const before = repo.disk("a.md");
  expect(repo.tidyhook("fix", "a.md").output).toMatch(/a\.md +left alone: it has merge conflicts/);
  expect(repo.disk("a.md")).toBe(before);
  expect(repo.tidyhook("fix", ".prettierrc").output).toBe("");
});

test("check asks for no trust, and runs the tests among the working files", () => {
  const repo = repositoryWith(
    { tests: { run: ["grep", "-q", "good", "a"] } },
    { a: "good\n" },
    { install: false },
  );
  expect(repo.tidyhook("check").status).toBe(0);
  expect(repo.write({ a: "bad\n" }).tidyhook("check").status).toBe(1);
});

test("an edited setting is named, and no settings at all are an error", () => {
  const repo = repository().seed({ "a.js": TIDY }).write({ ".prettierrc": '{ "semi": false }\n' });
  expect(repo.tidyhook("check")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\.prettierrc +has unstaged edits/),
  });
  expect(repository({}, { install: false }).tidyhook("check")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("tidyhook init"),
  });
});

test("a closed pipe is no crash", () => {
  const repo = repository().seed({ "a.js": UNTIDY.repeat(9000).replaceAll("const", "var") });
  const result = repo.run([
    "bash",
    "-c",
    `node ${TIDYHOOK} check --diff | head -1; exit \${PIPESTATUS[0]}`,
  ]);
  expect(result).toMatchObject({ status: 1, stdout: "diff --git a/a.js b/a.js\n" });
  expect(result.stderr).not.toMatch(/EPIPE|bug/);
});
