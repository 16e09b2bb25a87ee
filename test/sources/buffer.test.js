import { expect, test } from "vitest";
import { BROKEN, repositoryWith, shell, succeed, TIDYHOOK } from "../support/repository.js";

const pipe = (repo, text, ...args) =>
  repo.run([process.execPath, TIDYHOOK, "fix", "--stdin", ...args], text);

test("a buffer goes through its formatters and fixers in order, and no file is written", () => {
  const repo = repositoryWith(
    { names: { include: "*.js", fix: shell('sed -i s/old/fresh/ "$@"') }, prettier: true },
    { "web/.prettierrc": "semi: false\n" },
  );
  expect(pipe(repo.at("web"), "old( 1 );\n", "new/a.js")).toMatchObject({
    status: 0,
    output: "fresh(1)\n",
  });
  expect(pipe(repo, BROKEN, "web/a.js")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("web/a.js:2"),
  });
  expect(repo.isClean()).toBe(true);
});

test.each([
  ["a.unknown", "as  \r\n\xe9"],
  ["a.js", "\0binary"],
  ["a.js", "latin( '\xe9' )"],
  ["vendor/a.js", "a( )"],
  ["a.js", ""],
])("%s with %j comes back byte for byte", (name, text) => {
  const bytes = Buffer.from(text, "latin1");
  expect(
    succeed(pipe(repositoryWith({ prettier: { exclude: "vendor/" } }), bytes, name)).bytes,
  ).toEqual(bytes);
});

test("--changed takes what differs from HEAD, on disk or in a buffer", () => {
  const old = "a( 1 )\n\nb( 1 )\n";
  const repo = repositoryWith(
    { prettier: { "format-lines": "changed" } },
    { "a.js": old, "same.js": old, ".gitignore": "built.js\n" },
  );
  const [edited, spared] = [old.replace("b( 1", "b( 2"), "a( 1 )\n\nb(2);\n"];
  expect(pipe(repo, edited, "a.js", "--changed").stdout).toBe(spared);
  repo.write({ "a.js": edited, "new.js": "c( )\n", "built.js": old });
  expect(repo.tidyhook("check", "--changed").status).toBe(1);
  succeed(repo.tidyhook("fix", "--changed"));
  expect(["a.js", "new.js", "same.js", "built.js"].map((name) => repo.disk(name))).toEqual([
    spared,
    "c();\n",
    old,
    old,
  ]);
});

test("a text over max-file-size is passed on before its end has come", () => {
  const repo = repositoryWith({ whitespace: true });
  const lines = "yes 'a ' | head -c 6000000";
  const waits = 'until [ -s "$HOME/out" ]; do sleep 0.1; done';
  const { status, stderr } = repo.run(
    shell(`{ ${lines}; ${waits}; echo end; } | node ${TIDYHOOK} fix --stdin a.txt >"$HOME/out"`),
  );
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.stringContaining("max-file-size"),
  });
  expect(repo.disk("../home/out") === `${"a \n".repeat(2_000_000)}end\n`).toBe(true);
});

test("the file's own repository decides, wherever the editor was started", () => {
  const repo = repositoryWith({ prettier: true });
  const inner = repo.at("inner");
  inner.git("init", "-q");
  inner.seed({ ".prettierrc": "semi: false\n" });
  const ofEditor = { GIT_DIR: repo.path(".git"), GIT_INDEX_FILE: repo.path(".git/index") };
  expect({
    fromOutside: pipe(repo.at("../home"), "a( 1 )", repo.path("new/a.js")).stdout,
    inner: pipe(repo.with(ofEditor), "a( 1 )", "inner/a.js").stdout,
  }).toEqual({ fromOutside: "a(1);\n", inner: "a(1)\n" });
});

test("an unmerged file with markers comes back as it is, and is formatted once they are gone", () => {
  const repo = repositoryWith({ prettier: true }, { "a.md": "One\n" });
  repo.git("branch", "topic");
  repo.seed({ "a.md": "Two\n" }).git("checkout", "-q", "topic");
  repo.seed({ "a.md": "Three\n" }).run(["git", "merge", "main"]);
  expect(pipe(repo, repo.disk("a.md"), "a.md")).toMatchObject({
    status: 0,
    stdout: repo.disk("a.md"),
  });
  expect(pipe(repo, "*  Four\n", "a.md").stdout).toBe("- Four\n");
});

test.each(["git mv old.js new.js", "mv old.js new.js; git add -N new.js"])(
  "--changed follows `%s`",
  (rename) => {
    const old = "a( 1 )\n\nb( 2 )\n";
    const repo = repositoryWith({ prettier: { "format-lines": "changed" } }, { "old.js": old });
    succeed(repo.run(shell(rename)));
    expect(pipe(repo, old.replace("2", "3"), "new.js", "--changed").stdout).toBe(
      "a( 1 )\n\nb(3);\n",
    );
  },
);

test("a command that would take the file needs trust, and no other does", () => {
  const tools = {
    own: { format: shell('touch "$HOME/ran"; cat'), include: "*.txt" },
    tests: { run: ["true"] },
    prettier: true,
  };
  const repo = repositoryWith(tools, {}, { install: false });
  expect(pipe(repo, "a( 1 )", "a.js").stdout).toBe("a(1);\n");
  expect(pipe(repo, "a\n", "a.txt")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("`tidyhook trust`"),
  });
  expect(repo.exists("../home/ran")).toBe(false);
  succeed(repo.tidyhook("trust"));
  expect(pipe(repo, "a\n", "a.txt").stdout).toBe("a\n");
});

test("the stream ends when its reader has gone", () => {
  const line = `yes | node ${TIDYHOOK} fix --stdin a.txt | head -c 4`;
  expect(repositoryWith({ whitespace: true }).run(shell(line)).stdout).toBe("y\ny\n");
});
