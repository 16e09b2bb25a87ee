import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { repositoryWith, shell, succeed } from "../support/repository.js";
import { staging, runs } from "./on-change.support.js";

test.each(["run", "lint", "fix"])("with fail, a %s command's change stops the commit", (kind) => {
  const repo = repositoryWith(
    { x: { [kind]: ["bin/index"], "on-change": "fail" } },
    { "bin/index": "#!/bin/sh\ncp a index\n", index: "" },
  );
  const before = repo.stage({ a: "a\n" }).state();
  expect(repo.tryCommit().output).toMatch(/index +x +the command would change[^]*Run `bin\/index`/);
  expect(repo.state()).toEqual(before);
  repo.stage({ index: "a\n" }).commit();
});

test.each([
  ["old\n", 0, 2],
  ["old bad\n", 1, 2],
  ["bad\n", 1, 1],
])("a fixer that fails after a change runs again: %j", (text, status, count) => {
  const code = "grep -q old a && sed -i s/old/new/ a && exit 1; ! grep -q bad a";
  for (const x of [{ fix: staging(code).run }, staging(code)]) {
    const repo = repositoryWith({ x }).stage({ a: text });
    expect({ status: repo.tryCommit().status, runs: runs(repo), staged: repo.staged("a") }).toEqual(
      { status, runs: count, staged: status ? text : "new\n" },
    );
  }
});

test("regular expressions narrow what endings and shebangs choose", () => {
  const x = {
    lint: shell('printf "%s\\n" "$@" >>"$HOME/seen"'),
    serial: true,
    include: "*.sh",
    shebang: "sh",
    "include-regex": "^bin/",
    "exclude-regex": ["old"],
  };
  const files = {
    "bin/a.sh": "",
    "bin/b": "#!/bin/sh\n",
    "bin/c": "",
    "bin/old.sh": "",
    "d.sh": "",
  };
  const repo = repositoryWith({ x });
  repo.stage(files).commit();
  expect(repo.disk("../home/seen")).toBe("bin/a.sh\nbin/b\n");
});

test("git rm --cached leaves the working file", () => {
  const repo = repositoryWith({ x: staging("git rm -q --cached old new") }, { old: "old\n" });
  repo.stage({ a: "", new: "new\n" }).commit();
  expect({ "old on disk": repo.disk("old"), "new on disk": repo.disk("new") }).toEqual({
    "old on disk": "old\n",
    "new on disk": "new\n",
  });
  expect(repo.status()).toBe("?? new\n?? old\n");
});

test("a change that the command unstages is not committed", () => {
  const repo = repositoryWith({ x: staging("git reset -q -- mine") }, { mine: "old\n" });
  const before = repo.stage({ a: "", mine: "secret\n" }).state();
  expect(repo.tryCommit().output).toMatch(/mine +x +the command takes this file's changes out/);
  expect(repo.state()).toEqual(before);
  repo.git("restore", "--staged", "mine");
  repo.commit();
});

test("a change of mode counts without git add, and outlasts the next command", () => {
  const repo = repositoryWith({
    mode: staging("chmod +x a.sh"),
    text: staging("echo more >>a.sh"),
  });
  repo.stage({ "a.sh": "true\n" }).commit();
  expect(repo.git("ls-tree", "HEAD", "a.sh")).toMatch(/^100755 /);
  expect({ committed: repo.committed("a.sh"), isClean: repo.isClean() }).toEqual({
    committed: "true\nmore\n",
    isClean: true,
  });
});

test("a lint command tidies the working copy too, where a merge would conflict", () => {
  const repo = repositoryWith({ squeeze: staging('sed -i "s/  */ /g" "$@"', "lint") });
  repo.stage({ a: "one   two\n" }).write({ a: "one   two\nthree   four\n" }).commit();
  expect({ committed: repo.committed("a"), onDisk: repo.disk("a") }).toEqual({
    committed: "one two\n",
    onDisk: "one two\nthree four\n",
  });
});

describe.each([
  ["fix", undefined],
  ["fix", "stage"],
  ["lint", "stage"],
])("a failing %s command with on-change: %s", (kind, onChange) => {
  const shortens = shell('echo >>"$HOME/runs"; grep -q x a || exit 0; sed -i s/x// a; exit 1');
  test.each([
    ["xxxx.\n", { status: 0, runs: 5, staged: ".\n" }],
    ["xxxxx.\n", { status: 1, runs: 5, staged: "xxxxx.\n" }],
  ])("runs while it changes %j, and at most five times", (text, expected) => {
    const repo = repositoryWith({ x: { [kind]: shortens, "on-change": onChange } });
    const { status } = repo.stage({ a: text }).tryCommit();
    expect({ status, runs: runs(repo), staged: repo.staged("a") }).toEqual(expected);
  });
});

describe("later tools see the project as it will be committed", () => {
  const LOOK =
    '{ find . -name .git -prune -o -type f -print -perm -100 -exec echo runs {} ";"; git ls-files; } | grep -v tidyhook | sort >"$HOME/seen"';
  test.each([
    ["git rm -q old/file", "./a a"],
    ["git rm -q --cached old/file", "./a a"],
    ["echo >forgotten", "./a ./old/file a old/file"],
    ["rm old/file", "./a ./old/file a old/file"],
    ["chmod +x a", "./a ./old/file a old/file runs ./a"],
    ["git rm -q old/file; echo >old; git add old", "./a ./old a old"],
  ])("after %j", (code, expected) => {
    const repo = repositoryWith(
      { change: staging(code), look: { run: shell(LOOK) } },
      { "old/file": "old\n" },
    ).with({ LC_ALL: "C" });
    repo.stage({ a: "a\n" }).commit();
    expect(repo.disk("../home/seen").trim().replaceAll("\n", " ")).toBe(expected);
  });

  test.each([
    ["large-files", "head -c 600000 /dev/zero >new", /new +large-files/],
    ["file-names", "echo >A", /A +file-names +collides/],
    ["broken-symlinks", "git rm -q target", /link +broken-symlinks/],
    [
      "private-keys",
      `printf '%s\\n' "-----BEGIN PRIVATE KEY""-----" ${"A".repeat(48)} >key`,
      /key:1/,
    ],
  ])("the %s guard", (guard, code, message) => {
    const tools = { change: staging(`${code}; git add -A`), [guard]: true };
    const repo = repositoryWith(tools, { target: "" });
    repo.run(["ln", "-s", "target", "link"]);
    repo.git("add", "link");
    expect(repo.seed({}).stage({ a: "" }).tryCommit().output).toMatch(message);
  });
});

describe.each([{ "on-change": "stage" }, { "in-place": true }])("with %j", (options) => {
  const running = (code, files) =>
    repositoryWith({ x: { run: shell(code), ...options } }, files).stage({ a: "" });
  const permissions = (repo, file) => (fs.statSync(repo.path(file)).mode & 0o777).toString(8);

  test.each([
    ["api", "git rm -q api; mkdir api; echo new >api/index; git add api", "api/index"],
    ["api/deep/index", "git rm -qr api; echo new >api; git add api", "api"],
  ])(
    "%s changes places with a directory or a file, and undo takes that back",
    (old, code, made) => {
      const repo = running(code, { [old]: "old\n" });
      const before = repo.state();
      succeed(repo.tidyhook("pre-commit"));
      expect({ onDisk: repo.disk(made), unstaged: repo.git("diff", "--name-only") }).toEqual({
        onDisk: "new\n",
        unstaged: "",
      });
      succeed(repo.tidyhook("undo"));
      expect(repo.state()).toEqual(before);
    },
  );

  test.each([
    [0o600, "git rm -q file"],
    [0o750, "git rm -q file"],
    [0o640, "echo >>file; git add file"],
  ])("undo gives back the permissions %d after %j", (mode, code) => {
    const repo = running(code, { file: mode & 0o100 ? "#!/bin/sh\n" : "secret\n" });
    fs.chmodSync(repo.path("file"), mode);
    succeed(repo.tidyhook("pre-commit"));
    succeed(repo.tidyhook("undo"));
    expect(permissions(repo, "file")).toBe(mode.toString(8));
  });
});

test.each([
  [0o600, "+x", "700"],
  [0o640, "+x", "750"],
  [0o700, "-x", "600"],
])(
  "a file with the permissions %d gives nobody new access after chmod %s",
  (mode, change, expected) => {
    const repo = repositoryWith({ x: staging(`chmod ${change} "$@"`, "lint") }).write({
      a: "secret\n",
    });
    fs.chmodSync(repo.path("a"), mode);
    repo.git("add", "a");
    repo.commit();
    expect((fs.statSync(repo.path("a")).mode & 0o777).toString(8)).toBe(expected);
  },
);

test("a directory that holds the user's own file stays, and a warning says so", () => {
  const code = "git rm -qr api; echo new >api; git add api";
  const repo = repositoryWith({ x: staging(code) }, { "api/index": "old\n" });
  const { output } = repo.write({ "api/mine": "mine\n" }).stage({ a: "" }).commit();
  expect(output).toMatch(/api +tidy in the index, but left alone on disk: something .* in its way/);
  expect(repo.disk("api/mine")).toBe("mine\n");
});

test("check --diff gives a patch for new, removed and executable files", () => {
  const code = "echo new >new; chmod +x new a; git add new; git rm -q gone";
  const repo = repositoryWith({ x: staging(code) }, { gone: "old\n" }).stage({ a: "a\n" });
  succeed(
    repo.run(["git", "apply", "--index"], repo.tidyhook("check", "--staged", "--diff").bytes),
  );
  expect(repo.git("ls-files", "--stage", "a", "new", "gone")).toMatch(
    /^100755 .*a\n100755 .*new\n$/,
  );
});

describe("on-change: keep", () => {
  const DOCS = "1\n\n\n\nend\n";
  /** As the pre-commit framework does, it fails when it has changed a file. */
  const keeping = (kind, more = {}) => {
    const code = `old=$(cat a docs); sed -i s/teh/the/ a; sed -i "1s/.*/$(wc -l <a)/" docs; [ "$old" = "$(cat a docs)" ]`;
    const x = { [kind]: shell(code), include: "a", "on-change": "keep" };
    return repositoryWith({ x, ...more }, { a: "one\n", docs: DOCS });
  };

  test.each(["fix", "lint", "run"])(
    "a %s command's other changes stop the commit, on disk",
    (kind) => {
      const repo = keeping(kind)
        .stage({ a: "one\nteh\n" })
        .write({ docs: `${DOCS}mine\n` });
      const before = repo.state();
      const { status, output } = repo.tryCommit();
      expect(output).toMatch(/commit stopped\n +docs +x +has changed this file/);
      expect({
        status,
        own: [repo.staged("a"), repo.disk("a")],
        other: [repo.staged("docs"), repo.disk("docs")],
      }).toEqual({
        status: 1,
        own: ["one\nthe\n", "one\nthe\n"],
        other: [DOCS, "2\n\n\n\nend\nmine\n"],
      });
      expect(repo.tryCommit().status, "before the file is added").toBe(1);
      succeed(repo.tidyhook("undo"));
      expect(repo.state()).toEqual(before);
      repo.tryCommit();
      repo.commit("-a");
      expect(repo.committed("docs")).toBe("2\n\n\n\nend\nmine\n");
    },
  );

  test("changes to the files of the commit alone stop nothing", () => {
    const repo = keeping("run");
    repo.stage({ a: "teh\n" }).commit();
    expect({ committed: repo.committed("a"), isClean: repo.isClean() }).toEqual({
      committed: "the\n",
      isClean: true,
    });
  });

  test.each([
    ["another tool", "true", { y: { run: ["false"] } }],
    ["the command itself", "false", {}],
  ])(
    "when %s fails, all of the command's change is on disk, and none is staged",
    (_, end, more) => {
      const move = `if [ -e news ]; then cat news >>log; rm news; fi; ${end}`;
      const x = { run: shell(move), "on-change": "keep" };
      const repo = repositoryWith({ x, ...more }, { news: "entry\n" }).stage({ log: "v2\n" });
      expect(repo.tryCommit().output).not.toContain("nothing was changed");
      expect({ log: repo.disk("log"), status: repo.status() }).toEqual({
        log: "v2\nentry\n",
        status: "AM log\n D news\n",
      });
    },
  );

  test("if unstaged edits are in the way of one file, nothing is written", () => {
    const x = { run: shell("! grep -q old a || sed -i s/old/new/ a other"), "on-change": "keep" };
    const repo = repositoryWith({ x }, { other: "old\n" }).stage({ a: "old\n" });
    const before = repo.write({ other: "old\nmine\n" }).state();
    expect(repo.tryCommit().output).toMatch(/nothing was changed\n +other +x +would change this/);
    expect(repo.state()).toEqual(before);
  });

  test("a new file is left on disk, stops one commit, and is not there for later tools", () => {
    const x = { run: shell("[ -e made ] || { echo new >made; exit 1; }"), "on-change": "keep" };
    const repo = repositoryWith({ x, y: { run: shell("! [ -e made ]") } }).stage({ a: "" });
    expect(repo.tryCommit().output).toMatch(
      /stopped\n +made +x +has changed this file[^\n]*\nLook/,
    );
    repo.commit();
    expect({ made: repo.disk("made"), status: repo.status() }).toEqual({
      made: "new\n",
      status: "?? made\n",
    });
  });

  test("a new file in an editor's directory is left on disk, as git does not ignore it", () => {
    const x = { run: shell("mkdir -p .vscode; echo new >.vscode/made"), "on-change": "keep" };
    const repo = repositoryWith({ x }).stage({ a: "" });
    repo.tryCommit();
    expect(repo.disk(".vscode/made")).toBe("new\n");
  });

  test("a command that never comes to rest leaves what its first run wrote", () => {
    const x = { run: shell("echo more >>other; false"), "on-change": "keep" };
    const repo = repositoryWith({ x }, { other: "old\n" });
    repo.stage({ a: "" }).tryCommit();
    expect(repo.disk("other")).toBe("old\nmore\n");
  });

  test("check writes nothing, and fix only writes", () => {
    const repo = keeping("fix").write({ a: "one\ntwo\n" });
    expect(repo.tidyhook("check", "a").stdout).toMatch(/not tidy\n +docs +x/);
    expect(repo.disk("docs")).toBe(DOCS);
    succeed(repo.tidyhook("fix", "a"));
    expect(repo.status()).toBe(" M a\n M docs\n");
  });

  test("a file that the command removes is removed from the disk alone", () => {
    const x = { run: ["rm", "-f", "old"], "on-change": "keep" };
    const repo = repositoryWith({ x }, { old: "old\n" }).stage({ a: "" });
    expect({ code: repo.tryCommit().status, status: repo.status() }).toEqual({
      code: 1,
      status: "A  a\n D old\n",
    });
  });
});

test.each([
  ["lint", "sort -n input >out"],
  ["fix", "sort -n input >out"],
  ["lint", 'for f; do [ $f != input ] || sed -i "1i 0" out; done'],
])("a %s command that makes a file from another keeps its unstaged edits: %s", (kind, code) => {
  const lines = "1\n2\n3\n4\n5\n";
  const repo = repositoryWith({ x: staging(code, kind) }, { input: lines, out: "" });
  repo
    .stage({ input: `${lines}0\n`, out: lines })
    .write({ out: `${lines}mine\n` })
    .commit();
  expect({ committed: repo.committed("out"), onDisk: repo.disk("out") }).toEqual({
    committed: `0\n${lines}`,
    onDisk: `0\n${lines}mine\n`,
  });
});

test("a command that runs again finds the new files of its first run", () => {
  const repo = repositoryWith({
    x: staging("[ -e stamp ] || { echo >stamp; echo fixed >a; exit 1; }"),
  });
  expect(repo.stage({ a: "a\n" }).commit().output).toContain("are not kept: stamp");
  expect({ committed: repo.committed("a"), isClean: repo.isClean() }).toEqual({
    committed: "fixed\n",
    isClean: true,
  });
});
