import fs from "node:fs";
import { expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDY, until, UNTIDY } from "../support/repository.js";
import { sabotage } from "../support/sabotage.js";

const IS_REAL = '[ "$PWD" = "$TIDYHOOK_ROOT" ]';
const inPlace = (tool) => ({ include: "*.js", "in-place": true, ...tool });
const rename = (before = "true") =>
  inPlace({ fix: shell(`${before} && sed -i s/old/fresh/ "$@"`) });

test("a fixer runs in the working tree before the other tools, and one undo takes all back", () => {
  const repo = repositoryWith({ prettier: true, rename: rename(IS_REAL) }).stage({
    "a.js": "old( 1 )\n",
  });
  const before = repo.state();
  expect(succeed(repo.tidyhook("pre-commit")).output).toBe(
    "tidyhook: tidied 1 file\n  a.js  rename, prettier\n",
  );
  expect([repo.staged("a.js"), repo.disk("a.js")]).toEqual(["fresh(1);\n", "fresh(1);\n"]);
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test("a partly staged file goes through the snapshot, and its name is never given in place", () => {
  const repo = repositoryWith({ rename: rename(`{ ! ${IS_REAL} || echo "$@" >>"$HOME/given"; }`) });
  repo.stage({ "a.js": "old\n", "b.js": "old\n" }).write({ "a.js": "old\nlater\n" }).commit();
  expect([
    repo.committed("a.js"),
    repo.disk("a.js"),
    repo.committed("b.js"),
    repo.disk("../home/given"),
  ]).toEqual(["fresh\n", "fresh\nlater\n", "fresh\n", "b.js\n"]);
});

test.each(["fix", "lint"])(
  "if a %s command fails in the snapshot, the next step is to stage the rest",
  (kind) => {
    const repo = repositoryWith({ x: inPlace({ [kind]: shell(IS_REAL) }) });
    const before = repo.stage({ "a.js": "a\n" }).write({ "a.js": "a\nlater\n" }).state();
    expect(repo.tryCommit().output).toContain("unstaged edits in a.js. Stage the rest");
    expect(repo.state()).toEqual(before);
    repo.commit("-a");
  },
);

test("a linter sees the tidied file on disk", () => {
  const repo = repositoryWith({
    x: inPlace({ lint: shell(`${IS_REAL} && cat "$@" >"$HOME/seen"`) }),
    prettier: true,
  });
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.disk("../home/seen")).toBe(TIDY);
});

test.each([[[]], [["-a"]], [["a.js"]]])(
  "what a command stages is committed, under git commit %j",
  (args) => {
    const build = inPlace({ run: shell("cp a.js built && git add built") });
    const repo = repositoryWith({ prettier: true, build }, { "a.js": "", built: "" });
    repo.stage({ "a.js": UNTIDY }).commit(...args);
    expect([repo.committed("built"), repo.isClean()]).toEqual([TIDY, true]);
  },
);

test("a change to a file that it was not given is named, and not staged", () => {
  const repo = repositoryWith({ x: rename("echo new >other") }, { other: "", edited: "" }).write({
    edited: "mine",
  });
  const { output } = repo.stage({ "a.js": "old\n" }).commit();
  expect(output).toMatch(/1 warning\n +other +x +changed on disk/);
  expect([repo.committed("other"), repo.disk("other")]).toEqual(["", "new\n"]);
});

test("when a later tool fails, the fixer's change stays until undo", () => {
  const repo = repositoryWith({ rename: rename(), x: { lint: ["false"] } }).stage({
    "a.js": "old\n",
  });
  const before = repo.state();
  const { status, output } = repo.tryCommit();
  expect([status, output.includes("nothing was changed"), repo.staged("a.js")]).toEqual([
    1,
    false,
    "fresh\n",
  ]);
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test.each(['echo half >"$1"; exit 1', ': >"$1"', 'rm "$1"'])(
  "after a fixer that does %j nothing is staged or lost",
  (code) => {
    const repo = repositoryWith({ x: inPlace({ fix: shell(code) }) }).stage({ "a.js": "old\n" });
    const before = repo.state();
    expect([repo.tryCommit().status, repo.staged("a.js")]).toEqual([1, "old\n"]);
    succeed(repo.tidyhook("undo"));
    expect(repo.state()).toEqual(before);
  },
);

test("a file keeps its line ends, and one that is not changed leaves no undo record", () => {
  const repo = repositoryWith({ rename: rename() }, { ".gitattributes": "*.js text eol=crlf\n" });
  repo.stage({ "b.js": "b\r\n" }).commit();
  expect(repo.tidyhook("undo", "--list").stdout).toContain("no run");
  repo.stage({ "a.js": "old\r\n" }).commit();
  expect([repo.committed("a.js"), repo.disk("a.js"), repo.isClean()]).toEqual([
    "fresh\n",
    "fresh\r\n",
    true,
  ]);
});

test("check writes nothing, and fix stages nothing", () => {
  const repo = repositoryWith({ rename: rename() }, { "a.js": "old\n" });
  expect([repo.tidyhook("check").status, repo.isClean()]).toEqual([1, true]);
  succeed(repo.tidyhook("fix"));
  expect([repo.staged("a.js"), repo.disk("a.js")]).toEqual(["old\n", "fresh\n"]);
});

test("for a format command only the directory changes, so it takes a partly staged file too", () => {
  const repo = repositoryWith({ x: inPlace({ format: shell(`${IS_REAL} && tr a b`) }) });
  repo.stage({ "a.js": "a\n" }).write({ "a.js": "a\naa\n" }).commit();
  expect([repo.committed("a.js"), repo.disk("a.js")]).toEqual(["b\n", "b\nbb\n"]);
});

test(
  "after kill -9 at any write, no work is lost, and the next commit works",
  { timeout: 900_000 },
  async () => {
    const model = repositoryWith({ rename: rename(), prettier: true });
    model
      .stage({ "full.js": "old( 1 )\n", "part.js": "old( 2 )\n" })
      .write({ "part.js": "old( 2 )\nlater\n" });
    let step = 1;
    for (; ; step += process.env.LONG === "1" ? 1 : 5) {
      const repo = model.at(`../${step}`);
      fs.cpSync(model.root, repo.root, { recursive: true });
      fs.rmSync(repo.path("../home/struck"), { force: true });
      const env = sabotage({ STRIKE_AT: String(step) });
      await repo.with(env).start(["git", "commit", "-m", "Struck"]).ended;
      if (!repo.exists("../home/struck")) break;
      const where = repo.disk("../home/struck");
      await until(() => !repo.exists(".git/index.lock"));
      expect(["old( 1 )\n", "fresh( 1 )\n", "fresh(1);\n"], where).toContain(repo.disk("full.js"));
      repo.commit();
      expect([repo.committed("full.js"), repo.committed("part.js")], where).toEqual([
        "fresh(1);\n",
        "fresh(2);\n",
      ]);
      expect(repo.disk("part.js"), where).toContain("later");
    }
    expect(step).toBeGreaterThan(30);
    if (process.env.LONG === "1") console.log(`in place: ${step - 1} strikes`);
  },
);
