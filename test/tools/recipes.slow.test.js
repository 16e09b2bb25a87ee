import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { PROJECT, repository, succeed, TIDY, TIDYHOOK, UNTIDY } from "../support/repository.js";

/** A repository with the config, and any script, under a heading of docs/recipes.md. */
function following(heading, files = {}) {
  const page = fs.readFileSync(`${PROJECT}/docs/recipes.md`, "utf8");
  const section = page.split(/^## /m).find((text) => text.startsWith(heading));
  const [config, script] = Array.from(section.matchAll(/```\w+\n([^]*?)```/g), ([, text]) => text);
  const scripts = script ? { [/^# (\S+):/.exec(script)[1]]: script } : {};
  return repository({ ".tidyhook.yml": config, ...scripts, ...files });
}

test("dependencies are installed after a merge that changes the lock file", () => {
  const repo = following("Install dependencies", {
    "package.json": '{"scripts":{"prepare":"touch ran"}}',
  });
  repo.git("checkout", "-qb", "topic");
  repo.seed({ a: "" }).seed({ "package-lock.json": '{"lockfileVersion":3}' });
  repo.with({ NO_TIDYHOOK: "1" }).git("checkout", "-q", "main");
  repo.git("merge", "-q", "topic~");
  expect(repo.exists("ran")).toBe(false);
  repo.with({ npm_config_offline: "true" }).git("merge", "-q", "topic");
  expect(repo.exists("ran")).toBe(true);
});

testWith("ruby")("ruby -c checks each file", () => {
  const repo = following("Check Ruby").stage({ "a.rb": "puts 1\n" });
  expect(repo.commit().output).toBe("");
  expect(repo.stage({ "a.rb": "puts 2\n", "b.rb": "puts 1\nend\n" }).tryCommit()).toMatchObject({
    status: 1,
    output: expect.stringMatching(/b\.rb:2.*syntax error/),
  });
});

testWith("make")("the tests run on what is pushed", () => {
  const repo = following("Run the tests", { Makefile: "test:\n\tgrep good a\n", a: "good\n" });
  repo.git("init", "-q", "--bare", "../remote.git");
  const push = () => repo.run(["git", "push", "-q", "../remote.git", "main"]);
  succeed(push());
  repo.seed({ a: "bad\n" }).write({ a: "good\n" });
  expect(push()).toMatchObject({ status: 1, output: expect.stringContaining("push stopped") });
});

test("commits are blocked on a production host", () => {
  const repo = following("Block commits").stage({ a: "" });
  const { output } = repo.with({ APP_ENV: "production", SKIP: "not-in-production" }).tryCommit();
  expect(output).toContain("This is a production host.");
  repo.commit();
});

testWith("ps")("a --no-verify commit is noted in its message", () => {
  const repo = following("Note a --no-verify");
  const message = () => repo.git("log", "-1", "--format=%B").trim();
  repo.stage({ a: "" }).commit();
  expect(message()).toBe("Change");
  repo.stage({ b: "" }).commit("--no-verify");
  expect(message()).toBe("Change\n\nNo-Verify: true");
  repo.stage({ c: "" }).git("-c", "alias.ci=commit", "ci", "-nm", "Alias");
  expect(message()).toBe("Alias\n\nNo-Verify: true");
  expect(repo.stage({ d: "" }).run(["git", "commit", "-n"]).stderr).toContain(
    "empty commit message",
  );
});

testWith("ps")("commits that git makes by itself get no such note", () => {
  const repo = following("Note a --no-verify");
  repo.git("branch", "other");
  for (const text of ["1", "2"]) repo.stage({ a: text }).commit();
  repo.git("revert", "--no-edit", "HEAD");
  repo.git("revert", "--edit", "HEAD");
  repo.with({ GIT_SEQUENCE_EDITOR: "sed -i.old 2s/pick/squash/" }).git("rebase", "-qi", "other");
  repo.git("checkout", "-q", "other");
  repo.stage({ a: "3" }).commit();
  repo.run(["git", "rebase", "main"]);
  repo.stage({ a: "4" }).git("rebase", "--continue");
  expect(repo.git("log", "--format=%B", "--reflog")).not.toContain("No-Verify");
});

test("in a rebase, dependencies are installed once, at the end", () => {
  const repo = following("Install dependencies").standIn("npm", 'ls >>"$HOME/runs"');
  repo.git("branch", "topic");
  repo.git("branch", "behind");
  const without = repo.with({ NO_TIDYHOOK: "1" });
  repo.seed({ "package-lock.json": "{}" });
  without.git("checkout", "-q", "topic");
  repo.seed({ mine: "" }).git("rebase", "-q", "main");
  expect(repo.disk("../home/runs")).toBe("bin\nmine\npackage-lock.json\n");
  without.git("checkout", "-q", "behind");
  repo.write({ "../home/runs": "" }).git("rebase", "-q", "main");
  expect(repo.disk("../home/runs"), "with no commit to pick").toBe("bin\npackage-lock.json\n");
});

test("the command for jj takes a name that starts with a dash", () => {
  const page = fs.readFileSync(`${PROJECT}/docs/recipes.md`, "utf8");
  const [, ...args] = JSON.parse(/^command = (\["tidyhook".*)/m.exec(page)[1]);
  const words = args.map((word) => word.replace("$path", "-a.js"));
  expect(repository().run([process.execPath, TIDYHOOK, ...words], UNTIDY).stdout).toBe(TIDY);
});

const IGNORED = { ".gitignore": "node_modules\n" };

test("tsc checks what is staged", () => {
  const repo = following("Check types with tsc", {
    ...IGNORED,
    "tsconfig.json": '{ "compilerOptions": { "types": [], "lib": ["es5"] } }',
  });
  repo
    .install("typescript", { from: "." })
    .stage({ "a.ts": "let a: string = 1;\n" })
    .write({ "a.ts": "let a = 1;\n" });
  expect(repo.tryCommit().output).toContain("TS2322");
  repo.commit("-a");
});

test("vitest runs the tests that import a staged file", () => {
  const testOf = (name) =>
    `import { a } from "./${name}.js"; import { expect, test } from "vitest"; test("a", () => expect(a).toBe(1));`;
  const repo = following("Run the related", {
    ...IGNORED,
    "a.test.js": testOf("a"),
    "b.test.js": testOf("b"),
    "b.js": "export const a = 2;\n",
  });
  repo.install("vitest", { from: "." }).stage({ "a.js": "export const a = 1;\n" }).commit();
  expect(repo.stage({ "a.js": "export const a = 3;\n" }).tryCommit().output).toContain(
    "expected 3 to be 1",
  );
});

testWith("mypy")("mypy follows imports, and its findings have their lines", () => {
  const repo = following("Check types with tsc or mypy", {
    "lib.py": "def f() -> int:\n    return 1\n",
  });
  expect(repo.stage({ "a.py": "import lib\nx: str = lib.f()\n" }).tryCommit().output).toMatch(
    /a\.py:2:10 +mypy +Incompatible/,
  );
  repo.stage({ "a.py": "import lib\nx: int = lib.f()\n" }).commit();
});

test("commitlint checks the message", () => {
  const repo = following("Check the message", {
    ...IGNORED,
    ".commitlintrc.json": '{ "rules": { "type-empty": [2, "never"] } }',
  });
  repo.install("@commitlint/cli").stage({ a: "" });
  expect(repo.tryCommit().output).toContain("type may not be empty");
  repo.git("commit", "-qm", "feat: add a");
});

testWith("perl")("podchecker passes a file with no POD, and refuses bad POD", () => {
  const repo = following("Check POD").stage({ "A.pm": "1;\n" });
  repo.commit();
  expect(
    repo.stage({ "A.pm": "=head1 A\n\n=over\n\n=item a\n\n=cut\n" }).tryCommit().output,
  ).toContain("=over without closing =back");
});
