import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDYHOOK, until } from "../support/repository.js";
import { sabotage } from "../support/sabotage.js";
import { IS_REAL, inPlace, rename } from "./in-place.support.js";

test("a change to a file that it was not given is named, and not staged", () => {
  const repo = repositoryWith({ x: rename("echo new >other") }, { other: "", edited: "" }).write({
    edited: "mine",
  });
  const { output } = repo.stage({ "a.js": "old\n" }).commit();
  expect(output).toMatch(/1 warning\n +other +x +changed on disk/);
  expect({ committed: repo.committed("other"), onDisk: repo.disk("other") }).toEqual({
    committed: "",
    onDisk: "new\n",
  });
});

test("when a later tool fails, the fixer's change stays until undo", () => {
  const repo = repositoryWith({ rename: rename(), x: { lint: ["false"] } }).stage({
    "a.js": "old\n",
  });
  const before = repo.state();
  const { status, output } = repo.tryCommit();
  expect({
    status,
    "has nothing was changed": output.includes("nothing was changed"),
    staged: repo.staged("a.js"),
  }).toEqual({ status: 1, "has nothing was changed": false, staged: "fresh\n" });
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test.each(['echo half >"$1"; exit 1', ': >"$1"', 'rm "$1"'])(
  "after a fixer that does %j nothing is staged or lost",
  (code) => {
    const repo = repositoryWith({ x: inPlace({ fix: shell(code) }) }).stage({ "a.js": "old\n" });
    const before = repo.state();
    expect({ status: repo.tryCommit().status, staged: repo.staged("a.js") }).toEqual({
      status: 1,
      staged: "old\n",
    });
    succeed(repo.tidyhook("undo"));
    expect(repo.state()).toEqual(before);
  },
);

test("a file keeps its line ends, and one that is not changed leaves no undo record", () => {
  const repo = repositoryWith({ rename: rename() }, { ".gitattributes": "*.js text eol=crlf\n" });
  repo.stage({ "b.js": "b\r\n" }).commit();
  expect(repo.tidyhook("undo", "--list").stdout).toContain("no run");
  repo.stage({ "a.js": "old\r\n" }).commit();
  expect({
    committed: repo.committed("a.js"),
    onDisk: repo.disk("a.js"),
    isClean: repo.isClean(),
  }).toEqual({ committed: "fresh\n", onDisk: "fresh\r\n", isClean: true });
});

test("check writes nothing, and fix stages nothing", () => {
  const repo = repositoryWith({ rename: rename() }, { "a.js": "old\n" });
  expect({ status: repo.tidyhook("check").status, isClean: repo.isClean() }).toEqual({
    status: 1,
    isClean: true,
  });
  succeed(repo.tidyhook("fix"));
  expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    staged: "old\n",
    onDisk: "fresh\n",
  });
});

test("for a format command only the directory changes, so it takes a partly staged file too", () => {
  const repo = repositoryWith({ x: inPlace({ format: shell(`${IS_REAL} && tr a b`) }) });
  repo.stage({ "a.js": "a\n" }).write({ "a.js": "a\naa\n" }).commit();
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: "b\n",
    onDisk: "b\nbb\n",
  });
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
      expect(
        {
          "full.js committed": repo.committed("full.js"),
          "part.js committed": repo.committed("part.js"),
        },
        where,
      ).toEqual({ "full.js committed": "fresh(1);\n", "part.js committed": "fresh(2);\n" });
      expect(repo.disk("part.js"), where).toContain("later");
    }
    expect(step).toBeGreaterThan(30);
    if (process.env.LONG === "1") console.log(`in place: ${step - 1} strikes`);
  },
);

describe("git commands of the tool's own", () => {
  const withRun = (code) =>
    repositoryWith({ tool: inPlace({ run: shell(code) }) }, { "a.js": "one\n", other: "one\n" })
      .seed({ "b.js": "b\n" })
      .stage({ "a.js": "two\n" });
  const ELSEWHERE =
    'd=$(mktemp -d) && git worktree add -q --detach "$d/w" HEAD~ && git clone -q . "$d/c"';

  test("in other directories do not reach the index or the config", () => {
    const repo = withRun(`${ELSEWHERE} && cd "$d" && git init -q && git config user.name Other`);
    repo.git("worktree", "add", "-q", "../linked");
    for (const tree of [repo, repo.at("../linked").stage({ "a.js": "two\n" })]) {
      tree.commit();
      expect({
        "tree a.js committed": tree.committed("a.js"),
        "tree b.js committed": tree.committed("b.js"),
      }).toEqual({ "tree a.js committed": "two\n", "tree b.js committed": "b\n" });
    }
    expect(repo.git("config", "user.name")).toBe("Test\n");
  });

  test.each([
    ["git read-tree HEAD~", []],
    ["git reset -q", []],
    ["git rm -q --cached b.js", []],
    ["git update-index --assume-unchanged b.js", []],
    ["echo junk >.git/index", []],
    [ELSEWHERE, ["-a"]],
    [ELSEWHERE, ["a.js"]],
  ])("after %j under commit %j, the index is put back", (code, args) => {
    const repo = withRun(code);
    const before = repo.state();
    const { status, output } = repo.tryCommit(...args);
    expect({ status, state: repo.state() }).toEqual({ status: 1, state: before });
    expect(output).toMatch(/tool +it .* index/);
  });

  test.each([
    "git reset -q --hard",
    "git stash -q -u",
    "git checkout -q -- . && git clean -qf && false",
  ])("undo brings back what %j has discarded", (code) => {
    const repo = withRun(code).write({ other: "mine\n", new: "new\n" });
    const before = repo.state();
    expect(repo.tryCommit().output).toContain("`tidyhook undo` brings back");
    succeed(repo.tidyhook("undo"));
    expect(repo.state()).toEqual(before);
  });

  test("git add -A does not commit the user's unstaged work", () => {
    const repo = withRun("echo made >made && git add -A").write({ other: "mine\n", new: "new\n" });
    expect(repo.commit().output).toMatch(/other +tool +its unstaged changes were staged/);
    expect({ committed: repo.committed("made"), gitStatus: repo.status() }).toEqual({
      committed: "made\n",
      gitStatus: " M other\n?? new\n",
    });
  });

  test("unstaged work that the tool rewrites and stages stops the commit", () => {
    const repo = withRun("echo more >>other && git add other").write({ other: "mine\n" });
    expect({ status: repo.tryCommit().status, staged: repo.staged("other") }).toEqual({
      status: 1,
      staged: "one\n",
    });
  });

  test("undo takes back added and removed entries and modes, and can itself be undone", () => {
    const repo = withRun(
      "echo made >made && chmod +x other && git add made other && git rm -q b.js",
    );
    const before = repo.state();
    succeed(repo.tidyhook("pre-commit"));
    const after = repo.state();
    expect(succeed(repo.tidyhook("undo")).stdout).toContain("`tidyhook undo 2` brings it back");
    expect({ state: repo.state(), gitStatus: repo.status() }).toEqual({
      state: before,
      gitStatus: "M  a.js\n",
    });
    succeed(repo.tidyhook("undo", "2"));
    expect(repo.state()).toEqual(after);
  });

  test.each([
    ["sed -i s/none/x/ other && git add other", "other"],
    ["sed -i s/none/x/ new && git add -A", "new"],
    ["cp other copy && git add copy", "copy"],
    ["mv new moved && git add moved", "moved"],
    ["git add -f k.env", "k.env"],
  ])("the user's own text is not committed after %j", (code, file) => {
    const repo = withRun(code).write({
      ".git/info/exclude": "*.env\n",
      ...{ other: "mine 1\n", new: "mine 2\n", "k.env": "mine 3\n" },
    });
    expect(repo.commit().output).toMatch(RegExp(`${file} +tool +its unstaged changes were staged`));
    expect(repo.run(["git", "grep", "mine", "HEAD"]).stdout).toBe("");
  });

  test("of a file with unstaged edits, only the mode that the tool has changed is committed", () => {
    const repo = withRun("chmod +x other && git add other b.js").write({ other: "mine\n" });
    fs.chmodSync(repo.path("b.js"), 0o755);
    repo.commit();
    expect(repo.git("ls-tree", "HEAD", "b.js", "other")).toMatch(/^100644 .*\n100755 .*other\n$/);
    expect(repo.committed("other")).toBe("one\n");
  });

  test("an ignored file that the tool has written and staged is committed", () => {
    const repo = withRun("echo built >k.env && git add -f k.env");
    repo.write({ ".git/info/exclude": "*.env\n" }).commit();
    expect(repo.committed("k.env")).toBe("built\n");
  });

  test("git add -A does not commit an untracked repository", () => {
    const repo = withRun("git add -A");
    repo.at("sub").git("init", "-q");
    repo.at("sub").commit("--allow-empty");
    repo.commit();
    expect(repo.status()).toBe("?? sub/\n");
  });

  test("undo leaves an ignored file that the tool has staged on disk", () => {
    const repo = withRun("touch k.env && git add -f k.env").write({
      ".git/info/exclude": "*.env\n",
      "k.env": "mine\n",
    });
    succeed(repo.tidyhook("pre-commit"));
    succeed(repo.tidyhook("undo"));
    expect({ onDisk: repo.disk("k.env"), gitStatus: repo.status() }).toEqual({
      onDisk: "mine\n",
      gitStatus: "M  a.js\n",
    });
  });

  test.each(["--assume-unchanged", "--no-assume-unchanged"])(
    "work that it overwrites is saved and named, with %s",
    (flag) => {
      const repo = withRun("cp a.js other").write({ other: "mine\n" });
      repo.git("update-index", flag, "other");
      const [, copy] = /other +tool .*\n.* saved as (.+)/.exec(repo.commit().output);
      expect(fs.readFileSync(copy, "utf8")).toBe("mine\n");
    },
  );

  test("what is taken out of the index is saved", () => {
    const repo = withRun("echo between >other && git add other && echo later >other");
    expect(repo.tryCommit().status).toBe(1);
    expect(repo.run(["grep", "-rlx", "between", ".git/tidyhook/undo"]).status).toBe(0);
  });

  test("check fails if the tool changes a tracked file", () => {
    const { status, output } = withRun("echo more >>other").tidyhook("check");
    expect({ status, output }).toEqual({
      status: 1,
      output: expect.stringMatching(/other +tool +changed while the tool ran/),
    });
  });
});

test("a retry after a failure runs in a copy, and leaves a save alone", () => {
  const fails = 'grep -q bad "$@" || exit 0; echo typed >>b.js; echo a.js:1: bad; exit 1';
  const repo = repositoryWith({ x: inPlace({ fix: shell(fails) }) });
  const { status } = repo.stage({ "a.js": "bad\n", "b.js": "good\n" }).tryCommit();
  expect({ status, onDisk: repo.disk("b.js"), staged: repo.staged("b.js") }).toEqual({
    status: 1,
    onDisk: "good\ntyped\n",
    staged: "good\n",
  });
});

test("with format-lines, only the first call is in place", () => {
  const tool = rename(`{ ! ${IS_REAL} || echo call >>"$HOME/calls"; }`);
  tool.fix[2] = tool.fix[2].replace("s/old/fresh/", "'s/  */ /g'");
  const old = "a  = 1\n\nb = 2\n\n";
  const repo = repositoryWith({ x: { ...tool, "format-lines": "changed" } }, { "a.js": old });
  repo.stage({ "a.js": `${old}c  = 3\n` }).commit();
  expect({
    committed: repo.committed("a.js"),
    isClean: repo.isClean(),
    onDisk: repo.disk("../home/calls"),
  }).toEqual({ committed: `${old}c = 3\n`, isClean: true, onDisk: "call\n" });
});

test.each([
  ["an earlier tool", { run: shell('echo fine >"$TIDYHOOK_ROOT/a.js"') }, "true"],
  ["the linter itself", false, `{ ! ${IS_REAL} || echo fine >a.js; }`],
])("a file that is saved during %s is linted as it is staged", (_, earlier, save) => {
  const words = inPlace({ lint: shell(`${save} && ! grep -Hn bad "$@"`) });
  const repo = repositoryWith({ words, ...(earlier && { earlier }) });
  const { status, output } = repo.stage({ "a.js": "bad\n" }).tryCommit();
  expect({ status, onDisk: repo.disk("a.js") }).toEqual({ status: 1, onDisk: "fine\n" });
  expect(output).toMatch(/a\.js:1 +words +bad/);
});

test.each(["SIGINT", "SIGKILL"])(
  "after %s in the middle of a fixer, undo restores all",
  async (signal) => {
    const code =
      'printf hal >"$1"; git add "$1"; echo $$ >"$HOME/pid"; mv "$HOME/pid" "$HOME/started"; exec sleep 60';
    const repo = repositoryWith({ x: inPlace({ fix: shell(code) }) }).stage({ "a.js": "whole\n" });
    const before = repo.state();
    const { pid, ended } = repo.start([process.execPath, TIDYHOOK, "pre-commit"]);
    await until(() => repo.exists("../home/started"));
    process.kill(pid, signal);
    await ended;
    repo.run(["kill", repo.disk("../home/started").trim()]);
    succeed(repo.tidyhook("undo"));
    expect(repo.state()).toEqual(before);
  },
);
